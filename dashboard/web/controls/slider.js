// A slider, with its value beside it.

/** @import {Option} from "../types.js" */
/** @import {Build} from "./controls.js" */
import {h, setAttribute, setText, subscripted} from "../dom.js"
import {nearest} from "../plots/axes.js"
import {tinted} from "../tints.js"
import {follow} from "../touch.js"
import {spelled, typedField} from "./typed.js"

const STEPS = 300

/**
 * @param {Option} option
 * @returns {{range: {min: number, max: number, step: number}, place: (value: number) => number, value: (place: number) => number}}
 */
function scaleOf({span: [low, high], log, whole, stops}) {
  if (stops) return {range: {min: 0, max: stops.length - 1, step: 1}, place: (value) => nearest(stops, value), value: (place) => stops[place]}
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
  const {key, meaning, unit, span, marks = []} = option
  const scale = scaleOf(option)
  const {min, max} = scale.range
  const typed = typedField(option, commands, option.log ? 4 : 6)
  const hint = h("span.hint")
  const input = h("input", {type: "range", ...scale.range, name: key, "aria-label": `${option.name} ${option.symbol}`.trim()})
  const move = () => {
    const value = Math.min(Math.max(scale.value(input.valueAsNumber), span[0]), span[1])
    typed.overwrite(value)
    commands.drag({[key]: value})
  }
  input.oninput = move
  input.onchange = input.onpointerup = () => commands.flush()
  // A browser's own slider jumps to a thumb that only meant to scroll, so this takes the touches.
  const cover = h("div.cover")
  /** @param {PointerEvent} event */
  const moveTo = ({clientX}) => {
    const {left, width} = input.getBoundingClientRect()
    input.valueAsNumber = min + ((max - min) * (clientX - left - 8)) / (width - 16)
    move()
  }
  follow(cover, {tap: (event) => (moveTo(event), commands.flush()), drag: moveTo, drop: () => commands.flush()})
  const ticks = marks.map((mark) => h("i", {style: `--at: ${(scale.place(mark) - min) / (max - min)}`}))
  const name = h("span.name", {}, h("span.symbol", {}, subscripted(option.symbol)), " ", tinted(option.name))
  const row = h("div.row", {}, name, typed.input, h("span.unit", {}, unit))
  return {
    element: h("div.control.slider", {}, row, h("div.track", {}, ticks, input, cover), h("div.meaning", {}, hint, meaning)),
    update(setting, page) {
      const value = typeof setting === "number" ? setting : (page.filters[key]?.frequency ?? page.values["filter.width"])
      typed.show(value)
      if (scale.value(input.valueAsNumber) !== value) input.valueAsNumber = scale.place(Number(value))
      setAttribute(input, "aria-valuetext", `${spelled(value)} ${unit}`)
      setText(hint, page.hints[key] ?? "")
    },
  }
}
