// The foot of the page: what went wrong, or else a hint.

/** @import {Part} from "../types.js" */
import {fill, h} from "../dom.js"

/** @type {Record<string, string>} */
const HINTS = {
  explore: "Drag a slider. Click the spectrum or the map to move the filters.",
  experiment: "Touch a part of a drawing to find its controls.",
  sweep:
    "Vary one or two parameters, with all else as the sliders have it. Click a result to go there.",
  method:
    "This checks the state against the original method, whose sensors have a finite coupling ε. " +
    "The dimer takes half a minute.",
}

const WITHOUT_MAP = "Drag a slider. Click the spectrum to move the filters."

/** @type {Record<string, string>} The card without which a tab's hint would mislead. */
const SPEAKS_OF = {explore: "spectrum", experiment: "apparatus"}

/** @returns {Part} */
export function noticeBar() {
  const element = h("footer", {role: "status"})
  return {
    element,
    update({notices, values, lesson, shown}) {
      const tab = `${values["view.tab"]}`
      const isTrue = !(tab in SPEAKS_OF) || shown.includes(SPEAKS_OF[tab])
      const usual = tab === "explore" && !shown.includes("map") ? WITHOUT_MAP : HINTS[tab]
      const hint = lesson ? lesson.hint : isTrue && usual
      fill(element, [notices, hint], () =>
        notices.length ? notices.map((text) => h("p.alert", {}, text)) : hint && h("p", {}, hint),
      )
    },
  }
}
