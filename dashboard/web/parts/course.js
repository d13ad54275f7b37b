// The list of lessons: what each needs first, its length, and how far this browser has come.

/** @import {Listing} from "../types.js" */
/** @import {Children} from "../dom.js" */
import {seenSteps} from "../connection/progress.js"
import {h, setAttribute} from "../dom.js"

/**
 * Makes the button or the link that opens a lesson at a step.
 * @typedef {(lesson: Listing, step: number, label: Children) => HTMLElement} Opener
 */

/**
 * @param {Listing[]} lessons
 * @param {Opener} opener
 * @param {string} [current] The name of the lesson that is open.
 */
export function courseList(lessons, opener, current) {
  const items = lessons.map((lesson, index) => {
    const {name, title, summary, steps, minutes} = lesson
    const seen = seenSteps(name)
    const unseen = [...Array(steps).keys()].filter((step) => !seen.includes(step))
    const [count, isDone] = [steps - unseen.length, steps > 0 && !unseen.length]
    const length =
      steps > 0 &&
      `${count && !isDone ? `${count} of ` : ""}${steps} step${steps > 1 ? "s" : ""}` +
        ` · about ${minutes} min`
    const facts = [isDone && "✓ Done", length, needsInWords(lesson, lessons)]
      .filter(Boolean)
      .join(" · ")
    const open = opener(lesson, 0, [
      h("span.order", {}, index + 1),
      h("b", {}, title),
      summary && h("span", {}, summary),
      h("span.hint", {}, facts),
    ])
    open.classList.add("open")
    setAttribute(open, "aria-label", title)
    Object.assign(open, {
      ariaDescription: `${summary} ${facts}`,
      ariaCurrent: `${name === current}`,
    })
    const resume =
      count > 0 &&
      !isDone &&
      h(
        "div.resume",
        {},
        opener(lesson, unseen[0], "Continue"),
        h("progress", {max: steps, value: count, "aria-label": "Steps seen"}),
      )
    return h("li", {className: isDone ? "done" : ""}, open, resume)
  })
  return h("ol.course", {}, items)
}

/**
 * A lesson that is in the list goes by its number, and any other by its title.
 * @param {Listing} lesson
 * @param {Listing[]} lessons
 */
function needsInWords({needs}, lessons) {
  if (!needs) return ""
  const each = needs.map(([name, title]) => {
    const index = lessons.findIndex((other) => other.name === name)
    return index < 0 ? `“${title}”` : `lesson\u00a0${index + 1}`
  })
  return `needs ${new Intl.ListFormat("en-GB").format(each) || "no other lesson"}`
}
