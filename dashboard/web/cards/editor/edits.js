// The edits of a level scheme. Each changes a table, which has the keys of the scheme's file.

/** @import {SchemeTable} from "../../types.js" */

/** @typedef {"laser" | "decay" | "pump" | "coupling"} Kind */
/** @typedef {["level", string] | [Kind, number]} Place A level by its name, or an arrow. */
/** @typedef {Record<string, number>} Energies */

/** @type {Kind[]} */
export const KINDS = ["laser", "decay", "pump", "coupling"]
export const STRENGTH = {laser: "rabi", decay: "rate", pump: "rate", coupling: "strength"}

const NAMES = "gefhsabcdijkmnpqruvwxyz"
const FIRST_GAP = 20 // in decay rates
/** @type {Record<string, [string, string]>} A new slider's name and symbol, by what it is for. */
const SLIDERS = {
  rabi: ["rabi", "Ω"],
  detuning: ["detuning", "Δ"],
  frequency: ["frequency", "ω"],
  strength: ["coupling", "V"],
  energy: ["energy", "E"],
  decay: ["decay", "γ"],
  pump: ["pump", "P"],
  dephasing: ["dephasing", "γ_φ"],
}

/**
 * Returns an arrow's two levels, or a dephasing's one twice.
 * @param {Record<string, any>} arrow
 * @returns {string[]}
 */
export const endsOf = (arrow) =>
  arrow.between ?? [arrow.from ?? arrow.level, arrow.to ?? arrow.level]

/**
 * Adds a level above the others, and returns its name.
 * @param {SchemeTable} table
 * @param {Energies} energies
 */
export function addLevel(table, energies) {
  const [top, next] = Object.values(energies).sort((a, b) => b - a)
  // Not the last gap again, since two lines of one colour would look like one.
  const gap = 0.7 * (top - next) || FIRST_GAP * typicalRate(table)
  const name = [...NAMES].find((one) => !(one in table.levels)) ?? unused("n", table.levels)
  table.levels[name] = top === undefined ? 0 : top + Number(gap.toPrecision(2))
  return name
}

/**
 * Puts a level at an energy. A slider of its own goes along, and a formula gets the shift added.
 * @param {SchemeTable} table
 * @param {string} name
 * @param {number} energy
 * @param {number} before
 */
export function moveLevel(table, name, energy, before) {
  const written = table.levels[name]
  const slider = table.parameters?.[written]
  if (typeof written === "number") table.levels[name] = energy
  else if (slider) {
    slider.default = energy
    slider.span = [Math.min(slider.span[0], energy), Math.max(slider.span[1], energy)]
  } else {
    const shift = Number((energy - before).toPrecision(10))
    table.levels[name] = `${written} ${shift < 0 ? "-" : "+"} ${Math.abs(shift)}`
  }
}

/**
 * Adds an arrow between two levels, and returns its place. A decay leads down, and a pump up.
 * @param {SchemeTable} table
 * @param {Kind} kind
 * @param {string[]} ends
 * @param {Energies} energies
 * @returns {Place}
 */
export function addArrow(table, kind, ends, energies) {
  const [upper, lower] = [...ends].sort((a, b) => energies[b] - energies[a])
  const rate = typicalRate(table)
  const arrow = {
    laser: {between: [lower, upper], rabi: 2 * rate, detuning: 0},
    coupling: {between: [lower, upper], strength: rate},
    decay: {from: upper, to: lower, rate, channel: unusedChannel(table)},
    pump: {from: lower, to: upper, rate: rate / 2},
  }[kind]
  return [kind, (table[kind] ??= []).push(arrow) - 1]
}

/**
 * Returns a name for a channel that no decay has yet, since decays that share one interfere.
 * @param {SchemeTable} table
 */
export function unusedChannel(table) {
  return unused("light", Object.fromEntries((table.decay ?? []).map(({channel}) => [channel, 1])))
}

/**
 * Takes out an arrow, or a level with all its arrows.
 * @param {SchemeTable} table
 * @param {Place} place
 */
export function remove(table, [kind, which]) {
  if (kind !== "level") return void table[kind]?.splice(which, 1)
  delete table.levels[which]
  for (const one of /** @type {const} */ ([...KINDS, "dephasing"]))
    table[one] = (table[one] ?? []).filter((arrow) => !endsOf(arrow).includes(which))
}

/**
 * Gives a level another name, in its arrows too.
 * @param {SchemeTable} table
 * @param {string} old
 * @param {string} name
 */
export function rename(table, old, name) {
  const renamed = (/** @type {string} */ level) => (level === old ? name : level)
  table.levels = Object.fromEntries(Object.entries(table.levels).map(([k, x]) => [renamed(k), x]))
  for (const arrow of allArrows(table)) {
    if (arrow.between) arrow.between = arrow.between.map(renamed)
    for (const key of ["from", "to", "level"]) if (key in arrow) arrow[key] = renamed(arrow[key])
  }
}

/**
 * Declares a parameter that starts at a value, and returns its name.
 * @param {SchemeTable} table
 * @param {string} purpose One of the keys of SLIDERS.
 * @param {number} value
 * @param {string} help
 */
export function addSlider(table, purpose, value, help) {
  const [[stem, symbol], rate] = [SLIDERS[purpose], typicalRate(table)]
  const name = unused(stem, (table.parameters ??= {}))
  const isRate = ["decay", "pump", "dephasing"].includes(purpose)
  const isStrength = isRate || ["rabi", "strength"].includes(purpose)
  let scale = {span: [value - 15 * rate, value + 15 * rate], log: false}
  if (isStrength && value >= 0) scale = {span: [0, 10 * (value || rate)], log: false}
  if (isRate && value > 0) scale = {span: [value / 100, value * 20], log: true}
  const number = name.slice(stem.length)
  const own = number ? `${symbol}${symbol.includes("_") ? "" : "_"}${number}` : symbol
  table.parameters[name] = {default: value, ...scale, symbol: own, help}
  return name
}

/**
 * Takes out the parameters that no number uses any longer.
 * @param {SchemeTable} table
 */
export function dropUnusedSliders(table) {
  const keys = ["rabi", "detuning", "frequency", "strength", "rate"]
  const numbers = allArrows(table).flatMap((arrow) => keys.map((key) => arrow[key]))
  const words = [...numbers, ...Object.values(table.levels)].join(" ").normalize("NFKC")
  const used = words.split(/[^\p{L}\p{N}_]+/u)
  for (const name of Object.keys(table.parameters ?? {}))
    if (!used.includes(name)) delete table.parameters?.[name]
}

/**
 * Returns what was typed as a number, even with a decimal comma, or else as the formula that it is.
 * @param {string} text
 */
export function numberOrFormula(text) {
  const plain = text.trim().replace("−", "-")
  const isNumber = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(plain)
  const mayBeThousands = /^[-+]?[1-9]\d{0,2},\d{3}$/.test(plain) // the server names the doubt
  const number = Number(plain.replace(",", "."))
  return isNumber && !mayBeThousands && Number.isFinite(number) ? number : plain
}

/** @param {SchemeTable} table */
function allArrows(table) {
  return /** @type {const} */ ([...KINDS, "dephasing"]).flatMap((kind) => table[kind] ?? [])
}

/**
 * Returns the scheme's first decay rate that is a plain number or a slider, or else 1.
 * @param {SchemeTable} table
 * @returns {number}
 */
export function typicalRate(table) {
  const rates = (table.decay ?? []).map(({rate}) => table.parameters?.[rate]?.default ?? rate)
  return rates.find((rate) => typeof rate === "number" && rate > 0) ?? 1
}

/**
 * Returns a stem, or that with the first number from 2 on that makes it no key of `taken`.
 * @param {string} stem
 * @param {object} taken
 */
function unused(stem, taken) {
  let count = 1
  while ((count > 1 ? `${stem}${count}` : stem) in taken) count++
  return count > 1 ? `${stem}${count}` : stem
}
