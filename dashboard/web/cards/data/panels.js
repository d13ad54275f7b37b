// The words beside a measured histogram: its file, how that was read, and its fit.

/** @import {Commands, Labels, Measurement} from "../../types.js" */
import {button, fill, h, optionsOf, setText, showIf} from "../../dom.js"
import {upload} from "./upload.js"

/**
 * @typedef {object} Panel
 * @property {HTMLElement} element
 * @property {(own: Measurement, hasPoints: boolean) => void} update
 */

/** @type {Labels} */
const TIME_UNITS = [
  ["", "as in the file"],
  ["fs", "fs"],
  ["ps", "ps"],
  ["ns", "ns"],
  ["us", "µs"],
  ["ms", "ms"],
  ["s", "s"],
]
/** @type {Labels} */
const DECIMALS = [
  ["", "as in the file"],
  [".", "point: 1.5"],
  [",", "comma: 1,5"],
]

/**
 * @param {Commands} commands
 * @returns {Panel}
 */
export function filePanel(commands) {
  const input = h("input", {type: "file", hidden: true})
  input.onchange = () => upload(commands, input.files?.[0]).then(() => (input.value = ""))
  const invitation = h(
    "p",
    {},
    "Drop a text file of pairs against their delay here, of up to 5 MB.",
  )
  const name = h("b.file")
  const remove = button("Remove", () => commands.command("forget-data"))
  const choose = button("Choose a file", () => input.click())
  const examples = h("div.row")
  return {
    element: h(
      "div.source",
      {},
      invitation,
      name,
      h("div.row", {}, choose, remove, input),
      examples,
    ),
    update(own) {
      setText(name, own.name)
      choose.classList.toggle("primary", !own.name)
      for (const part of [name, remove]) showIf(part, own.name)
      for (const part of [invitation, examples]) showIf(part, !own.name)
      fill(examples, own.examples, (all) => [
        "Or try",
        ...all.map(([key, title]) => button(title, () => commands.command("example", key))),
      ])
    },
  }
}

/**
 * Each field has the name that a refusal gives it.
 * @param {Commands} commands
 * @returns {Panel}
 */
export function readingPanel(commands) {
  /** @type {[string, HTMLInputElement | HTMLSelectElement][]} */
  const fields = [
    ["", h("select", {name: "time_unit"}, optionsOf(TIME_UNITS))],
    [" in ns", h("input.typed", {name: "bin_width", inputMode: "decimal", autocomplete: "off"})],
    [": its number, or sum", h("input.typed", {name: "curve", autocomplete: "off"})],
    [" mark", h("select", {name: "decimal"}, optionsOf(DECIMALS))],
  ]
  const inputs = fields.map(([, input]) => input)
  for (const input of inputs)
    input.onchange = () =>
      commands.command(
        "correct-data",
        Object.fromEntries(inputs.map(({name, value}) => [name, value])),
      )
  const rows = fields.map(([more, input]) =>
    h("label.row", {}, h("span.name", {}, h("code", {}, input.name), more), input),
  )
  const notes = h("ul.meaning")
  const corrections = h("details", {}, h("summary", {}, "Correct how it was read"), rows)
  let known = ""
  return {
    element: h("div.reading", {}, notes, corrections),
    update(own, hasPoints) {
      fill(notes, own.notes, (all) => all.map((note) => h("li", {}, note)))
      showIf(corrections, own.name && !own.is_example)
      const now = JSON.stringify([own.name, own.corrections, own.problem])
      if (now === known || own.activity) return
      known = now
      for (const input of inputs) input.value = `${own.corrections[input.name] ?? ""}`
      if (own.problem && !hasPoints) corrections.open = true
    },
  }
}

/**
 * @param {Commands} commands
 * @returns {Panel}
 */
export function fitPanel(commands) {
  const boxes = h("div.variables")
  const inView = h("input", {type: "checkbox", name: "in-view"})
  const chosen = () =>
    [...boxes.querySelectorAll("input")].filter(({checked}) => checked).map(({value}) => value)
  const start = button("Fit", () => commands.command("fit", chosen(), inView.checked), {
    className: "primary",
  })
  const cancel = button("Cancel", () => commands.command("cancel-fit"))
  const result = h("div.result", {role: "status"})
  const choice = h("fieldset", {}, h("legend", {}, "Fit zero delay, the plateau, and"), boxes)
  const element = h(
    "div.fitting",
    {},
    choice,
    h("div.row", {}, start, cancel, h("label.row.control", {}, inView, "only the delays in view")),
    result,
  )
  return {
    element,
    update(own, hasPoints) {
      showIf(element, hasPoints)
      showIf(start, !own.activity)
      showIf(cancel, own.activity)
      fill(boxes, own.variables, (all) =>
        all.map(([value, label]) =>
          h(
            "label.row.control",
            {},
            h("input", {type: "checkbox", value, checked: own.usual.includes(value)}),
            label,
          ),
        ),
      )
      result.classList.toggle("idle", own.fit?.is_current === false)
      fill(
        result,
        own.fit,
        (fit) =>
          fit && [
            !fit.is_current && h("p", {}, "The sliders have moved since this fit."),
            ...fit.cautions.map((caution) => h("p.caution", {}, caution)),
            h(
              "table",
              {},
              fit.rows.map(([label, value]) => h("tr", {}, h("th", {}, label), h("td", {}, value))),
            ),
          ],
      )
    },
  }
}
