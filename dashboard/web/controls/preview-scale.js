// The one vertical scale of all the sliders' curves.

/** @import {Previews} from "../types.js" */
import {clamped} from "../plots/scales.js"

const WIDEST_RATIO = 100 // any more would flatten all the other curves for the sake of one

/**
 * Returns the scale that holds most of the curves, with its `neutral` value, 1 or 0, if on it.
 * @param {Previews} previews
 */
export function previewScale({curves, is_log: isLog}) {
  const values = Object.values(curves).flatMap(({y}) =>
    y.flatMap((value) => (value == null || (isLog && value <= 0) ? [] : value)),
  )
  let [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [+isLog, +isLog]
  if (isLog && high > WIDEST_RATIO * low) {
    const held = (/** @type {number} */ top) =>
      values.filter((value) => top / WIDEST_RATIO <= value && value <= top).length
    const counts = values.map(held)
    high = values[counts.indexOf(Math.max(...counts))]
    low = high / WIDEST_RATIO
  }
  // Curves that are flat but for rounding must look flat.
  if (high - low < 0.02 * Math.abs(high) || high === low)
    [low, high] = isLog ? [low / 2, high * 2] : [low - 0.1, high + 0.1]
  const along = (/** @type {number} */ value) => (isLog ? Math.log(Math.max(value, 1e-300)) : value)
  /** @type {(value: number) => number} From 0 at the bottom to 1 at the top. */
  const up = (value) => clamped((along(value) - along(low)) / (along(high) - along(low)), [-2, 3])
  return {low, high, up, neutral: low <= +isLog && +isLog <= high ? +isLog : null}
}

/**
 * The first and the last index of each run of true values.
 * @param {boolean[]} flags
 */
export function stretches(flags) {
  /** @type {number[][]} */
  const runs = []
  flags.forEach((isSet, n) => {
    if (isSet && !flags[n - 1]) runs.push([n, n])
    else if (isSet) runs[runs.length - 1][1] = n
  })
  return runs
}
