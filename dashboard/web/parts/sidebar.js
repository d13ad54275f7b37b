// The sliders and the filters.

/** @import {Commands, Part} from "../types.js" */
/** @import {Controls} from "../controls/controls.js" */
import {button, h, setText} from "../dom.js"

/**
 * @param {Commands} commands
 * @param {Controls} controls
 * @returns {Part}
 */
export function sidebar(commands, controls) {
  /** @type {(title: string, place: string) => HTMLElement} */
  const section = (title, place) => h("details", {}, h("summary", {}, title), controls.place(place))
  const hold = button("Hold", () => commands.command("hold"), {title: "Keep the present curves to compare with"})
  const reset = button("Reset", () => commands.command("reset"), {title: "Undo every change, exactly"})
  const actions = h("div.row.actions", {}, hold, reset)
  const sections = [section("More parameters", "more"), section("Filters and photons", "detectors")]
  return {
    element: h("aside", {}, controls.place("main"), controls.place("filters"), actions, sections),
    update: (page) => setText(reset, page.lesson ? "Reset step" : "Reset"),
  }
}
