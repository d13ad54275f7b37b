// The frame around a plot or a drawing: its title, legend, help, own controls and downloads.

/** @import {Around, CardText, Commands, Page, Values, View} from "../types.js" */
/** @import {Controls} from "../controls/controls.js" */
import {button, fill, h, setAttribute, setText, showIf, swatch} from "../dom.js"
import {menu} from "../menu.js"

/**
 * @typedef {object} Services What only a page with a server has.
 * @property {Commands} commands
 * @property {Controls} controls
 * @property {(name: string) => void} savePicture
 */

export class Card {
  #title = h("h2")
  #legend = h("div.legend")
  #help = h("div.help")
  #absence = h("div.absent", {hidden: true})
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
    this.#tools = services && tools(name, view, services)
    const row = h("div.tools", {}, view.tools ?? [], this.#tools?.before, menu("?", "What this shows", this.#help), this.#tools?.after)
    const header = h("header", {}, h("div.caption", {}, this.#title, this.#legend), row)
    this.element = h("section.card", {"data-plot": name}, header, h("div.slot", {}, view.element, this.#absence))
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
    const names = (text.labels ?? []).slice(0, 3).map(({meaning}) => meaning.replace(/ It lies.*/, ""))
    fill(this.#help, [text.help, ...names], (all) => all.map((words) => h("p", {}, words)))
    fill(this.#legend, text.legend ?? [], (all) => all.map((entry) => h("span", {}, swatch(entry), entry.label)))
    fill(this.#absence, absent, () => absent && [h("p", {}, absent.reason), this.#remedy(absent.remedy)])
    showIf(this.#absence, absent)
    for (const part of [this.view.element, ...(this.view.tools ?? [])]) showIf(part, !absent)
    if (!absent) this.view.show(text, data, around)
    if (page) this.#tools?.update(text, page)
  }

  /** @param {[string, string, boolean] | null} remedy */
  #remedy(remedy) {
    const commands = this.#services?.commands
    return remedy && commands && button(remedy[0], () => commands.set({[remedy[1]]: remedy[2]}))
  }
}

/**
 * @param {string} name
 * @param {View} view
 * @param {Services} services
 */
function tools(name, view, {commands, controls, savePicture}) {
  /** @type {Values} */
  let unzoomed = {}
  /** @type {Values} */
  let locked = {}
  const unzoom = button("Zoom out", () => commands.set(unzoomed), {hidden: true})
  const lock = button("Lock", () => commands.set(locked), {title: "Keep the colour scale while the sliders move", className: "extra"})
  const csv = button("Numbers as CSV", () => commands.command("numbers", name, "csv"))
  const npz = button("Numbers as NPZ", () => commands.command("numbers", name, "npz"))
  const png = button("Picture as PNG", () => savePicture(name))
  const more = menu("⋯", "Options and downloads", controls.place(`${name}-menu`), csv, npz, png)
  more.classList.add("extra")
  return {
    before: h("div.tools", {}, unzoom, controls.place(name), name === "map" && lock),
    after: more,
    /** @type {(text: CardText, page: Page) => void} */
    update(text, {values, is_focused: isFocused}) {
      const zoomed = (text.windows ?? []).flatMap(({keys}) => keys).filter((key) => values[key] != null)
      unzoomed = Object.fromEntries(zoomed.map((key) => [key, null]))
      showIf(unzoom, zoomed.length && !isFocused)
      const isLocked = values["map.low"] != null || values["map.high"] != null
      const [low, high] = (!isLocked && text.limits) || [null, null]
      locked = {"map.low": low, "map.high": high}
      setAttribute(lock, "aria-pressed", isLocked)
      const [hasNumbers, hasCanvas] = ["has_image" in text, Boolean(view.surface) || text.kind === "figure"]
      showIf(csv, hasNumbers)
      showIf(npz, text.has_image)
      showIf(png, hasCanvas)
      showIf(more, !text.absent && (hasNumbers || hasCanvas))
    },
  }
}
