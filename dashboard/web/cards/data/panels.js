// The words beside a measured histogram: its file, how that was read, and its fit.

/** @import {Around, Commands, FitResult, Labels, Measurement} from "../../types.js" */
import {button, fill, h, optionsOf, setText, showIf} from "../../dom.js"
import {goBack, upload} from "./upload.js"

/**
 * @typedef {object} Panel
 * @property {HTMLElement} element
 * @property {(own: Measurement, hasPoints: boolean, around: Around) => void} update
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
    "Drop a histogram or time tags here, of up to 5 MB: text, .phu, .ptu, .sdt, .mat or .npy.",
  )
  const name = h("b.file")
  const remove = button("Remove", () => commands.command("forget-data"))
  const choose = button("Choose a file", () => input.click())
  const [examples, back] = [h("div.row"), h("div.row")]
  return {
    element: h(
      "div.source",
      {},
      invitation,
      name,
      h("div.row", {}, choose, remove, input),
      back,
      examples,
    ),
    update(own, _, {earlier}) {
      showIf(back, earlier)
      fill(back, earlier && [earlier.name, earlier.file ?? ""], (was) =>
        was ? button(`Back to the fit of ${was[0]}`, () => goBack(commands, was[1])) : null,
      )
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
    [" of tags, as 1, 2", h("input.typed", {name: "channels", autocomplete: "off"})],
    [" delay of tags, in ns", h("input.typed", {name: "longest", autocomplete: "off"})],
  ]
  const inputs = fields.map(([, input]) => input)
  for (const input of inputs)
    input.onchange = () =>
      commands.command(
        "correct-data",
        Object.fromEntries(inputs.map(({name, value}) => [name, value])),
      )
  const rows = fields.map(([more, input]) => field(input, more))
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
  const exclude = h("input.typed", {name: "exclude", placeholder: "20 to 24", autocomplete: "off"})
  const zero = h("input.typed", {name: "zero", placeholder: "as found", autocomplete: "off"})
  const primary = {className: "primary"}
  const fit = () => commands.command("fit", chosen(), inView.checked, exclude.value)
  const fitComb = () => commands.command("fit-comb", inView.checked, zero.value)
  const [start, startComb] = [button("Fit", fit, primary), button("Fit the comb", fitComb, primary)]
  const cancel = button("Cancel", () => commands.command("cancel-fit"))
  const [result, assumptions] = [h("div.result", {role: "status"}), h("p.meaning")]
  const choice = h("fieldset", {}, h("legend", {}, "Fit zero delay, the plateau, and"), boxes)
  const [leftOut, centre] = [field(exclude, " delays, in ns"), field(zero, ": its peak, in ns")]
  const zoomed = h("label.row.control", {}, inView, "only the delays in view")
  const element = h(
    "div.fitting",
    {},
    assumptions,
    choice,
    h("div.row", {}, start, startComb, cancel, zoomed),
    result,
    leftOut,
    centre,
  )
  return {
    element,
    update(own, hasPoints) {
      showIf(element, hasPoints)
      showIf(start, !own.activity && !own.is_comb)
      showIf(startComb, !own.activity && own.is_comb)
      showIf(cancel, own.activity)
      showIf(choice, !own.is_comb)
      showIf(leftOut, !own.is_comb)
      showIf(centre, own.is_comb)
      setText(assumptions, own.assumptions)
      fill(boxes, [own.variables, own.usual], () =>
        own.variables.map(([value, label]) =>
          h(
            "label.row.control",
            {},
            h("input", {type: "checkbox", value, checked: own.usual.includes(value)}),
            label,
          ),
        ),
      )
      result.classList.toggle("idle", own.fit?.is_current === false)
      fill(result, own.fit, (found) => found && resultOf(found, commands))
    },
  }
}

/**
 * Returns a row with a field, under the name that cautions and refusals give it.
 * @param {HTMLInputElement | HTMLSelectElement} input
 * @param {string} more The words after that name.
 */
function field(input, more) {
  return h("label.row.field", {}, h("span.name", {}, h("code", {}, input.name), more), input)
}

/**
 * Returns a fit's cautions, any offer of another model, and its values.
 * @param {FitResult} fit
 * @param {Commands} commands
 */
function resultOf({rows, leading, cautions, offer, is_current: isCurrent}, commands) {
  const cells = rows.map(([label, value], n) =>
    h(n < leading ? "tr.leading" : "tr", {}, h("th", {}, label), h("td", {}, value)),
  )
  const other = () => commands.command("fit-other-model")
  return [
    !isCurrent && h("p", {}, "The sliders have moved since this fit."),
    ...cautions.map((caution) => h("p.caution", {}, caution)),
    offer && h("p.row", {}, `These data do fit ${offer}.`, button(`Fit ${offer}`, other)),
    cells.length ? h("table", {}, cells) : h("p", {}, "The curve is still the sliders' own."),
  ]
}
