// Small tools for building the page.

/** @import {Labels, Look, Swatch} from "./types.js" */
import {splitAtSubscripts, withoutMarkup} from "./subscripts.js"

const VERBATIM = "code, pre, textarea, style, script, svg *"
const PROSE_ATTRIBUTES = ["title", "aria-label", "aria-valuetext"] // which can hold no markup

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Child | Child[]} Children */

/**
 * Returns a new element. Children are nodes or plain text, so nothing is ever read as HTML.
 * @template {keyof HTMLElementTagNameMap} Name
 * @param {Name | `${Name}.${string}`} tag With its classes, as "span.hint".
 * @param {Record<string, unknown>} properties
 * @param {...Children} children
 * @returns {HTMLElementTagNameMap[Name]}
 */
export function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".")
  const element = document.createElement(/** @type {Name} */ (name))
  if (classes.length) element.classList.add(...classes)
  for (const [key, value] of Object.entries(properties)) {
    if (key in element && !PROSE_ATTRIBUTES.includes(key)) Object.assign(element, {[key]: value})
    else setAttribute(element, key, `${value}`)
  }
  element.append(...nodesFor(element, children.flat()))
  return element
}

/**
 * @template {keyof SVGElementTagNameMap} Name
 * @param {Name} name
 * @param {Record<string, string | number>} attributes
 * @param {...Children} children
 */
export function svg(name, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name)
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, `${value}`)
  element.append(...nodes(children.flat()))
  return element
}

/**
 * Returns the children of an HTML element, with a symbol such as "ω_u" set with its subscript.
 * @param {Element} element
 * @param {Child[]} children
 */
function nodesFor(element, children) {
  return nodes(children).map((child) => {
    if (child instanceof Node || !child.includes("_") || element.matches(VERBATIM)) return child
    if (element.matches("option")) return withoutMarkup(child)
    // One span keeps the pieces together in a parent that lays out its children.
    const whole = document.createElement("span")
    whole.append(...splitAtSubscripts(child).map((x, n) => (n % 2 ? h("sub", {}, x) : x)))
    return whole.children.length ? whole : child
  })
}

/** @param {Child[]} children */
function nodes(children) {
  return children
    .filter((child) => child != null && child !== false && child !== "")
    .map((child) => (child instanceof Node ? child : `${child}`))
}

/**
 * @param {Children} label
 * @param {() => unknown} onclick
 * @param {Record<string, unknown>} properties
 */
export function button(label, onclick, properties = {}) {
  return h("button", {type: "button", onclick, ...properties}, label)
}

/**
 * Gives an element a text, unless it has that one: writing it again would cost a layout.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent === text) filledWith.delete(element)
  else if (text.includes("_")) fill(element, text, () => text)
  else {
    filledWith.delete(element)
    element.textContent = text
  }
}

/**
 * Gives an element an attribute, unless it has that one. A subscript in prose loses its underscore.
 * @param {Element} element
 * @param {string} attribute
 * @param {string | number | boolean} value
 */
export function setAttribute(element, attribute, value) {
  const text = PROSE_ATTRIBUTES.includes(attribute) ? withoutMarkup(`${value}`) : `${value}`
  if (element.getAttribute(attribute) !== text) element.setAttribute(attribute, text)
}

/**
 * @param {Element} element
 * @param {unknown} isShown
 */
export function showIf(element, isShown) {
  element.toggleAttribute("hidden", !isShown)
}

/** @type {WeakMap<Element, string>} */
const filledWith = new WeakMap()

/**
 * Rebuilds an element's children only when the data behind them has changed.
 * @template Data
 * @param {Element} element
 * @param {Data} data
 * @param {(data: Data) => Children} build
 */
export function fill(element, data, build) {
  const key = JSON.stringify(data)
  if (filledWith.get(element) === key) return
  filledWith.set(element, key)
  element.replaceChildren(...nodesFor(element, [build(data)].flat()))
}

/** @param {Labels} labels */
export function optionsOf(labels) {
  return labels.map(([value, label]) => h("option", {value}, label))
}

/**
 * Returns a symbol with its subscript, even if that follows a whole word, as in "Gamma_x".
 * @param {string} symbol
 */
export function subscripted(symbol) {
  return symbol.split(/_(\p{L}+)/u).map((part, index) => (index % 2 ? h("sub", {}, part) : part))
}

/**
 * @param {HTMLElement} root
 * @param {Look} look
 */
export function wear(root, look) {
  for (const [role, value] of Object.entries(look)) root.style.setProperty(`--${role}`, value)
}

/** @param {Swatch} entry */
export function swatch({colour, dash, path}) {
  const sample = svg("path", {
    d: path,
    "stroke-dasharray": dash.join(" "),
    style: `stroke: var(--${colour})`,
  })
  return svg("svg", {viewBox: "0 0 22 10", class: "swatch"}, sample)
}
