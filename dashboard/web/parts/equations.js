// The tab of equations.

/** @import {Form, Part} from "../types.js" */
import {fill, h} from "../dom.js"

/** @typedef {(tex: string) => Node} Typeset */

/**
 * @param {() => Typeset | null} typesetter Asked only when it is needed. Null until it has come.
 * @returns {Part}
 */
export function equationsTab(typesetter) {
  const element = h("article.tab", {"data-tab": "equations"})
  return {
    element,
    update(page, {equations}) {
      if (page.values["view.tab"] !== "equations") return
      const typeset = typesetter()
      fill(element, [equations, typeset != null], () => equations.map((one) => section(one, typeset)))
    },
  }
}

/**
 * @param {Form["equations"][number]} content
 * @param {Typeset | null} typeset
 */
function section({title, text, tex, points}, typeset) {
  return h(
    "section",
    {},
    h("h2", {}, title),
    text && h("p", {}, text),
    tex && typeset && h("div.maths", {role: "img", "aria-label": tex}, typeset(tex)),
    points && h("ul", {}, points.map((point) => h("li", {}, point))),
  )
}
