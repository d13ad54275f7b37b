// The controls of one model, each in the place that the server names.

/** @import {Commands, Form, Option, Page, Value} from "../types.js" */
import {h, showIf} from "../dom.js"
import {checkbox, choice, number, position} from "./fields.js"
import {slider} from "./slider.js"

/** @typedef {{element: HTMLElement, update: (value: Value, page: Page) => void}} Control */
/** @typedef {(option: Option, commands: Commands) => Control} Build */

const BUILDS = {slider, number, position, choice, switch: checkbox}

export class Controls {
  /** @type {Record<string, HTMLElement>} */
  #places = {}
  /** @type {Map<string, Control>} */
  #built = new Map()
  #model = ""
  #commands

  /** @param {Commands} commands */
  constructor(commands) {
    this.#commands = commands
  }

  /** @param {string} name */
  place(name) {
    return (this.#places[name] ??= h("div", {className: `place place-${name}`}))
  }

  /**
   * @param {Page} page
   * @param {Form} form
   */
  update(page, form) {
    if (form.model !== this.#model) this.#build(form)
    for (const [key, {element, update}] of this.#built) {
      showIf(element, !page.hidden.includes(key))
      if (key in page.values && !this.#commands.isAhead(key)) update(page.values[key], page)
    }
  }

  /** @param {Form} form */
  #build(form) {
    this.#model = form.model
    this.#built.clear()
    for (const [name, options] of Object.entries(form.places)) {
      const controls = options.map((option) => BUILDS[option.kind](option, this.#commands))
      options.forEach(({key}, index) => this.#built.set(key, controls[index]))
      this.place(name).replaceChildren(...controls.map(({element}) => element))
    }
  }
}
