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
 * An equation, or what is wrong with its TeX.
 * @param {string} tex
 * @param {Typeset} typeset
 */
export function maths(tex, typeset) {
  const picture = /** @type {Element} */ (typeset(tex))
  const mistake = mistakeIn(picture)
  if (mistake) return h("p.maths.mistake", {}, `This equation has a TeX error (${mistake}): `, h("code", {}, tex))
  // TeX can ask for links and styles, which could run code or call on another host.
  for (const link of picture.querySelectorAll("a")) link.replaceWith(...link.childNodes)
  for (const part of picture.querySelectorAll("*")) {
    for (const {name, value} of [...part.attributes]) {
      if (name === "style" || name === "class" || /url\(|\\/i.test(value) || (name.endsWith("href") && value[0] !== "#")) part.removeAttribute(name)
    }
  }
  return h("div.maths", {role: "img", "aria-label": tex}, picture)
}

/**
 * MathJax draws a mistake, and throws nothing. It spells an unknown command out in red.
 * @param {Element} picture
 */
function mistakeIn(picture) {
  const glyphs = picture.querySelector("[data-mml-node=mtext][fill=red]")?.querySelectorAll("[data-c]") ?? []
  const red = String.fromCodePoint(...[...glyphs].map((glyph) => parseInt(glyph.getAttribute("data-c") ?? "", 16)))
  return picture.querySelector("[data-mjx-error]")?.getAttribute("data-mjx-error") ?? (red.startsWith("\\") ? `Unknown command ${red}` : "")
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
