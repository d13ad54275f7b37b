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
    update(page) {
      const {equations} = page.form
      if (page.values["view.tab"] !== "equations") return
      const typeset = typesetter()
      fill(element, [equations, typeset != null], () => equations.map((one) => section(one, typeset)))
    },
  }
}

/**
 * TeX can ask for links and styles, which could run code or call on another host.
 * @param {string} tex
 * @param {Typeset} typeset
 */
export function maths(tex, typeset) {
  const picture = /** @type {Element} */ (typeset(tex))
  for (const link of picture.querySelectorAll("a")) link.replaceWith(...link.childNodes)
  for (const part of picture.querySelectorAll("*")) {
    for (const {name, value} of [...part.attributes]) {
      if (name === "style" || name === "class" || /url\(|\\/i.test(value) || (name.endsWith("href") && value[0] !== "#")) part.removeAttribute(name)
    }
  }
  return h("div.maths", {role: "img", "aria-label": tex}, picture)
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
    tex && typeset && maths(tex, typeset),
    points && h("ul", {}, points.map((point) => h("li", {}, point))),
  )
}
