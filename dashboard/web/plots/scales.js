// Axes: their limits, their ticks and how a number is written.

/** @typedef {[number, number]} Ends */

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"

/**
 * @param {number} value
 * @param {number} digits
 * @param {number} inFull Up to how many places before the point it needs no power of ten.
 */
export function written(value, digits = 6, inFull = 6) {
  const [mantissa, power] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number)
  if (!Number.isFinite(power) || (power > -4 && power < inFull))
    return `${+value.toPrecision(digits)}`.replace("-", "−")
  const raised = [...`${power}`].map((digit) => RAISED[+digit] ?? "⁻").join("")
  return `${mantissa}·10${raised}`.replace(/^(-?)1·/, "$1").replace("-", "−")
}

/**
 * Returns a tick's label. Far from 0, as at optical frequencies, a power of ten would save nothing.
 * @param {number} tick
 * @param {number[]} ends Of its axis.
 */
export function tickLabel(tick, [low, high]) {
  return written(tick, 12, Math.abs(high - low) < 0.01 * Math.abs(high) ? 12 : 6)
}

/**
 * Returns a value picked by hand, without the digits that no one could have aimed at.
 * @param {number} value
 * @param {number} resolution
 */
export function rounded(value, resolution) {
  const step = 10 ** Math.floor(Math.log10(resolution))
  return +(Math.round(value / step) * step).toPrecision(14)
}

/**
 * @param {number} value
 * @param {Ends} ends
 */
export function clamped(value, [low, high]) {
  return Math.min(Math.max(value, low), high)
}

/**
 * Returns the index of the ascending value that is nearest to `at`.
 * @param {ArrayLike<number>} values
 * @param {number} at
 */
export function nearest(values, at) {
  let [low, high] = [0, values.length - 1]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (values[middle] < at) low = middle
    else high = middle
  }
  return at - values[low] < values[high] - at ? low : high
}

/**
 * Returns the present limits while the data fills a fair part of them, or else roomy, round ones.
 * @param {Ends | null} present
 * @param {number} low
 * @param {number} high
 * @returns {Ends}
 */
export function steady(present, low, high) {
  const span = high - low || Math.abs(high) || 1
  if (present && present[0] <= low && high <= present[1] && span > (present[1] - present[0]) / 2)
    return present
  const step = 10 ** Math.floor(Math.log10(span)) / 10
  return [
    Math.floor((low - 0.08 * span) / step) * step,
    Math.ceil((high + 0.1 * span) / step) * step,
  ]
}

/**
 * Returns round values, as many as fit.
 * @param {Ends} ends
 * @param {number} most
 */
export function linearTicks([low, high], most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most))
  const step = power * ([1, 2, 5].find((factor) => (high - low) / (factor * power) <= most) ?? 10)
  const first = Math.ceil(low / step - 1e-9)
  const length = Math.floor(high / step + 1e-9) - first + 1
  return Array.from({length}, (_, n) => +((first + n) * step).toPrecision(13))
}

/**
 * @param {Ends} ends
 * @param {number} most
 */
export function logTicks([low, high], most) {
  if (high / low < 8) return linearTicks([low, high], most)
  const first = Math.floor(Math.log10(low))
  const decades = Array.from({length: Math.ceil(Math.log10(high)) - first + 1}, (_, n) => first + n)
  /** @type {(powers: number[], mantissas: number[]) => number[]} */
  const within = (powers, mantissas) =>
    powers
      .flatMap((power) => mantissas.map((m) => +`${m}e${power}`))
      .filter((tick) => low <= tick && tick <= high)
  const fine = [within(decades, [1, 2, 5]), within(decades, [1, 3])].find(
    ({length}) => length <= most,
  )
  const stride = Math.ceil((decades.length - 2) / most) || 1
  return (
    fine ??
    within(
      decades.filter((power) => power % stride === 0),
      [1],
    )
  )
}

// From values to pixels, and back.
export class Scale {
  /**
   * @param {Ends} ends
   * @param {Ends} pixels
   * @param {boolean} isLog
   */
  constructor(ends, pixels, isLog = false) {
    this.ends = ends
    this.pixels = pixels
    this.isLog = isLog
    const [low, high] = isLog ? ends.map(Math.log) : ends
    this.low = low
    this.slope = (pixels[1] - pixels[0]) / (high - low)
  }

  /** @param {number} value */
  to(value) {
    return (
      this.pixels[0] +
      ((this.isLog ? Math.log(Math.max(value, 1e-300)) : value) - this.low) * this.slope
    )
  }

  /** @param {number} pixel */
  from(pixel) {
    const value = this.low + (pixel - this.pixels[0]) / this.slope
    return this.isLog ? Math.exp(value) : value
  }

  /** @param {number} apart The fewest pixels between two ticks. */
  ticks(apart) {
    const most = Math.max(2, Math.min(8, Math.abs(this.pixels[1] - this.pixels[0]) / apart))
    return (this.isLog ? logTicks : linearTicks)(this.ends, most)
  }
}
