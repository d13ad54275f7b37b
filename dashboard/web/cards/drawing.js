// A drawing from the shapes of charts/drawings. Its parts explain themselves, and lead to controls.

/** @import {Around, DrawingText, Shape, View} from "../types.js" */
import {h, setAttribute, setText, svg} from "../dom.js"
import {prefersStill} from "./player.js"

const SMALLEST_TYPE = 0.8 // of the type around a drawing
const USUAL_TYPE = 21 // in a drawing's own units, as in styles/cards.css
const LEAST_TYPE = 10 // pixels, below which the card grows instead
const PARTS_OF = {filters: ["filter1", "filter2"], counters: ["counter1", "counter2"]}

/**
 * Returns a shape as a node.
 * @param {Shape | string} shape
 * @returns {SVGElement | Text}
 */
function built(shape) {
  if (typeof shape === "string") return new Text(shape)
  const [tag, attributes, ...children] = shape
  return svg(tag, attributes, children.map(built))
}

/**
 * Turns the children of an element from some shapes into others. It changes only what differs, so
 * that a drag costs little and a part keeps the focus.
 * @param {Element} parent
 * @param {(Shape | string)[]} before
 * @param {(Shape | string)[]} after
 */
export function redraw(parent, before, after) {
  if (before.length !== after.length) return parent.replaceChildren(...after.map(built))
  const outline = (/** @type {Shape} */ [tag, attributes]) => `${tag} ${Object.keys(attributes)}`
  after.forEach((shape, n) => {
    const [old, node] = [before[n], /** @type {Element} */ (parent.childNodes[n])]
    if (shape === old) return
    if (typeof shape === "string" || typeof old === "string" || outline(shape) !== outline(old)) {
      return node.replaceWith(built(shape))
    }
    for (const [name, value] of Object.entries(shape[1])) {
      if (value !== old[1][name]) node.setAttribute(name, `${value}`)
    }
    redraw(node, old.slice(2), shape.slice(2))
  })
}

/** @implements {View} */
export class Drawing {
  #picture = svg("svg", {role: "group"})
  #caption = h("p.status", {role: "status"})
  element = h("div.drawing", {}, h("div.plot", {}, this.#picture), this.#caption)
  /** @type {DrawingText | null} */
  #text = null
  /** @type {string[]} */
  #pointed = []
  /** @type {Shape[] | null} */
  #shapes = null
  /** The room for the picture, and the size of the type around it, in pixels. */
  #room = {width: Infinity, height: Infinity, type: 0}
  #lit = ""
  #scene = ""
  /** @type {string[]} */
  #features = []
  /** @type {string[]} */
  #levels = []

  /**
   * @param {(keys: string[]) => void} reveal Shows the controls of some settings.
   * @param {(features: string[]) => void} onPointing
   */
  constructor(reveal = () => {}, onPointing = () => {}) {
    for (const kind of ["pointerover", "focusin", "pointerleave"]) {
      this.#picture.addEventListener(kind, ({target}) => {
        const name =
          target instanceof Element &&
          target.closest("[data-feature]")?.getAttribute("data-feature")
        onPointing(name ? [name] : [])
      })
    }
    /** @param {Event} event */
    const touch = ({target}) => {
      const part = target instanceof Element && target.closest("[data-part]")
      if (!part) return
      setText(this.#caption, part.getAttribute("data-meaning") ?? "")
      reveal(part.getAttribute("data-keys")?.split(" ") ?? [])
    }
    new ResizeObserver(([{contentRect}]) => {
      if (!contentRect.height) return
      this.#room = {
        width: contentRect.width,
        height: contentRect.height,
        type: parseFloat(getComputedStyle(this.element).fontSize),
      }
      this.#fit()
      this.light(this.#lit)
    }).observe(/** @type {Element} */ (this.#picture.parentElement))
    this.#picture.onclick = touch
    this.#picture.onkeydown = (event) => {
      if (!["Enter", " "].includes(event.key)) return
      event.preventDefault()
      touch(event)
    }
  }

  /**
   * @param {DrawingText} text
   * @param {unknown} _
   * @param {Pick<Around, "pointers" | "scene">} around
   */
  show(text, _, {pointers, scene}) {
    if (text !== this.#text) {
      this.#text = text
      this.#fit()
      this.#picture.style.fontSize = text.type ? `${text.type}px` : ""
      setAttribute(this.#picture, "aria-label", `${text.title}. ${text.summary}`)
    }
    if (scene !== this.#scene) setText(this.#caption, "")
    this.#scene = scene
    this.#pointed = pointers.flatMap(({part}) => Reflect.get(PARTS_OF, part) ?? part)
    this.light(this.#lit)
  }

  /** Shows the first layout whose words can be read in the card, or else the most legible. */
  #fit() {
    if (!this.#text) return
    const [{width, height, type}, {alternatives = [], type: own = USUAL_TYPE}] = [
      this.#room,
      this.#text,
    ]
    const layouts = [this.#text, ...alternatives]
    const sizes = layouts.map(({size}) =>
      Math.min(own * Math.min(width / size[0], height / size[1]), SMALLEST_TYPE * type),
    )
    const fitting = layouts.filter(({size}) => own * (width / size[0]) >= LEAST_TYPE)
    const least = Math.min(...(fitting.length ? fitting : layouts).map(({size}) => size[1]))
    const pixels = `${Math.ceil((least * LEAST_TYPE) / own)}px`
    this.element.parentElement?.style.setProperty("--least", pixels)
    const {size, shapes} = layouts[Math.max(sizes.indexOf(Math.max(...sizes)), 0)]
    if (shapes === this.#shapes) return
    redraw(this.#picture, this.#shapes ?? [], shapes)
    this.#shapes = shapes
    for (const part of this.#picture.querySelectorAll("[data-part]")) {
      setAttribute(part, "role", "button")
      setAttribute(part, "tabindex", 0)
      setAttribute(part, "aria-label", part.getAttribute("data-meaning") ?? "")
    }
    setAttribute(this.#picture, "viewBox", `0 0 ${size.join(" ")}`)
  }

  /** @param {string} key The setting whose control is pointed at, or "". */
  light(key) {
    this.#lit = key
    for (const level of this.#picture.querySelectorAll("[data-level]"))
      level.classList.toggle("lit", this.#levels.includes(level.getAttribute("data-level") ?? ""))
    for (const part of this.#picture.querySelectorAll("[data-part]")) {
      const isOwn =
        (key !== "" && part.getAttribute("data-keys")?.split(" ").includes(key)) ||
        this.#features.includes(part.getAttribute("data-feature") ?? "")
      part.classList.toggle(
        "lit",
        isOwn || this.#pointed.includes(part.getAttribute("data-part") ?? ""),
      )
    }
  }

  /** @param {string[]} names Of the lines and leaps that are pointed at, in any card. */
  lightFeatures(names) {
    this.#features = names
    this.light(this.#lit)
  }

  /** @param {string[]} names Of the levels of the term that is pointed at. */
  lightLevels(names) {
    this.#levels = names
    this.light(this.#lit)
  }

  /** @param {number} counter */
  flash(counter) {
    if (prefersStill()) return
    const lamp = this.#picture.querySelector(`[data-part=counter${counter}] .lamp`)
    lamp?.animate([{fill: `var(--filter${counter})`}, {fill: "var(--card)"}], {
      duration: 200,
      easing: "steps(1)",
    })
  }
}
