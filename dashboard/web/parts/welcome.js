// What the opening page shows, for whom, and where a newcomer starts.

/** @import {Commands, Part} from "../types.js" */
import {button, h, showIf} from "../dom.js"

const SENTENCE =
  "How a source's photons pair up by colour and delay, solved live, " +
  "for students, lecturers and researchers."

/**
 * @param {Commands} commands
 * @returns {Part}
 */
export function welcome(commands) {
  let first = ""
  const invitation = button("New to g²? Start here", () => commands.command("lesson", first, 0), {
    className: "invitation",
  })
  const element = h("section.welcome", {"aria-label": "Welcome"}, h("p", {}, SENTENCE), invitation)
  return {
    element,
    update({form, lesson, values}) {
      first = form.lessons[0]?.name
      showIf(element, !lesson && values["view.tab"] === "explore")
    },
  }
}
