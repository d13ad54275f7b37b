// The sliders and the filters. In a step that names its own, only those.

/** @import {Commands, Part} from "../types.js" */
/** @import {Controls} from "../controls/controls.js" */
import {button, h, setText, showIf} from "../dom.js"

/**
 * @param {Commands} commands
 * @param {Controls} controls
 * @returns {Part}
 */
export function sidebar(commands, controls) {
  /** @type {(title: string, place: string) => HTMLElement} */
  const section = (title, place) => h("details", {}, h("summary", {}, title), controls.place(place))
  /** @type {(label: string, command: string, title: string) => HTMLButtonElement} */
  const action = (label, command, title) => button(label, () => commands.command(command), {title})
  const hold = action("Hold", "hold", "Keep the present curves to compare with")
  const reset = action("Reset", "reset", "Go back to the start, exactly")
  const [undo, redo] = [action("Undo", "undo", "Ctrl+Z"), action("Redo", "redo", "Ctrl+Shift+Z")]
  const experiment = controls.place("experiment")
  const upper = h("div.group", {}, controls.place("main"), controls.place("filters"), experiment)
  const lower = h("div.group", {}, section("More parameters", "more"), section("Filters and photons", "detectors"))
  const step = controls.place("step")
  return {
    element: h("aside", {}, step, upper, h("div.row.actions", {}, hold, reset, undo, redo), lower),
    update(page) {
      setText(reset, page.lesson && !page.is_focused ? "Reset step" : "Reset")
      undo.disabled = !page.can_undo
      redo.disabled = !page.can_redo
      showIf(step, page.is_focused)
      for (const group of [upper, lower]) showIf(group, !page.is_focused)
      showIf(experiment, page.values["view.tab"] === "experiment")
      showIf(hold, page.can_hold)
    },
  }
}
