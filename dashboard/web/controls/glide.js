// Moves sliders as a hand would, for a step's demonstration.

/** @import {Option, Page, Value, Values} from "../types.js" */
import {prefersStill} from "../cards/player.js"
import {setAttribute} from "../dom.js"
import {clamped} from "../plots/scales.js"
import {sliderOf, sliderScale} from "./numbers.js"

const TICK = 40 // ms
const TICKS = 36 // of one move
const REST = 25 // ticks between two moves, to see where the first has led

export class Glide {
  /** @type {Values[]} The settings at each tick that is still to come. */
  #ahead = []
  #timer = 0
  #sliders
  #move
  #onEnd

  /**
   * @param {Element} sliders It is marked as busy from the first tick to the last.
   * @param {(values: Values) => void} move
   * @param {() => void} onEnd
   */
  constructor(sliders, move, onEnd) {
    this.#sliders = sliders
    this.#move = move
    this.#onEnd = onEnd
  }

  get isMoving() {
    return this.#ahead.length > 0
  }

  /**
   * Starts from a page's values, and makes these moves in turn.
   * @param {Page} page
   * @param {Values[]} moves
   */
  start(page, moves) {
    this.stop()
    const places = Object.entries(page.filters).map(([key, {frequency}]) => [key, frequency])
    /** @type {Values} */
    let from = {...page.values, ...Object.fromEntries(places)}
    for (const [n, move] of moves.entries()) {
      const ticks = prefersStill() ? [move] : between(page, from, move)
      this.#ahead.push(...Array(n ? REST : 0).fill(moves[n - 1]), ...ticks)
      from = {...from, ...move}
    }
    if (this.isMoving) this.#tick({})
  }

  /** Goes to the end at once. */
  finish() {
    if (!this.isMoving) return
    clearTimeout(this.#timer)
    this.#ahead = [Object.assign({}, ...this.#ahead)]
    this.#tick({})
  }

  stop() {
    clearTimeout(this.#timer)
    this.#ahead = []
    setAttribute(this.#sliders, "aria-busy", false)
  }

  /** @param {Values} before What the last tick has set. */
  #tick(before) {
    const [values] = this.#ahead
    if (JSON.stringify(values) !== JSON.stringify(before)) this.#move(values)
    this.#ahead.shift()
    setAttribute(this.#sliders, "aria-busy", this.isMoving)
    if (this.isMoving) this.#timer = setTimeout(() => this.#tick(values), TICK)
    else this.#onEnd()
  }
}

/**
 * Returns the settings at each tick of one move. Those that have no slider jump at its start.
 * @param {Page} page
 * @param {Values} from
 * @param {Values} to
 */
function between(page, from, to) {
  const at = (/** @type {number} */ share) =>
    Object.fromEntries(
      Object.entries(to).map(([key, end]) => [
        key,
        along(sliderOf(page, key), from[key], end, share),
      ]),
    )
  const ticks = Array.from({length: TICKS - 1}, (_, n) => at((n + 1) / TICKS))
  return ticks.some((one) => JSON.stringify(one) !== JSON.stringify(to)) ? [...ticks, to] : [to]
}

/**
 * Returns the value that lies this share of the way along a slider, from one value to another.
 * @param {Option | undefined} option
 * @param {Value} from
 * @param {Value} to
 * @param {number} share
 */
function along(option, from, to, share) {
  if (!option || typeof from !== "number" || typeof to !== "number" || from === to) return to
  const {range, place, value} = sliderScale(option)
  const steps = (place(from) + share * (place(to) - place(from)) - range.min) / range.step
  const reached = value(+(range.min + range.step * Math.round(steps)).toPrecision(12))
  return clamped(reached, [Math.min(from, to), Math.max(from, to)])
}
