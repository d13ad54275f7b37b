// A slider, with its value beside it.

/** @import {Option} from "../types.js" */
/** @import {Build} from "./controls.js" */
import {h, setAttribute, setText, subscripted} from "../dom.js"
import {spelled, typedField} from "./typed.js"

const STEPS = 300

/**
 * @param {Option} option
 * @returns {{range: object, place: (value: number) => number, value: (place: number) => number}}
 */
function scaleOf({span: [low, high], log, whole}) {
  if (log) {
    const decades = Math.log10(high / low)
    return {
      range: {min: 0, max: STEPS, step: 1},
      place: (value) => (STEPS * Math.log10(value / low)) / decades,
      value: (place) => +(low * 10 ** ((decades * place) / STEPS)).toPrecision(3),
    }
  }
  const rough = (high - low) / STEPS
  const power = 10 ** Math.floor(Math.log10(rough))
  const step = whole ? 1 : power * (rough >= 5 * power ? 5 : 1)
  return {range: {min: low, max: high, step}, place: (value) => value, value: (place) => place}
}

/** @type {Build} */
export function slider(option, commands) {
  const {key, meaning, unit, span} = option
  const scale = scaleOf(option)
  const typed = typedField(option, commands, option.log ? 4 : 6)
  const hint = h("span.hint")
  const input = h("input", {type: "range", ...scale.range, name: key, "aria-label": option.symbol})
  input.oninput = () => {
    const value = Math.min(Math.max(scale.value(input.valueAsNumber), span[0]), span[1])
    typed.show(value)
    commands.drag(key, value)
  }
  input.onchange = () => commands.flush()
  const name = h("span.symbol", {}, subscripted(option.symbol))
  const row = h("div.row", {}, name, hint, typed.input, h("span.unit", {}, unit))
  return {
    element: h("div.control.slider", {}, row, input, h("div.meaning", {}, meaning)),
    update(value, page) {
      typed.show(value)
      if (scale.value(input.valueAsNumber) !== value) input.valueAsNumber = scale.place(Number(value))
      setAttribute(input, "aria-valuetext", `${spelled(value)} ${unit}`)
      setText(hint, page.hints[key] ?? "")
    },
  }
}
