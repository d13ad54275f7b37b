// The strip that shows a lesson's step.

/** @import {Commands, Part, Step} from "../types.js" */
import {button, fill, h, showIf} from "../dom.js"

/**
 * The only HTML from the server: Markdown, rendered with raw HTML, links and images off.
 * @param {string} innerHTML
 */
function prose(innerHTML) {
  return h("div.prose", {innerHTML})
}

/**
 * @param {Commands} commands
 * @returns {Part}
 */
export function lessonStrip(commands) {
  const element = h("section.lesson", {"aria-label": "Lesson"})
  /** @type {(label: string, role: string, isEnabled: boolean, ...to: unknown[]) => HTMLElement} */
  const go = (label, role, isEnabled, ...to) =>
    button(label, () => commands.command("lesson", ...to), {disabled: !isEnabled, name: role})
  /** @param {Step} shown */
  const build = ({name, lesson, step, steps, title, html, sequel}) => {
    const back = go("Back", "Back", step > 0, name, step - 1)
    const goesOn = step + 1 < steps
    const next = goesOn || !sequel ? go("Next", "Next", goesOn, name, step + 1) : go("Next lesson", "Next", true, sequel, 0)
    const answer = h("details", {}, h("summary", {}, "Show the answer"), prose(html.answer))
    const close = button("Close", () => commands.command("lesson", "", 0))
    const count = h("span.hint", {}, `${step + 1} of ${steps}`)
    return [
      h("header", {}, h("h2", {}, title, h("span.hint", {}, lesson)), h("div.tools", {}, count, back, next, close)),
      prose(html.text),
      html.question && h("div.question", {}, h("b", {}, "Predict first"), prose(html.question), answer),
    ]
  }
  return {
    element,
    update({lesson}) {
      const focused = element.querySelector("button:focus")?.getAttribute("name")
      showIf(element, lesson)
      fill(element, lesson, () => lesson && build(lesson))
      for (const one of element.querySelectorAll("button")) if (one.name === focused) one.focus()
    },
  }
}
