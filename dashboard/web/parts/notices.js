// The foot of the page: what went wrong, or else a hint.

/** @import {Part} from "../types.js" */
import {fill, h} from "../dom.js"

/** @type {Record<string, string>} */
const HINTS = {
  explore: "Drag a slider. Click the spectrum or the map to move the filters.",
  experiment: "Touch a part of a drawing to find its controls.",
}

/** @returns {Part} */
export function noticeBar() {
  const element = h("footer", {role: "status"})
  return {
    element,
    update({notices, values, lesson}) {
      const hint = lesson ? lesson.hint : HINTS[`${values["view.tab"]}`]
      fill(element, [notices, hint], () =>
        notices.length ? notices.map((text) => h("p.alert", {}, text)) : hint && h("p", {}, hint),
      )
    },
  }
}
