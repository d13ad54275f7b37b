// The fields for the numbers of one level or arrow.

/** @import {SchemeTable} from "../../types.js" */
/** @import {Kind, Place} from "./edits.js" */
import {button, h} from "../../dom.js"
import {addSlider, endsOf, numberOrFormula, remove, rename, unusedChannel} from "./edits.js"

/**
 * Makes a change to a copy of the table, and sends that. It may return the place to select next.
 * @typedef {(change: (table: SchemeTable) => Place | null | void) => void} Edit
 */
/**
 * @typedef {object} NumberField
 * @property {string} label
 * @property {string} purpose What a slider for it is named after.
 * @property {(table: SchemeTable) => number | string} read
 * @property {(table: SchemeTable, value: number | string) => void} write
 */

/** @type {Record<string, string>} */
const LABELS = {
  rabi: "Rabi frequency",
  detuning: "Detuning",
  frequency: "Frequency",
  strength: "Strength",
  rate: "Rate",
}

/**
 * Returns the fields of a place, or none if the table no longer has it.
 * @param {SchemeTable} table
 * @param {Place} place
 * @param {Edit} edit
 */
export function fieldsFor(table, place, edit) {
  const [kind, which] = place
  const arrow = kind === "level" ? null : table[kind]?.[which]
  if (kind === "level" ? !Object.hasOwn(table.levels, which) : !arrow) return []
  const ends = arrow ? endsOf(arrow).join(arrow.between ? "–" : "→") : which
  const title = `${kind} ${ends}`
  const numbers = kind === "level" ? levelNumbers(which) : arrowNumbers(table, kind, which)
  return [
    kind === "level" ? nameField(which, edit) : h("b", {}, title),
    ...numbers.map((field) => numberField(table, field, title, edit)),
    ...(kind === "decay" ? channelFields(table, which, edit) : []),
    button("Remove", () => edit((changed) => (remove(changed, place), null))),
  ]
}

/**
 * @param {string} name
 * @returns {NumberField[]}
 */
function levelNumbers(name) {
  const own = (/** @type {SchemeTable} */ {dephasing = []}) =>
    dephasing.find(({level}) => level === name)
  return [
    {
      label: "Energy",
      purpose: "energy",
      read: ({levels}) => levels[name],
      write: ({levels}, value) => (levels[name] = value),
    },
    {
      label: "Dephasing",
      purpose: "dephasing",
      read: (table) => own(table)?.rate ?? 0,
      write(table, rate) {
        const others = (table.dephasing ?? []).filter((one) => one !== own(table))
        table.dephasing = rate ? [...others, {level: name, rate}] : others
      },
    },
  ]
}

/**
 * @param {SchemeTable} table
 * @param {Kind} kind
 * @param {number} n
 * @returns {NumberField[]}
 */
function arrowNumbers(table, kind, n) {
  const arrowIn = (/** @type {SchemeTable} */ one) => one[kind]?.[n] ?? {}
  const tuning = "frequency" in arrowIn(table) ? "frequency" : "detuning"
  const keys = {laser: ["rabi", tuning], coupling: ["strength"], decay: ["rate"], pump: ["rate"]}
  return keys[kind].map((key) => ({
    label: LABELS[key],
    purpose: key === "rate" ? kind : key,
    read: (one) => arrowIn(one)[key] ?? 0,
    write: (one, value) => (arrowIn(one)[key] = value),
  }))
}

/**
 * Returns a field that takes a number or a formula, with the button that gives it a slider.
 * @param {SchemeTable} table
 * @param {NumberField} field
 * @param {string} title Of the level or the arrow.
 * @param {Edit} edit
 */
function numberField(table, {label, purpose, read, write}, title, edit) {
  const written = read(table)
  const hasSlider = Object.hasOwn(table.parameters ?? {}, written)
  const input = textField(label, `${written}`, (text) =>
    edit((changed) => void write(changed, numberOrFormula(text))),
  )
  const toggle = () =>
    edit((changed) => {
      const [value, help] = [read(changed), `${label} of ${title}.`]
      const slider = changed.parameters?.[value]
      if (typeof value === "number") write(changed, addSlider(changed, purpose, value, help))
      else if (slider) write(changed, slider.default)
    })
  const canToggle = hasSlider || typeof written === "number"
  const about = {"aria-pressed": hasSlider, "aria-label": `Slider for ${label.toLowerCase()}`}
  return h("span.field", {}, input, canToggle && button("Slider", toggle, about))
}

/**
 * @param {string} name
 * @param {Edit} edit
 */
function nameField(name, edit) {
  return textField("Level", name, (text, input) =>
    edit((table) => {
      const wanted = text.trim().replaceAll(">", "⟩") // as the server will write it
      const isTaken = wanted !== name && Object.hasOwn(table.levels, wanted)
      input.setCustomValidity(isTaken ? "Another level has this name." : "")
      if (!input.reportValidity()) return
      rename(table, name, wanted)
      return ["level", wanted]
    }),
  )
}

/**
 * Returns the switch for whether a decay gives light, and if it does the field for its channel.
 * @param {SchemeTable} table
 * @param {number} n
 * @param {Edit} edit
 */
function channelFields(table, n, edit) {
  const {channel} = table.decay?.[n] ?? {}
  const choose = (/** @type {string} */ name) =>
    edit(({decay = []}) => void (decay[n].channel = name.trim() || undefined))
  const box = h("input", {type: "checkbox", checked: Boolean(channel), name: "Gives light"})
  box.onchange = () => choose(box.checked ? unusedChannel(table) : "")
  return [h("label", {}, box, "Gives light"), channel && textField("Channel", channel, choose)]
}

/**
 * @param {string} label
 * @param {string} value
 * @param {(text: string, input: HTMLInputElement) => void} onChange
 */
function textField(label, value, onChange) {
  const plain = {autocapitalize: "off", autocomplete: "off", spellcheck: false}
  const input = h("input", {type: "text", name: label, value, ...plain})
  input.onchange = () => onChange(input.value, input)
  return h("label", {}, label, input)
}
