// The levels' populations before a click and after it, as pairs of bars.

/** @import {PopulationsData, PopulationsText, View} from "../types.js" */
import {fill, h, setText} from "../dom.js"
import {nearest, written} from "../plots/scales.js"

/** @param {number} share */
const percent = (share) => `${written(100 * share, 3)}%`

/** @implements {View} */
export class Populations {
  #when = h("p.when")
  #rows = h("div.rows")
  #sentence = h("p.status")
  element = h("div.populations", {}, this.#when, this.#rows, this.#sentence)
  /** @type {[PopulationsText, PopulationsData] | null} */
  #shown = null
  /** @type {number | null} */
  #pointed = null

  /** The delay on show: the computed one that is nearest to the pointer, or else the kept one. */
  get delay() {
    return this.#shown && this.#shown[1].tau[this.#index(...this.#shown)]
  }

  /**
   * @param {PopulationsText} text
   * @param {PopulationsData} data
   */
  show(text, data) {
    this.#shown = [text, data]
    this.pointAt(this.#pointed)
  }

  /** @param {number | null} delay */
  pointAt(delay) {
    this.#pointed = delay
    if (!this.#shown) return
    const [text, {names, before, after, tau, i2}] = this.#shown
    const n = this.#index(...this.#shown)
    const [first, other] = tau[n] < 0 ? [2, 1] : [1, 2]
    const clicked = text.photons === 3 ? `counters ${first} and 3 click` : `counter ${first} clicks`
    const unit = text.time_unit.startsWith("1/") ? text.time_unit.slice(1) : ` ${text.time_unit}`
    const wait = `${written(Math.abs(tau[n]), 3)}${unit}`
    fill(this.#when, [wait, clicked], () => [
      h("i.before"),
      "before, and ",
      h("i.after"),
      tau[n] ? `${wait.trim()} after ${clicked}` : `just as ${clicked}`,
      h("span.hint", {}, " (each row to its own scale)"),
    ])
    const rows = names.map((name, level) => ({
      name,
      shares: [before[level], after[level][n]],
      most: Math.max(before[level], ...after[level]) || 1,
    }))
    fill(this.#rows, rows, () => rows.map(bars))
    const where = text.has_filters
      ? `in filter ${other} (had that been empty at the click)`
      : `at counter ${other}`
    const scale = text.photons === 3 ? ", times the two clicks' g²(0)" : ""
    const meaning = `I2 is this state's light ${where}, over the average${scale}.`
    setText(this.#sentence, `${meaning} By now, I2 = ${written(i2[n], 3)}.`)
  }

  /**
   * @param {PopulationsText} text
   * @param {PopulationsData} data
   */
  #index(text, data) {
    return nearest(data.tau, this.#pointed ?? text.delay)
  }
}

/** @param {{name: string, shares: number[], most: number}} row */
function bars({name, shares, most}) {
  const pair = ["before", "after"].flatMap((when, n) => [
    h("i", {className: when, style: `width: ${(100 * shares[n]) / most}%`}),
    h("span", {className: when}, percent(shares[n])),
  ])
  return h("div.level", {}, h("b", {}, name), pair)
}
