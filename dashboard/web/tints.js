// A word has the colour of what it names on the plots.

import {h} from "./dom.js"

const NAMES = "(?:filter|counter) [123]|(?:anti)?(?:bunched|bunching|correlated)|I[012]"
const COLOURS = "blue|red|green|purple"

/** @type {Record<string, string>} */
const ROLES = {
  blue: "filter1",
  red: "filter2",
  green: "antibunched",
  purple: "bunched",
  anticorrelated: "antibunched",
  correlated: "bunched",
}

/**
 * Returns the role in the look whose colour a word takes.
 * @param {string} word
 */
function roleOf(word) {
  if (word.includes(" ")) return `filter${word.at(-1)}`
  return ROLES[word] ?? word.replace(/ing$/, "ed")
}

/**
 * @param {string} text
 * @param {boolean} withColours Whether the names of colours mean those of the plots.
 */
export function tinted(text, withColours = false) {
  const parts = text.split(
    RegExp(String.raw`\b(${NAMES}${withColours ? `|${COLOURS}` : ""})\b`, "i"),
  )
  return parts.map((part, n) =>
    n % 2 ? h("span.tint", {style: `color: var(--${roleOf(part.toLowerCase())})`}, part) : part,
  )
}

/**
 * @param {HTMLElement} element
 * @param {boolean} withColours
 */
export function tintAll(element, withColours) {
  const [walker, texts] = [
    document.createTreeWalker(element, NodeFilter.SHOW_TEXT),
    /** @type {Text[]} */ ([]),
  ]
  while (walker.nextNode()) texts.push(/** @type {Text} */ (walker.currentNode))
  for (const text of texts) text.replaceWith(...tinted(text.data, withColours))
  return element
}
