// TeX as pictures that can neither run code nor call on another host.

import {h} from "../dom.js"

/** @typedef {(tex: string, isDisplayed: boolean) => Node} Typeset */

/**
 * An equation on a line of its own, or what is wrong with its TeX.
 * @param {string} tex
 * @param {Typeset} typeset
 */
export function maths(tex, typeset) {
  const {picture, mistake} = drawn(tex, typeset, true)
  if (mistake)
    return h(
      "p.maths.mistake",
      {},
      `This equation has a TeX error (${mistake}): `,
      h("code", {}, tex),
    )
  return readAs(tex, h("div.maths", {role: "img"}, picture))
}

/**
 * Returns an element, named for screen readers by its TeX. `h` would drop that one's underscores.
 * @param {string} tex
 * @param {HTMLElement} element
 */
function readAs(tex, element) {
  element.setAttribute("aria-label", tex)
  return element
}

/**
 * Typesets the formulas within a text (page/prose.py) that are not typeset yet.
 * @param {HTMLElement} element
 * @param {() => Typeset | null} typesetter Until it has come, each keeps its room.
 */
export function typesetWithin(element, typesetter) {
  for (const place of element.querySelectorAll("[data-tex]")) {
    const [tex, typeset] = [place.getAttribute("data-tex") ?? "", typesetter()]
    if (typeset) place.replaceWith(inline(tex, typeset))
    else
      place.textContent ||= tex
        .replace(/\\(text|math[a-z]+|[td]?frac|left|right)\b|[{}^_]/g, "")
        .replace(/\\[a-z]+ ?/gi, "x")
  }
  return element
}

/**
 * @param {string} tex
 * @param {Typeset} typeset
 */
function inline(tex, typeset) {
  const {picture, mistake} = drawn(tex, typeset, false)
  if (mistake) return h("span.tex.mistake", {}, `TeX error (${mistake}): `, h("code", {}, tex))
  return readAs(tex, h("span.tex", {role: "img"}, picture))
}

/**
 * @param {string} tex
 * @param {Typeset} typeset
 * @param {boolean} isDisplayed
 */
function drawn(tex, typeset, isDisplayed) {
  // MathJax throws on a control character.
  const printable = tex.replace(/\p{Cc}/gu, " ")
  const picture = /** @type {Element} */ (typeset(printable, isDisplayed))
  const mistake = mistakeIn(picture)
  // TeX can ask for links and styles.
  for (const link of picture.querySelectorAll("a")) link.replaceWith(...link.childNodes)
  for (const part of picture.querySelectorAll("*")) {
    for (const {name, value} of [...part.attributes]) {
      if (
        name === "style" ||
        name === "class" ||
        /url\(|\\/i.test(value) ||
        (name.endsWith("href") && value[0] !== "#")
      )
        part.removeAttribute(name)
    }
  }
  return {picture, mistake}
}

/**
 * MathJax draws a mistake, and throws nothing. It spells an unknown command out in red.
 * @param {Element} picture
 */
function mistakeIn(picture) {
  const glyphs =
    picture.querySelector("[data-mml-node=mtext][fill=red]")?.querySelectorAll("[data-c]") ?? []
  const red = String.fromCodePoint(
    ...[...glyphs].map((glyph) => parseInt(glyph.getAttribute("data-c") ?? "", 16)),
  )
  return (
    picture.querySelector("[data-mjx-error]")?.getAttribute("data-mjx-error") ??
    (red.startsWith("\\") ? `Unknown command ${red}` : "")
  )
}
