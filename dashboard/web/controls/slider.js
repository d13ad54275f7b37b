// A slider, with its value beside it.

/** @import {Build} from "./controls.js" */
import {button, h, setAttribute, setText, showIf, subscripted} from "../dom.js"
import {tinted} from "../tints.js"
import {follow} from "../touch.js"
import {NONE, sliderScale, spelled} from "./numbers.js"
import {previewCurve} from "./previews.js"
import {typedField} from "./typed.js"

/** @type {Build} */
export function slider(option, commands) {
  const {key, meaning, unit, span, marks = []} = option
  const scale = sliderScale(option)
  const {min, max} = scale.range
  const typed = typedField(option, commands, option.log ? 4 : 6)
  const hint = h("span.hint")
  const input = h("input", {
    type: "range",
    ...scale.range,
    name: key,
    "aria-label": `${option.name} ${option.symbol}`.trim(),
  })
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
    input.focus({preventScroll: true}) // which brings its Play button
    input.valueAsNumber = min + ((max - min) * (clientX - left - 8)) / (width - 16)
    move()
  }
  follow(cover, {
    tap: (event) => (moveTo(event), commands.flush()),
    drag: moveTo,
    drop: () => commands.flush(),
  })
  const ticks = marks.map((mark) =>
    h("i", {style: `--at: ${(scale.place(mark) - min) / (max - min)}`}),
  )
  const name = h(
    "span.name",
    {},
    h("span.symbol", {}, subscripted(option.symbol)),
    " ",
    tinted(option.name),
  )
  const preview = previewCurve(key, (value) => (scale.place(value) - min) / (max - min))
  const title = `Play: run ${option.symbol} back and forth, until you touch anything`
  // A link can ask for Play, and so the button can be pressed in before anything has moved.
  const toggle = () =>
    commands.set({"view.play": play.getAttribute("aria-pressed") === "true" ? NONE : key})
  const play = button("▶\ufe0e", toggle, {
    className: "play",
    title,
    "aria-label": `Play ${option.symbol}`,
  })
  const row = h("div.row", {}, name, typed.input, h("span.unit", {}, unit))
  const track = h("div.track", {}, preview.element, ticks, input, cover)
  return {
    element: h(
      "div.control.slider",
      {},
      row,
      h("div.row.lower", {}, track, play),
      h("div.meaning", {}, hint, meaning),
    ),
    update(setting, page) {
      const value =
        typeof setting === "number"
          ? setting
          : (page.filters[key]?.frequency ?? page.values["filter.width"])
      typed.show(value)
      if (scale.value(input.valueAsNumber) !== value)
        input.valueAsNumber = scale.place(Number(value))
      setAttribute(input, "aria-valuetext", `${spelled(value)} ${unit}`)
      setText(hint, page.hints[key] ?? "")
      showIf(play, commands.offers("view.play") && page.form.playable.includes(key))
      setAttribute(play, "aria-pressed", page.values["view.play"] === key)
    },
    preview: preview.update,
  }
}
