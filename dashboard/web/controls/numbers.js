// A control's number: as it is shown, as it is typed, and as a place on a slider.

/** @import {Option, Page} from "../types.js" */
import {clamped, nearest} from "../plots/scales.js"

const STEPS = 300
const PLAYED_STEPS = 100

export const NONE = "(none)" // as in state/schema.py

/**
 * @param {unknown} value
 * @param {number} digits
 */
export function spelled(value, digits = 6) {
  return typeof value === "number" ? `${+value.toPrecision(digits)}` : ""
}

/**
 * A decimal comma and a printed minus are read too. All else that is no number gives NaN.
 * @param {string} text
 */
export function typedNumber(text) {
  const plain = text.trim().replace(",", ".").replaceAll("−", "-")
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN
}

/**
 * Returns a slider's range, and the maps from a value to a place on it and back.
 * @param {Option} option
 * @returns {{range: {min: number, max: number, step: number},
 *   place: (value: number) => number, value: (place: number) => number}}
 */
export function sliderScale({span: [low, high], log, whole, stops}) {
  if (stops)
    return {
      range: {min: 0, max: stops.length - 1, step: 1},
      place: (value) => nearest(stops, value),
      value: (place) => stops[place],
    }
  if (log) {
    const decades = Math.log10(high / low)
    return {
      range: {min: 0, max: STEPS, step: 1},
      place: (value) => (STEPS * Math.log10(value / low)) / decades,
      value: (place) => +(low * 10 ** ((decades * place) / STEPS)).toPrecision(3),
    }
  }
  const rough = (high - low) / STEPS
  const power = 10 ** Math.floor(Math.log10(rough))
  const step = whole ? 1 : power * (rough >= 5 * power ? 5 : 1)
  return {range: {min: low, max: high, step}, place: (value) => value, value: (place) => place}
}

/**
 * Returns the slider that a page shows for a setting, if there is one.
 * @param {Page} page
 * @param {string} key
 */
export function sliderOf(page, key) {
  const own = page.is_focused ? (page.lesson?.controls ?? []) : []
  const options = [...own, ...Object.values(page.form.places).flat()]
  return options.find((one) => one.key === key && one.kind === "slider")
}

/**
 * The values that a playing slider stops at, from one end to the other.
 * @param {Option} option
 */
export function playedValues(option) {
  const {range, value} = sliderScale(option)
  const steps = Math.floor((range.max - range.min) / range.step + 1e-9)
  const places = Array.from(
    {length: PLAYED_STEPS + 1},
    (_, n) => range.min + range.step * Math.round((steps * n) / PLAYED_STEPS),
  )
  return [...new Set(places)].map((place) => clamped(value(+place.toPrecision(12)), option.span))
}
