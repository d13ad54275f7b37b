// The foot of the page: what went wrong, or else a hint.

/** @import {Part} from "../types.js" */
import {fill, h} from "../dom.js"

const FIRST_HINT =
  "Drag a slider. Click the spectrum or the map to move the filters. New to g²? Start under Lessons."

/** @returns {Part} */
export function noticeBar() {
  const element = h("footer", {role: "status"})
  return {
    element,
    update({notices, values}) {
      const explores = values["view.tab"] === "explore"
      fill(element, [notices, explores], () =>
        notices.length ? notices.map((text) => h("p.alert", {}, text)) : explores && h("p", {}, FIRST_HINT),
      )
    },
  }
}
