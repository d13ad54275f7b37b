// The histogram that pairs of clicks fill, one by one.

/** @import {Around, HistogramData, HistogramText, View} from "../types.js" */
/** @import {Curve} from "./bars.js" */
import {button, h, setAttribute, setText} from "../dom.js"
import {written} from "../plots/scales.js"
import {Surface} from "../plots/surface.js"
import {curvesOf, highest, paintBars} from "./bars.js"
import {Measurement} from "./counting.js"
import {Player, prefersStill} from "./player.js"

const PAIRS_A_SECOND = 3 // at the start. The pace then holds, so that dimmer light is seen to cost.
const GROWTH = 1.4 // a second, of the logarithm of the time, in fast-forward
const ENOUGH = 2e5 // pairs, at which fast-forward stops
const GOOD = 400 // pairs that chance puts in a bar, whose noise is then 5%
const HEAD_START = 300 // pairs
const FALL = 0.5 // seconds
const ASSUMED_UNIT = 1e-9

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

/** @param {number} seconds */
function duration(seconds) {
  const [unit, size] = SPANS.find(([, length]) => seconds >= length) ?? ["ps", 1e-12]
  return seconds ? `${written(seconds / size, 2)} ${unit}` : "0 s"
}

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
    if (data.means !== old?.data.means || around.scene !== old.around.scene) {
      this.#restart(around.scene !== old?.around.scene)
      if (around.values["view.hurried"] && this.measurement) {
        this.measurement.run(
          this.#player.isPaused ? GOOD / data.chance : HEAD_START / this.measurement.rate,
        )
        this.#setHurried(!this.#player.isPaused)
      }
    }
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

  /** @param {boolean} setsPace */
  #restart(setsPace) {
    if (!this.#shown) return
    this.measurement = new Measurement(this.#shown.data, Math.random() * 2 ** 32)
    this.#falling = []
    if (setsPace) this.#pace = PAIRS_A_SECOND / this.measurement.rate
    this.#refresh()
  }

  #fastForward() {
    const {measurement} = this
    if (!measurement) return
    if (prefersStill() && this.#player.isPaused) {
      if (measurement.total < ENOUGH)
        measurement.run(Math.max(9 * measurement.elapsed, 30 / measurement.rate))
      return this.#refresh()
    }
    if (measurement.total >= ENOUGH) this.#restart(false)
    this.#setHurried(!this.#isHurried)
    if (this.#isHurried) this.#player.pause(false)
  }

  /** @param {boolean} isHurried */
  #setHurried(isHurried) {
    this.#isHurried = isHurried
    setAttribute(this.#hurry, "aria-pressed", isHurried)
  }

  /** @param {number} seconds */
  #advance(seconds) {
    const {measurement} = this
    if (!measurement) return
    const hurry =
      this.#isHurried && measurement.total < ENOUGH
        ? GROWTH * (measurement.elapsed + 20 / measurement.rate)
        : 0
    const time = Math.min(Math.max(this.#pace, hurry) * seconds, ENOUGH / measurement.rate)
    const fresh = measurement.run(time)
    const wasFalling = this.#falling.length
    this.#falling = this.#falling.filter((pair) => (pair.age += seconds) < FALL)
    if (measurement.rate * time < 2)
      fresh.forEach((count, bin) => count && this.#falling.push({bin, age: 0}))
    if (measurement.total >= ENOUGH) this.#setHurried(false)
    this.#refresh(wasFalling > 0 || fresh.some(Boolean))
  }

  #refresh(repaints = true) {
    if (!this.#shown || !this.measurement) return
    const {seconds, time_unit: unit, efficiency, is_rate_assumed: isAssumed} = this.#shown.text
    const {total, elapsed} = this.measurement
    const [ran, needs] = [elapsed, GOOD / this.#shown.data.chance].map((time) =>
      duration(time * (seconds ?? ASSUMED_UNIT)),
    )
    const provisos = [`counters catch ${efficiency}`]
    if (!seconds) provisos.push(`${unit || "a unit of time"} is 1 ns`)
    if (isAssumed) provisos.push("the radiative rate is 1")
    const count = total
      ? `${total.toLocaleString("en")} pair${total === 1 ? "" : "s"}`
      : "No pair yet"
    setText(
      this.#status,
      `${count} in ${ran} of a real run. Bars good to 5% need ${needs}, if ${provisos.join(" and ")}.`,
    )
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
