// The line under the histogram: how long a real run would have taken, and how long it must go on.

/** @import {HistogramText} from "../types.js" */
import {written} from "../plots/scales.js"

export const GOOD_COUNT = 400 // pairs in a bar, whose noise is then 5%
const ASSUMED_UNIT = 1e-9 // seconds, for a unit of time that has no size
const EMPTY = 1e-6 // of the highest bar, below which the solver's error hides a bar's height

/** @type {[string, number][]} */
const SPANS = [
  ["years", 31557600],
  ["days", 86400],
  ["hours", 3600],
  ["min", 60],
  ["s", 1],
  ["ms", 1e-3],
  ["µs", 1e-6],
  ["ns", 1e-9],
]

/**
 * Returns a time in its largest unit, with two digits.
 * @param {number} seconds
 */
function duration(seconds) {
  const [unit, size] = SPANS.find(([, length]) => seconds >= length) ?? ["ps", 1e-12]
  const text = seconds ? `${written(seconds / size, 2)} ${unit}` : "0 s"
  return text.replace(/^(1 (?:year|day|hour))s$/, "$1")
}

/**
 * Returns the line for a measurement, whose `rates` are each bar's pairs in a unit of time.
 * @param {HistogramText} text
 * @param {{total: number, elapsed: number, rates: number[]}} measurement
 */
export function histogramStatus(text, {total, elapsed, rates}) {
  const unit = text.seconds ?? ASSUMED_UNIT
  const [highest, lowest] = [Math.max(...rates), Math.min(...rates)]
  const pairs = `${total.toLocaleString("en")} pair${total === 1 ? "" : "s"}`
  const soFar = `${total ? pairs : "No pair yet"} in ${duration(elapsed * unit)} of a real run.`
  if (!highest) return `${soFar} No pairs come at these delays.`
  const [soonest, latest] = [highest, lowest].map((rate) => duration((GOOD_COUNT / rate) * unit))
  let need = `the highest bar needs ${soonest} and the lowest ${latest}`
  if (soonest === latest) need = `every bar needs ${soonest}`
  if (lowest < EMPTY * highest) need = `the highest bar needs ${soonest}`
  const provisos = [`counters catch ${text.efficiency}`]
  if (!text.seconds) provisos.push(`${text.time_unit || "a unit of time"} is 1 ns`)
  if (text.is_rate_assumed) provisos.push("the radiative rate is 1")
  return `${soFar} To be good to 5%, ${need}, if ${provisos.join(" and ")}.`
}
