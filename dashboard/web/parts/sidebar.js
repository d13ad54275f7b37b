// The sketch, the sliders and the filters. In a step that names its own, only those.

/** @import {Absent, Commands, Page, Part, Previews} from "../types.js" */
/** @import {Children} from "../dom.js" */
/** @import {Controls} from "../controls/controls.js" */
import {filterTag} from "../controls/fields.js"
import {spelled} from "../controls/numbers.js"
import {previewScale} from "../controls/preview-scale.js"
import {reasonAndRemedy} from "../controls/shortcut.js"
import {button, fill, h, setText, showIf} from "../dom.js"
import {written} from "../plots/scales.js"
import {sketch} from "./sketch.js"

const ACTIONS = /\b(Hold|Reset|Undo)\b/
const PREVIEWS =
  "Each slider's curve shows this number at every value of that slider, with the others as they " +
  "stand. All have one scale. In a shaded stretch, a filter's own line is nearly dark."
const UNDEFINED = {reason: "It is undefined all along these sliders.", remedy: null}

/**
 * Returns the column beside the plots.
 * @param {Commands} commands
 * @param {Controls} controls
 * @returns {Part}
 */
export function sidebar(commands, controls) {
  const [picture, caption] = [sketch(controls), previewsCaption(commands, controls)]
  const [actions, filters] = [actionRow(commands), filtersSection(controls)]
  const [step, data] = [controls.place("step"), controls.place("data-sliders")]
  const more = section("More parameters", controls.place("more"))
  more.ontoggle = () => commands.command("previews", more.open)
  const sliders = [controls.place("main"), caption.element, controls.place("experiment")]
  const upper = h("div.group", {}, data, picture.element, controls.place("scheme"), sliders)
  const lower = h("div.group", {}, filters.element, more)
  const element = h("aside", {}, step, upper, lower, actions.element)
  return {
    element,
    update(page) {
      for (const part of [picture, caption, actions, filters]) part.update(page)
      // A step with nothing to move needs none of this, unless a plot was clicked.
      showIf(element, canMove(page) || page.has_left_step)
      showIf(step, page.is_focused)
      // A measured comb needs no model.
      const isComb = page.shown.includes("data") && page.measured?.is_comb
      for (const group of [upper, lower]) showIf(group, !page.is_focused && !isComb)
      showIf(data, page.shown.includes("data") && page["data:data"])
      showIf(controls.place("scheme"), !page.hidden.includes("view.editor"))
      showIf(more, page.form.places.more?.length)
    },
  }
}

/**
 * Returns a closed section, which scrolls into view when its heading opens it.
 * @param {Children} heading
 * @param {...Children} content
 */
function section(heading, ...content) {
  const bringIntoView = () =>
    requestAnimationFrame(() => element.scrollIntoView({block: "nearest"}))
  /** @type {HTMLDetailsElement} */
  const element = h("details", {}, h("summary", {onclick: bringIntoView}, heading), ...content)
  return element
}

/**
 * Returns whether the words of the open step name Hold, Reset or Undo.
 * @param {Page} page
 */
function namesAction({lesson}) {
  return !!lesson && ACTIONS.test(JSON.stringify([lesson.html, lesson.challenge]))
}

/**
 * Returns whether the page has a control to move, or its step asks for one of the actions.
 * @param {Page} page
 */
function canMove(page) {
  return !page.is_focused || !!page.lesson?.controls.length || namesAction(page)
}

/**
 * Returns Hold, Reset, Undo and Redo. Each shows once it has something to do.
 * @param {Commands} commands
 * @returns {Part}
 */
function actionRow(commands) {
  /** @type {(label: string, command: string, title: string) => HTMLButtonElement} */
  const action = (label, command, title) => button(label, () => commands.command(command), {title})
  const hold = action("Hold", "hold", "Keep the present curves to compare with")
  const reset = action("Reset", "reset", "Go back to the start, exactly")
  const [undo, redo] = [action("Undo", "undo", "Ctrl+Z"), action("Redo", "redo", "Ctrl+Shift+Z")]
  const element = h("div.row.actions", {}, hold, reset, undo, redo)
  return {
    element,
    update(page) {
      element.classList.toggle("named", namesAction(page))
      setText(reset, page.lesson && !page.is_focused ? "Reset step" : "Reset")
      reset.disabled = !page.lesson && !page.can_reset
      undo.disabled = !page.can_undo
      redo.disabled = !page.can_redo
      showIf(redo, !page.is_focused || page.can_redo)
      showIf(hold, page.can_hold && canMove(page))
    },
  }
}

/**
 * Returns the sentence that says what the sliders' curves show, or why there are none.
 * @param {Commands} commands
 * @param {Controls} controls
 * @returns {Part}
 */
function previewsCaption(commands, controls) {
  const [scale, reason] = [h("span"), h("div.reason")]
  const sentence = [
    "Each curve shows what ",
    controls.place("previews"),
    " would be along its slider",
  ]
  const element = h("div.previews", {title: PREVIEWS}, sentence, scale, ".", reason)
  /** @type {Previews | undefined} */
  let scaled
  let [range, isUndefined] = ["", false]
  return {
    element,
    update({previews, values, why_no_previews: whyNot}) {
      showIf(element, values["view.previews"])
      if (previews !== scaled) {
        scaled = previews
        const points = Object.values(previews?.curves ?? {}).flatMap(({y}) => y)
        isUndefined = points.length > 0 && points.every((y) => y == null)
        range = previews && points.length ? rangeInWords(previews) : ""
      }
      /** @type {Absent | null} */
      const absent = whyNot ?? (isUndefined ? UNDEFINED : null)
      setText(scale, absent ? "" : range)
      fill(reason, absent, () => absent && reasonAndRemedy(absent, commands))
    },
  }
}

/**
 * Returns the end of that sentence, which gives the curves' common scale.
 * @param {Previews} previews
 */
function rangeInWords(previews) {
  const {low, high} = previewScale(previews)
  return `, from ${written(low, 2)} to ${written(high, 2)}`
}

/**
 * Returns the filters' section. While it is closed, it still says where they are and what is amiss.
 * @param {Controls} controls
 * @returns {Part}
 */
function filtersSection(controls) {
  const [places, cautions] = [h("span.places"), h("div.strays", {role: "status"})]
  const heading = [h("span", {}, "Filters and photons"), places]
  const folded = section(heading, controls.place("filters"), controls.place("detectors"))
  return {
    element: h("div.filters", {}, folded, cautions),
    update({filters, values}) {
      const isOut = values["filter.out"]
      const inUse = isOut ? [] : Object.values(filters)
      const names = inUse.map(
        ({lines, follows, frequency}) =>
          lines.find(([name]) => name === follows)?.[1] ?? spelled(frequency, 5),
      )
      fill(places, [isOut, names], () =>
        isOut ? "taken out" : names.map((name, n) => h("span", {}, filterTag(`${n + 1}`), name)),
      )
      fill(
        cautions,
        inUse.map(({caution}) => caution),
        (all) => all.map((text, n) => text && h("p.caution", {}, filterTag(`${n + 1}`), text)),
      )
    },
  }
}
