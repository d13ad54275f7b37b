// What is painted on a plot beside its curves.

/** @import {Band, Label} from "../types.js" */
/** @import {Axes} from "./axes.js" */
import {clamped} from "./scales.js"

const MOST_LABELS = 7
const MAIN_LABELS = 3
const TAG_REACH = 0.7 // half the width of a filter's number with its box, in em

/** @typedef {{place: number, row: number}} Tag The middle of a filter's number, in pixels. */

/**
 * Paints the filters at their true widths. One narrower than a pixel still shows its centre line.
 * One that is no Lorentzian shows its transmission, over the whole height of the plot.
 * @param {Axes} axes
 * @param {Band[]} bands
 * @param {boolean} tagsOnTop
 * @returns {Tag[]}
 */
export function paintBands(axes, bands, tagsOnTop) {
  const {surface, x, top, bottom} = axes
  const {pen, look} = surface
  for (const {number, centre, width, outline} of bands) {
    const [left, right] = [-1, 1].map((side) =>
      clamped(x.to(centre + (side * width) / 2), x.pixels),
    )
    // Blue over red would be purple, which means bunched.
    const isShared = bands.some(
      (other) =>
        other.number !== number && Math.abs(other.centre - centre) < (other.width + width) / 4,
    )
    Object.assign(
      pen,
      isShared
        ? {fillStyle: look.muted, globalAlpha: 0.07}
        : {fillStyle: look[`filter${number}`], globalAlpha: 0.14},
    )
    const edge = outline.flatMap(([distance, share]) => [
      clamped(x.to(centre + distance * width), [x.pixels[0] - 1e4, x.pixels[1] + 1e4]),
      bottom + share * (top + 2 - bottom),
    ])
    if (edge.length) {
      // It closes along the level of its far ends, so a notch is tinted where it blocks.
      pen.beginPath()
      for (let n = 0; n < edge.length; n += 2) pen.lineTo(edge[n], edge[n + 1])
      pen.fill()
      pen.globalAlpha = 0.6
      surface.line(edge, `filter${number}`, look.thin)
    } else pen.fillRect(left, top, right - left, bottom - top)
    pen.globalAlpha = 1
    surface.line([x.to(centre), top, x.to(centre), bottom], `filter${number}`, look.thin)
  }
  return paintTags(axes, bands, tagsOnTop)
}

/**
 * Writes the number of each filter in view on its line, whole even at the plot's edge. Those that
 * would meet are stacked. Returns where they are.
 * @param {Axes} axes
 * @param {Band[]} bands
 * @param {boolean} onTop
 */
function paintTags({surface, x, left, right, top, bottom}, bands, onTop) {
  const {em} = surface
  /** @type {Tag[]} */
  const tags = []
  for (const {number, centre} of bands) {
    const line = x.to(centre)
    if (line < left - 1 || line > right + 1) continue
    const place = clamped(line, [left + TAG_REACH * em, right - TAG_REACH * em])
    const rung = tags.filter((other) => Math.abs(other.place - place) < 1.5 * em).length
    const inset = (0.9 + 1.5 * rung) * em
    const row = onTop ? top + inset : bottom - inset
    surface.write(`${number}`, place, row, {colour: "card", bold: true, backing: `filter${number}`})
    tags.push({place, row})
  }
  return tags
}

/**
 * Writes the lines' names over their peaks, the tallest first. No name covers a filter's line, or a
 * taller peak, for whose name it would be taken. It may stand to one side of those instead.
 * @param {Axes} axes
 * @param {Label[]} labels
 * @param {Band[]} bands
 * @param {Tag[]} tags The name of a low peak is raised above any that it could meet.
 */
export function paintLabels({surface, x, y, left, right, top}, labels, bands, tags) {
  /** @type {number[][]} */
  const taken = []
  const filters = bands.map(({centre}) => x.to(centre))
  labels.forEach((label, rank) => {
    const [peak, half] = [x.to(label.x), surface.widthOf(label.text) / 2 + 0.3 * surface.em + 2]
    const near = tags.filter(({place}) => Math.abs(place - peak) < 2.3 * half + surface.em)
    const raised = Math.min(y.to(label.y), ...near.map((tag) => tag.row - 0.4 * surface.em))
    const row = Math.max(raised - surface.em, top + 0.7 * surface.em)
    const taller = labels.slice(0, rank).map((one) => x.to(one.x))
    const isClearOf = (/** @type {number[]} */ lines, /** @type {number} */ place) =>
      lines.every((at) => Math.abs(at - place) >= half - 0.5)
    const isFree = (/** @type {number} */ place) =>
      isClearOf(taller, place) &&
      taller.every((at) => (at - peak) * (at - place) >= 0) &&
      taken.every(
        ([at, other, height]) =>
          Math.abs(at - place) >= half + other || Math.abs(height - row) >= 1.3 * surface.em,
      )
    const covered = filters.filter((at) => Math.abs(at - peak) < half)
    const aside = [...(rank < MAIN_LABELS ? [peak] : []), ...covered].flatMap((at) => [
      at + half,
      at - half,
    ])
    const free = [peak, ...aside.filter((at) => Math.abs(at - peak) <= 1.3 * half)]
      .sort((one, other) => Math.abs(one - peak) - Math.abs(other - peak))
      .map((at) => clamped(at, [left + half, right - half]))
      .filter(isFree)
    // In a narrow plot, the two tallest and any under a filter keep their names across its line.
    const isNeeded = rank < 2 || filters.some((at) => Math.abs(at - peak) < 0.5)
    const place = free.find((at) => isClearOf(filters, at)) ?? (isNeeded ? free[0] : undefined)
    if (place === undefined || taken.length >= MOST_LABELS) return
    taken.push([place, half, row])
    surface.write(label.text, place, row, {hasHalo: true})
  })
}

/**
 * Paints a ring where the two filters meet on a map. One of its two colours shows on any ground.
 * @param {Axes} axes
 * @param {Band[]} bands
 */
export function paintRing({surface: {pen, em}, x, y}, [first, second]) {
  pen.setLineDash([])
  for (const [strokeStyle, lineWidth] of [
    ["white", 4],
    ["black", 1.5],
  ]) {
    Object.assign(pen, {strokeStyle, lineWidth})
    pen.beginPath()
    pen.arc(x.to(first.centre), y.to(second.centre), 0.6 * em, 0, 2 * Math.PI)
    pen.stroke()
  }
}

/**
 * Writes which counter clicks first on each side of τ = 0.
 * @param {Axes} axes
 */
export function paintOrder({surface, x, left, right, top, bottom}) {
  const zero = x.to(0)
  surface.line([zero, top, zero, bottom], "rule", surface.look.thin)
  const word =
    surface.widthOf("← counter 2 first", true) + 12 < (right - left) / 2 ? "counter " : ""
  const [before, after] = [`← ${word}2 first`, `${word}1 first →`]
  const [room, row] = [surface.widthOf(before, true) + 8, top + 0.8 * surface.em]
  if (zero - left > room)
    surface.write(before, left + 6, row, {colour: "filter2", bold: true, align: "left"})
  if (right - zero > room)
    surface.write(after, right - 6, row, {colour: "filter1", bold: true, align: "right"})
}

/**
 * Writes the names of some curves that all lie on one side of τ = 0, on the other side.
 * @param {Axes} axes
 * @param {{label: string, colour: string, x: ArrayLike<number>}[]} curves
 */
export function paintNames({surface, left, right, top}, curves) {
  curves.forEach(({label, colour, x}, n) => {
    const [place, align] = x[0] < 0 ? [right - 6, "right"] : [left + 6, "left"]
    const type = {colour, bold: true, hasHalo: true, align: /** @type {CanvasTextAlign} */ (align)}
    surface.write(label, place, top + (2.3 + 1.3 * n) * surface.em, type)
  })
}
