// Small tools for building the page.

/** @import {Labels, Look, Swatch} from "./types.js" */
/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Child | Child[]} Children */

/**
 * Children are nodes or plain text, so nothing passed here is ever read as HTML.
 * @template {keyof HTMLElementTagNameMap} Name
 * @param {Name | `${Name}.${string}`} tag With its classes, as "span.hint".
 * @param {Record<string, unknown>} properties
 * @param {...Children} children
 * @returns {HTMLElementTagNameMap[Name]}
 */
export function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".")
  const element = document.createElement(/** @type {Name} */ (name))
  element.classList.add(...classes)
  for (const [key, value] of Object.entries(properties)) {
    if (key in element) Object.assign(element, {[key]: value})
    else element.setAttribute(key, `${value}`)
  }
  element.append(...nodes(children.flat()))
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
 * Writing the same text again would still cost a layout.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text
}

/**
 * @param {Element} element
 * @param {string} attribute
 * @param {string | number | boolean} value
 */
export function setAttribute(element, attribute, value) {
  if (element.getAttribute(attribute) !== `${value}`) element.setAttribute(attribute, `${value}`)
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
  element.replaceChildren(...nodes([build(data)].flat()))
}

/** @param {Labels} labels */
export function optionsOf(labels) {
  return labels.map(([value, label]) => h("option", {value}, label))
}

/**
 * "ω_vib" has a subscript.
 * @param {string} text
 */
export function subscripted(text) {
  return text.split(/_(\p{L}+)/u).map((part, index) => (index % 2 ? h("sub", {}, part) : part))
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
