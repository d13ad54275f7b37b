// The lines and leaps of a plot, which light up together with the same ones in other cards.

/** @import {Feature} from "../types.js" */
/** @import {Axes} from "./axes.js" */
import {clamped} from "./scales.js"

const REACH = 6 // pixels

/**
 * Returns the features at a place: the strongest line along each axis, or else a ridge.
 * @param {Axes} axes
 * @param {Feature[]} features
 * @param {number[]} place In pixels.
 */
export function featuresAt(axes, features, place) {
  const near = featuresNear(axes, features, place)
  const first = (/** @type {string} */ axis) => near.find((one) => one.axis === axis) ?? []
  const lines = ["x", "y"].flatMap(first)
  return (lines.length ? lines : ["sum", "difference"].flatMap(first)).map(({name}) => name)
}

/**
 * Returns all the features within a few pixels of a place, in their order.
 * @param {Axes} axes
 * @param {Feature[]} features
 * @param {number[]} place In pixels.
 */
export function featuresNear(axes, features, [x, y]) {
  const up = axes.y.from(y)
  return features.filter(({axis, at}) => {
    const across = {x: at, sum: at - up, difference: at + up}
    return Math.abs(axis === "y" ? axes.y.to(at) - y : axes.x.to(across[axis]) - x) <= REACH
  })
}

/**
 * @param {Axes} axes
 * @param {Feature[]} features
 */
export function paintFeatures({surface, x, y, left, right, top, bottom}, features) {
  for (const {axis, at, text} of features) {
    const ends = {
      x: [x.to(at), bottom, x.to(at), top],
      y: [left, y.to(at), right, y.to(at)],
      sum: x.ends.flatMap((end) => [x.to(end), y.to(at - end)]),
      difference: x.ends.flatMap((end) => [x.to(end), y.to(end - at)]),
    }[axis]
    surface.pen.globalAlpha = 0.55
    surface.line(ends, "attention", 7)
    surface.pen.globalAlpha = 1
    if (!text || axis === "y" || (axis === "x" && (ends[0] < left || ends[0] > right))) continue
    const half = surface.widthOf(text, true) / 2 + 0.4 * surface.em
    const row =
      axis === "x"
        ? bottom - 2.6 * surface.em
        : clamped((ends[1] + ends[3]) / 2, [top + surface.em, bottom - surface.em])
    surface.write(text, clamped((ends[0] + ends[2]) / 2, [left + half, right - half]), row, {
      bold: true,
      backing: "attention",
    })
  }
}
