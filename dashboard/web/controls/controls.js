// The controls of one model, each in the place that the server names.

/** @import {Commands, Option, Page, Value} from "../types.js" */
import {h, showIf} from "../dom.js"
import {checkbox, choice, number, position} from "./fields.js"
import {slider} from "./slider.js"

/** @typedef {{element: HTMLElement, update: (value: Value, page: Page) => void, preview?: (page: Page) => void}} Control */
/** @typedef {(option: Option, commands: Commands) => Control} Build */

const BUILDS = {slider, number, position, choice, switch: checkbox}
const NEEDS_FILTERS = /^filter(\.width|\d\.(at|width))$/

export class Controls {
  /** @type {(key: string) => void} Called with the setting that is pointed at, or "". */
  onPointing = () => {}
  /** @type {Record<string, HTMLElement>} */
  #places = {}
  /** @type {Record<string, {from: string, controls: (Control & {key: string})[]}>} */
  #built = {}
  /** @type {unknown[]} */
  #sources = []
  #commands

  /** @param {Commands} commands */
  constructor(commands) {
    this.#commands = commands
  }

  /** @param {string} name */
  place(name) {
    return (this.#places[name] ??= h("div", {className: `place place-${name}`}))
  }

  /** @param {Page} page */
  update(page) {
    if (page.form !== this.#sources[0] || page.lesson !== this.#sources[1]) {
      this.#sources = [page.form, page.lesson]
      const places = {...page.form.places, step: page.lesson?.controls ?? []}
      for (const [name, options] of Object.entries(places)) this.#build(name, options)
    }
    for (const {key, element, update, preview} of this.#all()) {
      showIf(element, !page.hidden.includes(key))
      element.classList.toggle(
        "idle",
        page.values["filter.out"] === true && NEEDS_FILTERS.test(key),
      )
      if (key in page.values && !this.#commands.isAhead(key)) update(page.values[key], page)
      preview?.(page)
    }
  }

  /**
   * Marks the controls of these settings, and goes to the first. A step's are all that it has.
   * @param {string[]} keys
   */
  reveal(keys) {
    const isShown = (/** @type {HTMLElement} */ element) =>
      element.isConnected && !element.closest("[hidden], .focused .card")
    const found = keys.flatMap(
      (key) => this.#all().find((one) => one.key === key && isShown(one.element)) ?? [],
    )
    for (const {element} of found)
      element.animate({background: ["var(--attention)", "transparent"]}, 1800)
    // After the click, which closes every menu that it was not in.
    setTimeout(() => {
      found[0]?.element.closest("details")?.setAttribute("open", "")
      const input =
        found[0]?.element.querySelector("input[type=range]") ??
        found[0]?.element.querySelector("select, input")
      if (input instanceof HTMLElement) input.focus()
    })
  }

  #all() {
    return Object.values(this.#built).flatMap(({controls}) => controls)
  }

  /**
   * @param {string} name
   * @param {Option[]} options
   */
  #build(name, options) {
    const from = JSON.stringify(options)
    if (this.#built[name]?.from === from) return
    const controls = options.map((option) => ({
      key: option.key,
      ...BUILDS[option.kind](option, this.#commands),
    }))
    for (const {key, element} of controls) {
      for (const kind of ["pointerenter", "focusin"])
        element.addEventListener(kind, () => this.onPointing(key))
      for (const kind of ["pointerleave", "focusout"])
        element.addEventListener(kind, () => this.onPointing(""))
    }
    this.#built[name] = {from, controls}
    this.place(name).replaceChildren(...controls.map(({element}) => element))
  }
}
