// The lines and leaps of a plot, which light up together with the same ones in other cards.

/** @import {Feature} from "../types.js" */
/** @import {Axes} from "./axes.js" */
import {clamped} from "./scales.js"

const REACH = 6 // pixels

/**
 * Returns the features at a place: the strongest line along each axis, or else a leap.
 * @param {Axes} axes
 * @param {Feature[]} features
 * @param {number[]} place In pixels.
 */
export function featuresAt(axes, features, [x, y]) {
  /** @param {Feature} feature */
  const distance = ({axis, at}) =>
    axis === "y" ? axes.y.to(at) - y : axes.x.to(axis === "x" ? at : at - axes.y.from(y)) - x
  const near = (/** @type {string} */ axis) =>
    features.find((one) => one.axis === axis && Math.abs(distance(one)) <= REACH) ?? []
  const lines = ["x", "y"].flatMap(near)
  return (lines.length ? lines : ["sum"].flatMap(near)).map(({name}) => name)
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
