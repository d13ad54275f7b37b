// The drawing of a scheme. Every level and arrow is a button, so it suits a finger and a keyboard.

/** @import {SchemeData} from "../../types.js" */
/** @import {Place} from "./edits.js" */
import {h, setAttribute, setText, showIf} from "../../dom.js"
import {clamped, written} from "../../plots/scales.js"
import {KINDS, STRENGTH, endsOf, typicalRate} from "./edits.js"
import {energyAt, heightsOf} from "./heights.js"

const SLOP = 6 // pixels that a press may move, and still be no drag
const NUDGE = 0.04 // of the drawing's height, for one press of an arrow key

/**
 * @typedef {object} Actions What a gesture on the drawing asks for.
 * @property {(place: Place) => void} select
 * @property {(from: string, to: string) => void} link
 * @property {(level: string, energy: number) => void} move
 * @property {(place: Place) => void} remove
 * @property {() => void} onStart Called as a level is picked to start an arrow, or dropped again.
 */

export class Board {
  #inside = h("div.inside")
  element = h("div.board", {}, this.#inside)
  /** The level that was pressed first, to start an arrow, or "". */
  start = ""
  #ghost = h("div.ghost", {hidden: true})
  /** @type {SchemeData | null} */
  #data = null
  /** @type {Map<string, number>} */
  #heights = new Map()
  #drawn = ""
  #isDragging = false
  #actions

  /** @param {Actions | null} actions With none, it is only a picture. */
  constructor(actions) {
    this.#actions = actions
    this.element.addEventListener("keydown", ({key}) => key === "Escape" && this.#startAt(""))
  }

  /**
   * @param {SchemeData} data
   * @param {Place | null} selected
   */
  show(data, selected) {
    const drawn = JSON.stringify(data)
    if (drawn !== this.#drawn && !this.#isDragging) {
      ;[this.#data, this.#drawn, this.#heights] = [data, drawn, heightsOf(data.energies)]
      if (!this.#heights.has(this.start)) this.start = ""
      this.#build(data)
    }
    const wrong = data.mistakes.flatMap(({places}) => places.map(String))
    for (const part of this.#inside.querySelectorAll("button")) {
      const {place = "", role} = part.dataset
      const isOn = role === "line" ? place === `level,${this.start}` : place === `${selected}`
      setAttribute(part, "aria-pressed", isOn)
      part.classList.toggle("wrong", wrong.includes(place))
    }
  }

  /** @param {SchemeData} data */
  #build(data) {
    const focused = /** @type {HTMLElement | null} */ (this.#inside.querySelector(":focus"))
    const arrows = KINDS.flatMap((kind) =>
      (data.table[kind] ?? []).map((_, n) => /** @type {Place} */ ([kind, n])),
    )
    const parts = [
      ...[...this.#heights.keys()].reverse().flatMap((name) => this.#level(name, data)),
      ...arrows.map((place, n) => this.#arrow(place, (n + 0.5) / (arrows.length + 0.7), data)),
    ]
    for (const part of parts) part.disabled = !this.#actions
    this.#inside.style.cssText = `--levels: ${this.#heights.size}; --arrows: ${arrows.length}`
    this.#inside.replaceChildren(...parts, this.#ghost)
    const {place, role} = focused?.dataset ?? {}
    parts.find(({dataset}) => dataset.place === place && dataset.role === role)?.focus()
  }

  /**
   * Returns a level's name, which moves it, and its line, from which arrows start.
   * @param {string} name
   * @param {SchemeData} data
   */
  #level(name, {table, energies}) {
    const height = this.#heights.get(name) ?? 0
    const common = {type: "button", "data-place": `level,${name}`, style: `--at: ${height}`}
    const energy = h("small", {}, written(energies[name], 10, 10))
    const label = `Level ${name}, at ${energy.textContent}. The arrow keys move it.`
    const handle = h("button.handle", {...common, "aria-label": label}, h("b", {}, name), energy)
    const line = h("button.line", {...common, "aria-label": `Arrow from or to ${name}`})
    line.dataset.role = "line"
    line.classList.toggle("blurred", !!table.dephasing?.some(({level}) => level === name))
    const energyFor = (/** @type {number} */ at) => energyAt(energies, at, 30 * typicalRate(table))
    this.#follow(handle, {
      press: () => this.#actions?.select(["level", name]),
      drag: (at) => {
        for (const part of [handle, line]) part.style.setProperty("--at", `${at}`)
        setText(energy, written(energyFor(at), 10, 10))
      },
      drop: (at) => this.#actions?.move(name, energyFor(at)),
    })
    handle.onkeydown = (event) => {
      const way = {ArrowUp: 1, ArrowDown: -1}[event.key]
      if (way) this.#actions?.move(name, energyFor(height + way * NUDGE))
      else if (event.key === "Delete") this.#actions?.remove(["level", name])
      else return
      event.preventDefault()
    }
    this.#follow(line, {
      press: () => (this.start ? this.#link(this.start, name) : this.#startAt(name)),
      drag: (at, across) => {
        const [low, high] = [height, at].sort((a, b) => a - b)
        this.#ghost.style.cssText = `left: ${across}px; --low: ${low}; --high: ${high}`
        showIf(this.#ghost, true)
      },
      drop: (at) => this.#link(name, this.#nearestLevel(at)),
    })
    return [handle, line]
  }

  /**
   * @param {Place} place
   * @param {number} across Its place from left to right, from 0 to 1.
   * @param {SchemeData} data
   */
  #arrow(place, across, {table}) {
    const [kind, n] = /** @type {[import("./edits.js").Kind, number]} */ (place)
    const arrow = table[kind]?.[n] ?? {}
    const [[from, to], strength] = [endsOf(arrow), arrow[STRENGTH[kind]]]
    const [start, end] = [from, to].map((name) => this.#heights.get(name) ?? 0)
    const [low, high] = [Math.min(start, end), Math.max(start, end)]
    const isNumber = typeof strength === "number"
    const label = isNumber ? written(strength, 2) : (table.parameters?.[strength]?.symbol ?? "…")
    const element = h(
      "button.arrow",
      {
        type: "button",
        className: `arrow ${kind === "decay" && !arrow.channel ? "unseen" : kind}`,
        "data-place": `${place}`,
        "aria-label": `${kind} ${arrow.between ? `between ${from} and` : `from ${from} to`} ${to}`,
        style: `--across: ${across}; --low: ${low}; --high: ${high}`,
      },
      (arrow.between || end > start) && h("i.up"),
      (arrow.between || end < start) && h("i.down"),
      h("span", {}, label),
    )
    element.onclick = () => this.#actions?.select(place)
    element.addEventListener("keydown", ({key}) => key === "Delete" && this.#actions?.remove(place))
    return element
  }

  /**
   * Tells a press of a button, by any means, from a drag that starts on it.
   * @param {HTMLButtonElement} button
   * @param {{press: () => void, drag: (height: number, across: number) => void,
   *   drop: (height: number) => void}} on
   */
  #follow(button, on) {
    let wasDragged = false
    button.onclick = ({detail}) => (!wasDragged || !detail) && on.press()
    button.onpointerdown = (down) => {
      if (down.button || !this.#actions) return
      wasDragged = false
      button.setPointerCapture(down.pointerId)
      const {left, bottom, height} = this.#inside.getBoundingClientRect()
      const heightOf = (/** @type {PointerEvent} */ {clientY}) =>
        clamped((bottom - clientY) / height, [0, 1])
      button.onpointermove = (event) => {
        this.#isDragging = wasDragged ||= Math.abs(event.clientY - down.clientY) > SLOP
        if (wasDragged) on.drag(heightOf(event), down.clientX - left)
      }
      button.onpointerup = button.onpointercancel = (event) => {
        button.onpointermove = button.onpointerup = button.onpointercancel = null
        this.#isDragging = false
        if (!wasDragged) return
        showIf(this.#ghost, false)
        if (this.#data) this.#build(this.#data) // as it was, in case that the edit is refused
        if (event.type === "pointerup") on.drop(heightOf(event))
      }
    }
  }

  /** @param {number} height */
  #nearestLevel(height) {
    const distance = (/** @type {[string, number]} */ [, at]) => Math.abs(at - height)
    return [...this.#heights].sort((a, b) => distance(a) - distance(b))[0][0]
  }

  /** @param {string} name */
  #startAt(name) {
    this.start = name
    this.#actions?.onStart()
  }

  /**
   * @param {string} from
   * @param {string} to
   */
  #link(from, to) {
    this.#startAt("")
    if (from !== to) this.#actions?.link(from, to)
  }
}
