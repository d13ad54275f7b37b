// Paints a histogram of pairs, with the exact curve and any held ones over it.

/** @import {BarsData, BarsText, Pointer} from "../types.js" */
/** @import {Surface} from "../plots/surface.js" */
import {doubles, singles} from "../plots/arrays.js"
import {Axes} from "../plots/axes.js"
import {paintOrder} from "../plots/marks.js"
import {Scale, nearest, written} from "../plots/scales.js"

/**
 * @typedef {{tau: Float64Array, values: Float32Array, colour: string, dash: number[]}} Curve
 * @typedef {object} Bars
 * @property {number[]} counts Of the pairs that have landed.
 * @property {{bin: number, progress: number}[]} falling Each from 0 to 1.
 * @property {number[]} [marked] The bins that the latest pairs landed in.
 * @property {number} chance The pairs that chance alone would have put in a bin.
 * @property {number} tallest The largest g² that there must be room for.
 * @property {Curve[]} curves The exact one is the last.
 * @property {boolean} showsCurves
 */

export const AVERAGED =
  "The bars are too wide for the faint exact curve, so the bold one is averaged over each bar."

/**
 * @param {BarsData} data
 * @returns {Curve[]}
 */
export function curvesOf({axes, series}) {
  return series.map(({axis, y, colour, dash}) => ({
    tau: doubles(axes[axis]),
    values: singles(y),
    colour,
    dash,
  }))
}

/** @param {Curve[]} curves */
export const highest = (curves) =>
  curves.reduce((most, {values}) => values.reduce((a, b) => Math.max(a, b), most), 1)

/**
 * @param {Surface} surface
 * @param {BarsText} text
 * @param {BarsData} data
 * @param {Bars} bars
 * @param {Pointer[]} pointers
 */
export function paintBars(
  surface,
  text,
  {ends, means, is_resolved: isResolved},
  {counts, falling, marked = [], chance, tallest, curves, showsCurves},
  pointers,
) {
  const {pen, look, em} = surface
  const expected = tallest * chance
  const ceiling = Math.max(
    6,
    1.2 * (expected + 2.5 * Math.sqrt(expected)),
    1.05 * Math.max(...counts),
  )
  const axes = new Axes(
    surface,
    {label: text.x_label, ends},
    {label: "pairs", ends: [0, ceiling]},
    text.shows_exact ? 4.2 : 1.8,
  )
  const width = (axes.right - axes.left) / counts.length
  const gap = Math.min(1, width / 6)
  /** @type {(bin: number, from: number, to: number) => void} */
  const block = (bin, from, to) =>
    pen.fillRect(
      axes.left + bin * width + gap / 2,
      axes.y.to(to),
      width - gap,
      axes.y.to(from) - axes.y.to(to),
    )
  axes.paint()
  Object.assign(pen, {globalAlpha: curves.length > 1 ? 0.3 : 0.55, fillStyle: look.held})
  counts.forEach((count, bin) => block(bin, 0, count))
  Object.assign(pen, {globalAlpha: 1, fillStyle: look.attention})
  for (const bin of marked)
    block(bin, counts[bin] - marked.filter((other) => other === bin).length, counts[bin])
  for (const {bin, progress} of falling) {
    surface.disc(
      axes.left + (bin + 0.5) * width,
      axes.top + (axes.y.to(counts[bin] + 0.5) - axes.top) * progress ** 2,
      0.35 * em,
      "ink",
    )
  }
  paintOrder(axes)
  if (showsCurves && chance) {
    surface.within(axes.box, () => {
      surface.line(
        [axes.left, axes.y.to(chance), axes.right, axes.y.to(chance)],
        "muted",
        look.thin,
        [7, 4],
      )
      for (const {tau, values, colour, dash} of curves) {
        const isFaint = !isResolved && colour !== "held"
        pen.globalAlpha = isFaint ? 0.3 : 1
        surface.line(
          axes.pixelsOf(tau, values, chance),
          colour,
          isFaint ? look.thin : look.thick,
          dash,
        )
      }
      pen.globalAlpha = 1
      const steps = means.flatMap((mean, bin) =>
        [bin, bin + 1].flatMap((edge) => [axes.left + edge * width, axes.y.to(mean * chance)]),
      )
      if (!isResolved) surface.line(steps, "ink", look.thick)
    })
    const ratio = new Scale([0, ceiling / chance], [axes.bottom, axes.top])
    const isUseful = (/** @type {number} */ tick) =>
      tick <= 2 * tallest && Math.abs(ratio.to(tick) - ratio.to(1)) > 1.2 * em
    for (const tick of [1, ...ratio.ticks(2 * em).filter(isUseful)])
      surface.write(written(tick), axes.right + 5, ratio.to(tick), {align: "left", colour: "muted"})
    surface.writeUpwards("g²", surface.width - 0.8 * em, (axes.top + axes.bottom) / 2)
  }
  const {tau, values} = curves[curves.length - 1]
  for (const pointer of pointers)
    axes.pointAt(pointer, (pointer.y ?? values[nearest(tau, pointer.x ?? 0)]) * chance)
}
