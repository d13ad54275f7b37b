// The controls that take one row.

/** @import {Build} from "./controls.js" */
import {fill, h, optionsOf, setAttribute, setText} from "../dom.js"
import {menu} from "../menu.js"
import {typedField} from "./typed.js"

/** @type {Build} */
export function number(option, commands) {
  const {input, show} = typedField(option, commands)
  const unit = option.unit && h("span.unit", {}, option.unit)
  return {
    element: h("label.control.row", {}, h("span.name", {}, option.symbol), input, unit),
    update(value, page) {
      show(value)
      setAttribute(input, "placeholder", page.hints[option.key] ?? "auto")
    },
  }
}

/**
 * Returns a filter's number on its colour, as the plots have it.
 * @param {string} n
 */
export function filterTag(n) {
  return h("span.tag", {style: `background: var(--filter${n})`}, n)
}

/** @type {Build} */
export function position(option, commands) {
  const {key} = option
  const n = key.replace(/\D/g, "")
  const typed = typedField(option, commands, 7)
  const title = `The line that filter ${n} follows`
  const lines = h("select", {title, "aria-label": title, name: `${key}.line`})
  /** @type {number | null} */
  let frequency = null
  lines.onchange = () => commands.set({[key]: lines.value || frequency})
  const meaning = h("p")
  const name = menu([filterTag(n), option.symbol], `What filter ${n} sits on`, meaning)
  name.classList.add("name")
  return {
    element: h(
      "div.control.row.position",
      {},
      name,
      lines,
      typed.input,
      h("span.unit", {}, option.unit),
    ),
    update(value, page) {
      const filter = page.filters[key] ?? {frequency: null, lines: [], follows: "", meaning: ""}
      const isFree = typeof value === "number"
      frequency = isFree ? value : filter.frequency
      typed.show(frequency)
      fill(lines, filter.lines, () => optionsOf([["", "free"], ...filter.lines]))
      setText(
        meaning,
        filter.meaning ? `It follows the line ${filter.meaning}` : "It stays at one frequency.",
      )
      lines.value = isFree ? "" : filter.follows
    },
  }
}

/** @type {Build} */
export function choice({key, symbol, meaning, choices}, commands) {
  const select = h("select", {title: meaning, name: key, "aria-label": symbol}, optionsOf(choices))
  select.onchange = () => commands.set({[key]: select.value})
  const hint = h("span.meaning")
  return {
    element: h("label.control.row.choice", {}, h("span.name", {}, symbol), select, hint),
    update(value, page) {
      setText(hint, page.hints[key] ?? "")
      if (select.value !== `${value}`) select.value = `${value}`
    },
  }
}

/** @type {Build} */
export function checkbox({key, symbol, meaning}, commands) {
  const box = h("input", {type: "checkbox", name: key})
  box.onchange = () => commands.set({[key]: box.checked})
  return {
    element: h("label.control.row", {title: meaning}, box, symbol),
    update: (value) => (box.checked = Boolean(value)),
  }
}
