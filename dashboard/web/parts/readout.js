// The numbers for the chosen filters, and the held curves.

/** @import {Commands, Page, Part, Swatch} from "../types.js" */
import {button, fill, h, subscripted, swatch} from "../dom.js"

/** @param {Page["readout"][number]} reading */
function number({label, value, verdict, help}) {
  return h("span.number", {title: help}, label, h("b", {}, value), h("span.hint", {}, verdict))
}

/**
 * @param {Commands} commands
 * @returns {Part}
 */
export function readoutStrip(commands) {
  const [numbers, held] = [h("div.numbers"), h("div.held")]
  /** @type {(ghost: Swatch, index: number) => HTMLElement} */
  const chip = (ghost, index) => {
    const release = button("×", () => commands.command("release", index), {"aria-label": "Let go"})
    return h("span.chip", {}, swatch(ghost), h("span", {}, subscripted(ghost.label)), release)
  }
  return {
    element: h("section.readout", {"aria-label": "Readout"}, numbers, held),
    update(page) {
      fill(numbers, page.readout, (all) => all.map(number))
      fill(held, page.held, (all) => all.map(chip))
    },
  }
}
