// The foot of the page: what went wrong, or else a hint.

/** @import {Part} from "../types.js" */
import {fill, h} from "../dom.js"

/** @type {Record<string, string>} */
const HINTS = {
  explore: "Drag a slider. Click the spectrum or the map to move the filters.",
  unfiltered:
    "The counters are blind to colour now. Put the filters back for the spectrum and the map.",
  experiment: "Touch a part of a drawing to find its controls.",
  sweep:
    "Vary one or two parameters, with all else as the sliders have it. Click a result to go there.",
  method:
    "This checks the state against the original method, whose sensors have a finite coupling ε. The dimer takes half a minute.",
}

/** @returns {Part} */
export function noticeBar() {
  const element = h("footer", {role: "status"})
  return {
    element,
    update({notices, values, lesson, shown}) {
      const place =
        values["view.tab"] === "explore" && values["filter.out"]
          ? "unfiltered"
          : `${values["view.tab"]}`
      const hint = lesson
        ? lesson.hint
        : (place !== "experiment" || shown.includes("apparatus")) && HINTS[place]
      fill(element, [notices, hint], () =>
        notices.length ? notices.map((text) => h("p.alert", {}, text)) : hint && h("p", {}, hint),
      )
    },
  }
}
