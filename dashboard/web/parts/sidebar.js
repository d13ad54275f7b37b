// The sliders and the filters. In a step that names its own, only those.

/** @import {Commands, Page, Part, Previews} from "../types.js" */
/** @import {Controls} from "../controls/controls.js" */
import {button, h, setText, showIf} from "../dom.js"
import {previewScale} from "../controls/preview-scale.js"
import {written} from "../plots/scales.js"

const ACTIONS = /\b(Hold|Reset|Undo)\b/
const PREVIEWS =
  "Each slider's curve shows this number at every value of that slider, with the others as they " +
  "stand. All have one scale. In a shaded stretch, a filter's own line is nearly dark."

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
  const data = controls.place("data-sliders")
  const scale = h("span.hint")
  /** @type {Previews | undefined} */
  let scaled
  const previews = h("div.row.previews", {title: PREVIEWS}, controls.place("previews"), scale)
  const more = section("More parameters", "more")
  more.append(controls.place("view"))
  more.ontoggle = () => commands.command("previews", more.hasAttribute("open"))
  const upper = h(
    "div.group",
    {},
    data,
    previews,
    controls.place("main"),
    controls.place("filters"),
    experiment,
  )
  const lower = h("div.group", {}, more, section("Filters and photons", "detectors"))
  const step = controls.place("step")
  const actions = h("div.row.actions", {}, hold, reset, undo, redo)
  const element = h("aside", {}, step, upper, actions, lower)
  /** @type {Page["lesson"]} */
  let lesson = null
  let namesAction = false
  return {
    element,
    update(page) {
      if (page.lesson !== lesson)
        namesAction = ACTIONS.test(
          JSON.stringify([(lesson = page.lesson)?.html, lesson?.challenge]),
        )
      // A step with nothing to move needs none of this, unless a plot was clicked or its words ask for it.
      const canMove = !page.is_focused || !!lesson?.controls.length || namesAction
      showIf(element, canMove || page.has_left_step)
      actions.classList.toggle("named", namesAction)
      showIf(redo, !page.is_focused || page.can_redo)
      setText(reset, page.lesson && !page.is_focused ? "Reset step" : "Reset")
      undo.disabled = !page.can_undo
      redo.disabled = !page.can_redo
      showIf(step, page.is_focused)
      for (const group of [upper, lower]) showIf(group, !page.is_focused)
      showIf(experiment, page.values["view.tab"] === "experiment" || page.values["filter.out"])
      showIf(data, page.shown.includes("data") && page["data:data"])
      showIf(previews, page.values["view.previews"])
      if (page.previews !== scaled) setText(scale, scaleInWords((scaled = page.previews)))
      showIf(hold, page.can_hold && canMove)
    },
  }
}

/** @param {Previews} [previews] */
function scaleInWords(previews) {
  if (!previews || !Object.keys(previews.curves).length) return ""
  const {low, high} = previewScale(previews)
  return `${written(low, 2)} to ${written(high, 2)}`
}
