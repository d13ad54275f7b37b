// The frame around each plot: its title, legend, help, own controls and downloads.

/** @import {Commands, Page, Values} from "../types.js" */
/** @import {Controls} from "../controls/controls.js" */
import {button, fill, h, setAttribute, setText, showIf, swatch} from "../dom.js"
import {menu} from "../menu.js"

/** @typedef {{commands: Commands, controls: Controls, savePicture: (name: string) => void}} Context */

/**
 * @param {string} name
 * @param {Context} context
 */
function card(name, {commands, controls, savePicture}) {
  const [title, legend, help, slot] = [h("h2"), h("div.legend"), h("p"), h("div.slot")]
  const unzoom = button("Zoom out", () => commands.set(unzoomed), {hidden: true})
  /** @type {Values} */
  let unzoomed = {}
  const npz = button("Numbers as NPZ", () => commands.command("numbers", name, "npz"))
  const downloads = [
    button("Numbers as CSV", () => commands.command("numbers", name, "csv")),
    npz,
    button("Picture as PNG", () => savePicture(name)),
  ]
  const lock = button("Lock", () => commands.command("lock", !isLocked), {
    title: "Keep the colour scale while the sliders move",
  })
  let isLocked = false
  const tools = [
    unzoom,
    controls.place(name),
    name === "map" && lock,
    menu("?", "What this plot shows", help),
    menu("⋯", "Options and downloads", controls.place(`${name}-menu`), downloads),
  ]
  const header = h("header", {}, h("div.caption", {}, title, legend), h("div.tools", {}, tools))
  const element = h("section.card", {"data-plot": name}, header, slot)

  /** @param {Page} page */
  const update = (page) => {
    const text = page.cards[name]
    element.classList.toggle("empty", !text)
    if (!text) return
    setText(title, text.title)
    setText(help, text.help)
    fill(legend, text.legend, (all) => all.map((entry) => h("span", {}, swatch(entry), entry.label)))
    unzoomed = Object.fromEntries(text.zoomed.map((key) => [key, null]))
    showIf(unzoom, text.zoomed.length)
    showIf(npz, text.image)
    isLocked = page.values["map.low"] != null || page.values["map.high"] != null
    setAttribute(lock, "aria-pressed", isLocked)
  }
  return {element, slot, update}
}

// A study's plots are named after it, as "sweep-spectrum". The rest are live.
export class Cards {
  /** @type {Record<string, HTMLElement>} */
  grids = {explore: h("div.grid.explore"), sweep: h("div.grid.sweep"), method: h("div.grid.method")}
  /** @type {Map<string, ReturnType<card>>} */
  #cards = new Map()
  #context

  /** @param {Context} context */
  constructor(context) {
    this.#context = context
  }

  /** @param {Map<string, HTMLElement>} plots By name. */
  mount(plots) {
    for (const [name, {element}] of this.#cards) if (!plots.has(name)) element.remove()
    for (const [name, plot] of plots) {
      const own = this.#cards.get(name) ?? card(name, this.#context)
      this.#cards.set(name, own)
      const grid = this.grids[name.split("-")[0]] ?? this.grids.explore
      if (own.element.parentNode !== grid) grid.append(own.element)
      if (own.slot.firstChild !== plot) own.slot.replaceChildren(plot)
    }
  }

  /** @param {Page} page */
  update(page) {
    for (const {update} of this.#cards.values()) update(page)
  }
}
