// The histogram that pairs of clicks fill, one by one.

/** @import {Around, HistogramData, HistogramText, View} from "../types.js" */
/** @import {Curve} from "./bars.js" */
import {button, h, setAttribute, setText} from "../dom.js"
import {Surface} from "../plots/surface.js"
import {AVERAGED, curvesOf, highest, paintBars} from "./bars.js"
import {Measurement} from "./counting.js"
import {GOOD_COUNT, histogramStatus} from "./histogram-status.js"
import {Player, prefersStill} from "./player.js"

const PAIRS_A_SECOND = 3 // at the start. The pace then holds, so that dimmer light is seen to cost.
const GROWTH = 1.4 // a second, of the logarithm of the time, in fast-forward
const ENOUGH = 5000 // pairs in an average bar, at which fast-forward first stops
const MOST = 1e12 // pairs, beyond which it does not go on
const HEAD_START = 300 // pairs
const FALL = 0.5 // seconds

/** @implements {View} */
export class Histogram {
  surface = new Surface(() => this.#paint())
  #status = h("p.status")
  element = h("div.histogram", {}, h("div.plot", {}, this.surface.canvas), this.#status)
  #player = new Player(this.element, (seconds) => this.#advance(seconds))
  #hurry = button("Fast-forward", () => this.#fastForward(), {"aria-pressed": false})
  tools = [this.#player.button, this.#hurry, button("Restart", () => this.#restart(true))]
  /** @type {Measurement | null} */
  measurement = null
  /** @type {{text: HistogramText, data: HistogramData, around: Around, curves: Curve[]} | null} */
  #shown = null
  /** @type {{bin: number, age: number}[]} */
  #falling = []
  #pace = 1 // of the experiment's time, in a second
  #isHurried = false
  #goal = 0 // the pairs at which fast-forward stops

  constructor() {
    Object.assign(this.element, {histogram: this})
  }

  /**
   * @param {HistogramText} text
   * @param {HistogramData} data
   * @param {Around} around
   */
  show(text, data, around) {
    const old = this.#shown
    this.#shown = {text, data, around, curves: curvesOf(data)}
    if (around.scene !== old?.around.scene) this.#setHurried(false)
    if (data.means !== old?.data.means || around.scene !== old.around.scene)
      this.#start(around.scene !== old?.around.scene)
    setAttribute(
      this.surface.canvas,
      "aria-label",
      `${text.title}. It grows towards this: ${text.summary}`,
    )
    this.surface.dress(around.look)
    this.#refresh()
  }

  record() {
    return {counts: this.measurement?.counts, elapsed: this.measurement?.elapsed}
  }

  /** Whether the bars show the curve's shape. */
  get areClear() {
    const {measurement} = this
    return !measurement?.rate || measurement.total >= GOOD_COUNT * measurement.counts.length
  }

  /**
   * Makes the bars clear, by fast-forward if that can be watched.
   * @param {boolean} isAtOnce
   */
  hurry(isAtOnce) {
    const [{measurement}, player] = [this, this.#player]
    if (!measurement) return
    if (!isAtOnce && !player.isPaused && player.isInView) return this.#setHurried(true)
    measurement.run(Math.max(this.#goal - measurement.total, 0) / measurement.rate)
    this.#refresh()
  }

  /** Goes back to how it opened. */
  startAgain() {
    this.#setHurried(false)
    this.#start(true)
  }

  /**
   * Starts a measurement, with a head start if the state asks for one.
   * @param {boolean} setsPace
   */
  #start(setsPace) {
    this.#restart(setsPace)
    const [{measurement}, shown, isPaused] = [this, this.#shown, this.#player.isPaused]
    if (!measurement?.rate || !shown?.around.values["view.hurried"]) return
    measurement.run(isPaused ? GOOD_COUNT / shown.data.chance : HEAD_START / measurement.rate)
    this.#setHurried(!isPaused)
    this.#refresh()
  }

  /**
   * Starts a new measurement with empty bars, and if asked sets the pace to suit its rate.
   * @param {boolean} setsPace
   */
  #restart(setsPace) {
    if (!this.#shown) return
    this.measurement = new Measurement(this.#shown.data, Math.random() * 2 ** 32)
    this.#falling = []
    this.#goal = ENOUGH * this.measurement.counts.length
    if (setsPace) this.#pace = PAIRS_A_SECOND / this.measurement.rate
    this.#refresh()
  }

  #fastForward() {
    const {measurement} = this
    if (!measurement) return
    if (prefersStill() && this.#player.isPaused) {
      if (measurement.total < MOST)
        measurement.run(Math.max(9 * measurement.elapsed, 30 / measurement.rate))
      return this.#refresh()
    }
    // Four times the pairs halve the noise.
    if (measurement.total >= this.#goal) this.#goal = Math.min(4 * measurement.total, MOST)
    this.#setHurried(!this.#isHurried)
    if (this.#isHurried) this.#player.pause(false)
  }

  /** @param {boolean} isHurried */
  #setHurried(isHurried) {
    this.#isHurried = isHurried
    setAttribute(this.#hurry, "aria-pressed", isHurried)
  }

  /**
   * Counts the pairs that come in so many seconds of the viewer's time.
   * @param {number} seconds
   */
  #advance(seconds) {
    const {measurement} = this
    if (!measurement) return
    const hurry =
      this.#isHurried && measurement.total < this.#goal
        ? GROWTH * (measurement.elapsed + 20 / measurement.rate)
        : 0
    const time = Math.min(Math.max(this.#pace, hurry) * seconds, this.#goal / measurement.rate)
    const fresh = measurement.run(time)
    const wasFalling = this.#falling.length
    this.#falling = this.#falling.filter((pair) => (pair.age += seconds) < FALL)
    if (measurement.rate * time < 2)
      fresh.forEach((count, bin) => count && this.#falling.push({bin, age: 0}))
    if (measurement.total >= this.#goal) this.#setHurried(false)
    this.#refresh(wasFalling > 0 || fresh.some(Boolean))
  }

  #refresh(repaints = true) {
    if (!this.#shown || !this.measurement) return
    const {text, data} = this.#shown
    const remark = text.shows_exact && !data.is_resolved ? `${AVERAGED} ` : ""
    setText(this.#status, remark + histogramStatus(text, this.measurement))
    if (repaints) this.surface.repaint()
  }

  #paint() {
    if (!this.#shown || !this.measurement) return
    const {text, data, around, curves} = this.#shown
    const counts = [...this.measurement.counts]
    for (const {bin} of this.#falling) counts[bin]--
    const bars = {
      counts,
      falling: this.#falling.map(({bin, age}) => ({bin, progress: age / FALL})),
      chance: data.chance * this.measurement.elapsed,
      tallest: Math.max(highest(curves.slice(0, -1)), ...data.means),
      curves,
      showsCurves: text.shows_exact,
    }
    paintBars(this.surface, text, data, bars, around.pointers)
  }
}
