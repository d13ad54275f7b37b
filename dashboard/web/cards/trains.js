// Rows of ticks, one for each click, that move by as time does.

/** @import {Around, TrainsData, TrainsText, View} from "../types.js" */
import {h, setAttribute} from "../dom.js"
import {nearest} from "../plots/scales.js"
import {Surface} from "../plots/surface.js"
import {Player} from "./player.js"

const CLICKS_A_SECOND = 2
const SHOWN = {2: 30, 3: 60} // mean waits across the card, by its rows
const STRETCH = 8 // how far the light's rate may move before the scale of time follows it

/** @implements {View} */
export class Trains {
  surface = new Surface(() => this.#paint())
  element = h("div.plot", {}, this.surface.canvas)
  #player = new Player(this.element, (seconds) => this.#advance(seconds))
  tools = [this.#player.button]
  /** @type {{text: TrainsText, data: TrainsData, around: Around} | null} */
  shown = null
  #wait = 1
  #now = 0
  /** @type {number[]} The two clicks that a lesson points at. */
  #pair = []
  #onClick

  /** @param {(counter: number) => void} onClick */
  constructor(onClick) {
    this.#onClick = onClick
    Object.assign(this.element, {trains: this})
  }

  /**
   * @param {TrainsText} text
   * @param {TrainsData} data
   * @param {Around} around
   */
  show(text, data, around) {
    const old = this.shown
    this.shown = {text, data, around}
    const isFar = Math.abs(Math.log(data.wait / this.#wait)) > Math.log(STRETCH)
    if (around.scene !== old?.around.scene || isFar) this.#wait = data.wait
    if (data !== old?.data || this.#now < this.#window) [this.#now, this.#pair] = [this.#window, []]
    setAttribute(this.surface.canvas, "aria-label", `${text.title}. ${text.summary}`)
    this.surface.dress(around.look)
    this.surface.repaint()
  }

  get #window() {
    return this.#wait * SHOWN[this.shown?.data.rows.length === 3 ? 3 : 2]
  }

  /** @param {number} seconds */
  #advance(seconds) {
    if (!this.shown) return
    const [{rows}, before] = [this.shown.data, this.#now]
    this.#now += seconds * CLICKS_A_SECOND * this.#wait
    rows.forEach(
      ({times}, row) =>
        times.some((time) => before < time && time <= this.#now) && this.#onClick(row + 1),
    )
    const ends = rows.map(({times}) => times.at(-1) ?? 0)
    const end = rows.length === 2 ? Math.max(...ends) : Math.min(...ends)
    if (this.#now > end) [this.#now, this.#pair] = [Math.min(this.#window, end), []]
    this.surface.repaint()
  }

  #paint() {
    if (!this.shown) return
    const {surface} = this
    const {em, look} = surface
    const [{rows: own}, [pointer]] = [this.shown.data, this.shown.around.pointers]
    // A coin's toss between two rows hides how the photons are spaced.
    const both = {
      label: "both together",
      colour: "ink",
      times: own.flatMap(({times}) => times),
      note: "",
    }
    const rows = own.length === 2 && !pointer && surface.height > 13 * em ? [...own, both] : own
    const [left, right, start] = [0.6 * em, surface.width - 1.6 * em, this.#now - this.#window]
    const pitch = Math.min((surface.height - 1.6 * em) / rows.length, 8 * em)
    const top = (surface.height - 1.6 * em - pitch * rows.length) / 2
    const tall = Math.min(pitch - 1.9 * em, 4.5 * em)
    /** @param {number} time */
    const x = (time) => left + ((time - start) / this.#window) * (right - left)
    const bases = rows.map((_, row) => top + (row + 0.5) * pitch + tall / 2 + 0.8 * em)
    rows.forEach(({label, colour, times, note}, row) => {
      const [base, title] = [bases[row], bases[row] - tall - 0.9 * em]
      surface.write(label, left, title, {colour, bold: true, align: "left"})
      surface.write(note, right, title, {align: "right"})
      surface.line([left, base, right, base], "rule", look.thin)
      for (const time of times.filter((one) => start <= one && one <= this.#now)) {
        surface.line([x(time), base, x(time), base - tall], colour, look.thick)
      }
    })
    const foot = surface.height - top - 0.8 * em
    surface.write("← earlier", left, foot, {colour: "muted", align: "left"})
    surface.write("now", right, foot, {colour: "muted", align: "right"})
    if (pointer && this.#findPair(start)) {
      const [from, to] = this.#pair.map(x)
      const middle = (bases[0] + bases[1] - tall) / 2
      const bracket = [from, bases[0] - tall, from, middle, to, middle, to, bases[1]]
      surface.line(bracket, "attention", 4 * look.thick)
      surface.line(bracket, "ink", look.thin)
      const isLeft = from > (left + right) / 2
      const type = {
        bold: true,
        backing: "attention",
        align: /** @type {CanvasTextAlign} */ (isLeft ? "right" : "left"),
      }
      surface.write(pointer.text, isLeft ? from - em : to + em, middle, type)
    }
  }

  /**
   * Returns whether a pair of clicks after `start` is in view. It keeps to one until that leaves.
   * @param {number} start
   */
  #findPair(start) {
    const [first, second] = this.shown?.data.rows.map(({times}) => times) ?? []
    if (this.#pair[0] > start + this.#window / 4) return true
    const pairs = first.map((time) => [time, second[nearest(second, time + 1.5 * this.#wait)]])
    this.#pair =
      pairs.findLast(
        ([from, to]) => from + this.#wait / 2 < to && to <= this.#now && from > start,
      ) ?? []
    return this.#pair.length > 0
  }
}
