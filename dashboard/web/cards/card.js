// The frame around a plot or a drawing: its title, legend, help, own controls and downloads.

/** @import {Around, CardText, Commands, Page, Values, View} from "../types.js" */
/** @import {Controls} from "../controls/controls.js" */
import {reasonAndRemedy, takeShortcut} from "../controls/shortcut.js"
import {button, fill, h, optionsOf, setAttribute, setText, showIf, swatch} from "../dom.js"
import {menu} from "../menu.js"

/**
 * @typedef {object} Services What a page has, and a report has not.
 * @property {Commands} commands
 * @property {Controls} controls
 * @property {string | null} address That a link starts with. A page with no server has none.
 */

export class Card {
  #title = h("h2")
  #legend = h("div.legend")
  #help = h("div.help")
  #caution = h("p.caution", {hidden: true})
  #absence = h("div.absent", {hidden: true})
  #menu
  #tools
  #services

  /**
   * @param {string} name
   * @param {View} view
   * @param {Services} [services]
   */
  constructor(name, view, services) {
    this.view = view
    this.#services = services
    this.#tools = services?.address != null ? tools(name, view, services) : null
    this.#menu = menu(
      "?",
      this.#tools ? "What this shows. Options and downloads" : "What this shows",
      this.#help,
      this.#tools?.options,
    )
    this.#menu.classList.add("about")
    const row = h("div.tools", {}, view.tools ?? [], this.#tools?.before, this.#menu)
    const header = h("header", {}, h("div.caption", {}, this.#title, this.#legend), row)
    this.element = h(
      "section.card",
      {"data-plot": name},
      header,
      this.#caution,
      h("div.slot", {}, view.element, this.#absence),
    )
  }

  /**
   * @param {CardText} text
   * @param {any} data
   * @param {Around} around
   * @param {Page} [page]
   */
  update(text, data, around, page) {
    const {absent} = text
    setText(this.#title, text.title)
    const names = (text.labels ?? [])
      .slice(0, 3)
      .map(({meaning}) => meaning.replace(/ It lies.*/, ""))
    fill(this.#help, [text.help, this.#tools && text.usage, ...names], (all) =>
      all.map((words) => words && h("p", {}, words)),
    )
    fill(this.#legend, text.legend ?? [], (all) =>
      all.map((entry) => h("span", {"data-colour": entry.colour}, swatch(entry), entry.label)),
    )
    setText(this.#caution, text.caution ?? "")
    showIf(this.#caution, text.caution)
    fill(this.#absence, absent, () => absent && reasonAndRemedy(absent, this.#services?.commands))
    showIf(this.#absence, absent)
    for (const part of [this.view.element, ...(this.view.tools ?? [])]) showIf(part, !absent)
    if (!absent) this.view.show(text, data, around)
    if (!page || !this.#tools) return
    this.#tools.update(text, page)
    setText(this.#menu.children[0], this.#tools.options.hidden ? "?" : "? ⋯")
  }
}

/**
 * Returns a card's controls: those `before` its menu, and the `options` inside that.
 * @param {string} name
 * @param {View} view
 * @param {Services} services
 */
function tools(name, view, {commands, controls, address}) {
  /** @type {Values} */
  let unzoomed = {}
  /** @type {Values} */
  let locked = {}
  const unzoom = button("Zoom out", () => commands.set(unzoomed), {hidden: true})
  const lock = button("Lock", () => commands.set(locked), {
    title: "Keep the colour scale while the sliders move",
  })
  /** @type {CardText["shortcut"]} */
  let shortcut = null
  const leadOn = button("", () => shortcut && takeShortcut(shortcut, commands), {
    className: "extra",
    hidden: true,
  })
  const csv = button("Numbers as CSV", () => commands.command("numbers", name, "csv"))
  const npz = button("Numbers as NPZ", () => commands.command("numbers", name, "npz"))
  const size = h(
    "select",
    {"aria-label": "Size of the figure"},
    optionsOf([
      ["column", "for a journal column"],
      ["slide", "for a slide"],
    ]),
  )
  const kinds = ["svg", "pdf", "png"].map((kind) =>
    button(kind.toUpperCase(), () =>
      commands.command("figure", name, kind, size.value, address, view.record?.() ?? null),
    ),
  )
  const options = h(
    "div.options",
    {},
    controls.place(`${name}-menu`),
    lock,
    csv,
    npz,
    h("label.row", {}, "Figure", size),
    h("div.row", {}, kinds),
  )
  return {
    before: h("div.tools", {}, leadOn, unzoom, controls.place(name)),
    options,
    /** @type {(text: CardText, page: Page) => void} */
    update(text, {values, is_focused: isFocused}) {
      shortcut = text.shortcut
      setText(leadOn, shortcut?.label ?? "")
      showIf(leadOn, shortcut)
      const zoomed = (text.windows ?? [])
        .flatMap(({keys}) => keys)
        .filter((key) => values[key] != null)
      unzoomed = Object.fromEntries(zoomed.map((key) => [key, null]))
      showIf(unzoom, zoomed.length && !isFocused)
      const isLocked = values["map.low"] != null || values["map.high"] != null
      const [low, high] = (!isLocked && text.limits) || [null, null]
      locked = {"map.low": low, "map.high": high}
      setAttribute(lock, "aria-pressed", isLocked)
      showIf(lock, text.limits)
      showIf(csv, "has_image" in text)
      showIf(npz, text.has_image)
      showIf(options, !isFocused && !text.absent && text.has_menu !== false)
    },
  }
}
