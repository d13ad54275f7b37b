// Carries out a page's commands with no server. Sliders snap to stored values, and nothing is
// computed.

/** @import {Commands, Page, Stored, Value, Values} from "../types.js" */
/** @import {Held} from "./held.js" */
import {typedNumber} from "../controls/numbers.js"
import {heldFrom, heldByStep, withHeld} from "./held.js"

/** @typedef {{step: number, places: number[], heldCurves: Held[]}} Position */

const MOST_HELD = 3

/** @implements {Commands} */
export class Replay {
  busy = false
  isLate = false
  /** @type {Values} */
  #room = {"view.theme": "light", "view.projector": false}
  /** @type {Record<"undo" | "redo", Position[]>} */
  #history = {undo: [], redo: []}
  /** @type {Record<string, Page["form"]>} Each stays the same object, so nothing is rebuilt. */
  #forms = {}
  #isInStroke = false
  #notice = ""
  #now
  #stored
  #draw

  /**
   * @param {Stored} stored
   * @param {number} step
   * @param {(page: Page) => void} draw
   */
  constructor(stored, step, draw) {
    this.#stored = stored
    this.#draw = draw
    this.#now = this.#start(step)
  }

  /** @param {string} key */
  offers(key) {
    return (
      key in this.#room ||
      this.#stored.steps[this.#now.step].sliders.some((slider) => slider.key === key)
    )
  }

  isUnheard() {
    return false
  }

  isAhead() {
    return false
  }

  /**
   * @param {string} command
   * @param {...any} values
   */
  command(command, ...values) {
    const now = this.#now
    this.flush()
    if (command === "lesson") this.#go(this.#start(values[1]))
    if (command === "reset") this.#go(this.#start(now.step))
    if (command === "hold") {
      const [fixed, held] = [
        now.heldCurves.filter((one) => one.is_fixed),
        now.heldCurves.filter((one) => !one.is_fixed),
      ]
      this.#go({
        ...now,
        heldCurves: [
          ...fixed,
          ...[...held, heldFrom(this.#page(now))].slice(fixed.length - MOST_HELD),
        ],
      })
    }
    if (command === "release")
      this.#go({...now, heldCurves: now.heldCurves.filter((_, n) => n !== values[0])})
    if (command === "undo" || command === "redo") {
      this.#now = this.#history[command].pop() ?? now
      if (this.#now !== now) this.#history[command === "undo" ? "redo" : "undo"].push(now)
    }
    this.show()
  }

  /** @param {Values} values */
  set(values) {
    this.flush()
    this.drag(values)
    this.flush()
  }

  /** @param {Values} values */
  drag(values) {
    const {sliders, is_one_at_a_time: isAlone} = this.#stored.steps[this.#now.step]
    let {places} = this.#now
    for (const [key, value] of Object.entries(values)) {
      if (key in this.#room) this.#room[key] = value
      const moved = sliders.findIndex((slider) => slider.key === key)
      const place = moved < 0 ? -1 : this.#snapped(key, value, sliders[moved].values)
      if (place >= 0) places = places.map((old, n) => (n === moved ? place : isAlone ? 0 : old))
    }
    if (`${places}` !== `${this.#now.places}`) {
      this.#go({...this.#now, places})
      this.#isInStroke = true
    }
    this.show()
  }

  flush() {
    this.#isInStroke = false
  }

  /** @param {string} notice It stays until the next change. */
  tell(notice) {
    this.#notice = notice
    this.show()
  }

  show() {
    const stored = this.#page(this.#now)
    const page = withHeld(stored, this.#now.heldCurves)
    page.has_left_step ||= page.held.length !== stored.held.length
    const [{undo, redo}, room] = [this.#history, Object.values(this.#room).join(" ")]
    const form = (this.#forms[`${page.form.model} ${room}`] ??= {
      ...page.form,
      look: this.#stored.looks[room],
    })
    const notices = this.#notice ? [this.#notice] : page.notices
    this.#notice = ""
    this.#draw({
      ...page,
      form,
      notices,
      values: {...page.values, ...this.#room},
      can_undo: undo.length > 0,
      can_redo: redo.length > 0,
    })
  }

  /**
   * Returns the place of the nearest stored value, or −1.
   * @param {string} key
   * @param {Value} value As from a slider, a field, or a click on a line.
   * @param {Value[]} stops
   */
  #snapped(key, value, stops) {
    const same = stops.findIndex((stop) => `${stop}` === `${value}`)
    if (same >= 0) return same
    const line = this.#page(this.#now).filters[key]?.places.find(([name]) => name === value)
    const wanted = line?.[1] ?? typedNumber(`${value}`)
    const distances = stops.map((stop) =>
      typeof stop === "number" ? Math.abs(stop - wanted) : Infinity,
    )
    if (Number.isFinite(wanted)) return distances.indexOf(Math.min(...distances))
    this.#notice = `Nothing was changed: “${value}” is no number.`
    return -1
  }

  /** @param {Position} position */
  #go(position) {
    if (!this.#isInStroke) this.#history.undo.push(this.#now)
    this.#history.redo = []
    this.#now = position
  }

  /** @param {number} wanted The index of a step. Any other number stands for the first. */
  #start(wanted) {
    const step = this.#stored.steps[wanted] ? wanted : 0
    const places = this.#stored.steps[step].sliders.map(() => 0)
    return {step, places, heldCurves: heldByStep(this.#page({step, places}))}
  }

  /**
   * @param {{step: number, places: number[]}} position
   * @returns {Page}
   */
  #page({step, places}) {
    const {steps, pool} = this.#stored
    const entries = Object.entries(steps[step].pages[`${places}`])
    return /** @type {Page} */ (
      Object.fromEntries(entries.map(([key, place]) => [key, pool[place]]))
    )
  }
}
