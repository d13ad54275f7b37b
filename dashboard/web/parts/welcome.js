// What the opening page shows, for whom, and where a newcomer starts.

/** @import {Commands, Listing, Part} from "../types.js" */
import {lastSeen} from "../connection/progress.js"
import {button, h, setText, showIf} from "../dom.js"

const SENTENCE =
  "How a source's photons pair up by colour and delay, solved live, " +
  "for students, lecturers and researchers."

/**
 * @param {Commands} commands
 * @returns {Part}
 */
export function welcome(commands) {
  /** @type {[string, number]} */
  let place = ["", 0]
  /** @type {Listing[] | null} Those that `place` was found among, since a lesson was last open. */
  let known = null
  const invitation = button("", () => commands.command("lesson", ...place), {
    className: "invitation",
  })
  const element = h("section.welcome", {"aria-label": "Welcome"}, h("p", {}, SENTENCE), invitation)
  return {
    element,
    update({form: {lessons}, lesson, values}) {
      showIf(element, !lesson && values["view.tab"] === "explore")
      if (!lesson && lessons !== known) {
        const resumed = whereStopped(lessons)
        place = resumed ?? [lessons[0]?.name, 0]
        setText(invitation, resumed ? "Start here, where you stopped" : "New to g²? Start here")
      }
      known = lesson ? null : lessons
    },
  }
}

/**
 * Returns the step that this browser showed last, or after a lesson's last the next one's first.
 * @param {Listing[]} lessons
 * @returns {[string, number] | null}
 */
function whereStopped(lessons) {
  const [name, step] = lastSeen() ?? ["", 0]
  const index = lessons.findIndex((lesson) => lesson.name === name)
  if (index < 0) return null
  if (step + 1 < lessons[index].steps) return [name, step]
  return index + 1 < lessons.length ? [lessons[index + 1].name, 0] : null
}
