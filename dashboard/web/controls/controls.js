// The controls of one model, each in the place that the server names.

/** @import {Commands, Option, Page, Value, Values} from "../types.js" */
import {fill, h, showIf} from "../dom.js"
import {checkbox, choice, number, position} from "./fields.js"
import {reasonAndRemedy} from "./shortcut.js"
import {slider} from "./slider.js"

/**
 * @typedef {object} Control
 * @property {HTMLElement} element
 * @property {(value: Value, page: Page) => void} update
 * @property {(page: Page) => void} [preview]
 */
/** @typedef {Control & {key: string, place: string}} Placed */
/** @typedef {(option: Option, commands: Commands) => Control} Build */

const BUILDS = {slider, number, position, choice, switch: checkbox}

export class Controls {
  /** @type {((key: string) => void)[]} Each is called with the setting pointed at, or "". */
  onPointing = []
  /** Says why a slider in front is missing. */
  #reasons = h("div.reason")
  /** @type {Record<string, HTMLElement>} */
  #places = {}
  /** @type {Record<string, {from: string, controls: Placed[]}>} */
  #built = {}
  /** @type {unknown[]} */
  #sources = []
  /** @type {Page | null} */
  #page = null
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
    this.#page = page
    if (page.form !== this.#sources[0] || page.lesson !== this.#sources[1]) {
      this.#sources = [page.form, page.lesson]
      const places = {...page.form.places, step: page.lesson?.controls ?? []}
      for (const [name, options] of Object.entries(places)) this.#build(name, options)
    }
    fill(this.#reasons, Object.values(page.reasons), (all) =>
      all.flatMap((absent) => reasonAndRemedy(absent, this.#commands)),
    )
    for (const {key, place, element, update, preview} of this.#all()) {
      showIf(element, !page.hidden.includes(key) && !page.hidden.includes(`${place}/${key}`))
      if (key in page.values && !this.#commands.isAhead(key)) update(page.values[key], page)
      preview?.(page)
    }
  }

  /**
   * Moves some controls as a hand does: they show their values at once, and the plots follow.
   * @param {Values} values
   */
  drag(values) {
    for (const {key, update} of this.#all())
      if (this.#page && key in values) update(values[key], this.#page)
    this.#commands.drag(values)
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
      place: name,
      ...BUILDS[option.kind](option, this.#commands),
    }))
    for (const {key, element} of controls) {
      for (const kind of ["pointerenter", "focusin"])
        element.addEventListener(kind, () => this.onPointing.forEach((tell) => tell(key)))
      for (const kind of ["pointerleave", "focusout"])
        element.addEventListener(kind, () => this.onPointing.forEach((tell) => tell("")))
    }
    this.#built[name] = {from, controls}
    this.place(name).replaceChildren(...controls.map(({element}) => element))
    if (name === "main") this.place(name).append(this.#reasons)
  }
}
