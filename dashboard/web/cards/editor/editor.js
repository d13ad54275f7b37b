// The editor of a level scheme. Each edit is made here, and the whole table goes to the server.

/** @import {Around, Commands, SchemeData, Values, View} from "../../types.js" */
/** @import {Kind, Place} from "./edits.js" */
/** @import {Edit} from "./fields.js" */
import {button, fill, h, setAttribute, setText, showIf} from "../../dom.js"
import {menu} from "../../menu.js"
import {Board} from "./board.js"
import {KINDS, addArrow, addLevel, dropUnusedSliders, moveLevel, remove} from "./edits.js"
import {fieldsFor} from "./fields.js"

const LARGEST = 2 ** 16 // bytes of a scheme's file. One more is sent, which the server refuses.

/**
 * Has the session open a scheme's file.
 * @param {Commands} commands
 * @param {File | undefined} file
 */
export async function openScheme(commands, file) {
  if (!file) return
  const content = await file
    .slice(0, LARGEST + 1)
    .arrayBuffer()
    .catch(() => [])
  const letters = Array.from(new Uint8Array(content), (byte) => String.fromCharCode(byte))
  commands.command("open-scheme", file.name, btoa(letters.join("")))
}

/** @implements {View} */
export class Editor {
  /** @type {Kind} That of the next arrow. */
  #kind = "decay"
  #kinds = KINDS.map((kind) =>
    button(`${kind[0].toUpperCase()}${kind.slice(1)}`, () => this.#choose(kind), {className: kind}),
  )
  #fields = h("div.fields")
  #hint = h("p.status")
  #mistakes = h("div.mistakes", {role: "status"})
  /** @type {SchemeData | null} The server's, with any edits that it has not answered yet. */
  #data = null
  /** @type {Values} */
  #values = {}
  /** @type {Place | null} */
  #selected = null
  #fieldsShown = ""
  #board
  #commands

  /** @param {Commands | null} commands With none, as in a file, it only shows the scheme. */
  constructor(commands) {
    this.#commands = commands
    this.#board = new Board(
      commands && {
        select: (place) => this.#select(`${place}` === `${this.#selected}` ? null : place),
        link: (...ends) => this.#edit((table) => addArrow(table, this.#kind, ends, this.#energies)),
        move: (name, energy) =>
          this.#edit((table) => void moveLevel(table, name, energy, this.#energies[name])),
        remove: (place) => this.#edit((table) => (remove(table, place), null)),
        onStart: () => this.#refresh(),
      },
    )
    const add = button("Add level", () => this.#edit((x) => ["level", addLevel(x, this.#energies)]))
    const kinds = h("div.kinds", {role: "group", "aria-label": "The next arrow"}, this.#kinds)
    const bar = commands && h("div.row.bar", {}, add, kinds)
    const below = [this.#fields, this.#hint, this.#mistakes]
    this.element = h("div.editor", {}, bar, this.#board.element, h("div.below", {}, below))
    this.tools = commands ? [this.#fileMenu(commands)] : []
  }

  /**
   * @param {unknown} _text
   * @param {SchemeData} data
   * @param {Around} around
   */
  show(_text, data, {values}) {
    this.#values = values
    if (!this.#data || !this.#commands?.isUnheard("scheme")) this.#data = data
    this.#refresh()
  }

  get #energies() {
    return this.#data?.energies ?? {}
  }

  /** @type {Edit} */
  #edit = (change) => {
    if (!this.#data) return
    const table = structuredClone(this.#data.table)
    // The new scheme starts at its defaults, so those become what the sliders stand at.
    for (const [name, slider] of Object.entries(table.parameters ?? {}))
      slider.default = Number(this.#values[name] ?? slider.default)
    const place = change(table)
    if (place !== undefined) this.#selected = place
    dropUnusedSliders(table)
    const energies = Object.entries(table.levels).map(([name, written]) => [
      name,
      typeof written === "number" ? written : (this.#energies[name] ?? 0),
    ])
    this.#values = {}
    this.#data = {...this.#data, table, energies: Object.fromEntries(energies), mistakes: []}
    this.#commands?.command("scheme", JSON.stringify(table))
    // Later, since the field that has just changed may be about to lose the focus to a press.
    setTimeout(() => this.#refresh())
  }

  /** @param {Kind} kind */
  #choose(kind) {
    this.#kind = kind
    this.#select(null)
  }

  /** @param {Place | null} place */
  #select(place) {
    this.#selected = place
    this.#refresh()
    if (place) this.#fields.scrollIntoView({block: "nearest"}) // on a phone they are out of sight
  }

  #refresh() {
    if (!this.#data) return
    const {table, mistakes} = this.#data
    this.#board.show(this.#data, this.#selected)
    KINDS.forEach((kind, n) => setAttribute(this.#kinds[n], "aria-pressed", kind === this.#kind))
    const wanted = JSON.stringify([table, this.#selected])
    if (wanted !== this.#fieldsShown) this.#showFields(this.#data)
    this.#fieldsShown = wanted
    showIf(this.#fields, this.#fields.children.length)
    showIf(this.#hint, !this.#fields.children.length || this.#board.start)
    setText(this.#hint, this.#hintText())
    fill(this.#mistakes, mistakes, () => mistakes.map(({text}) => h("p.caution", {}, text)))
  }

  /**
   * Builds the fields anew. The one in use keeps the focus, and whatever is being typed in it.
   * @param {SchemeData} data
   */
  #showFields({table}) {
    const controls = () => [...this.#fields.querySelectorAll("input, button")]
    const old = controls().find((one) => one.matches(":focus"))
    const place = old ? controls().indexOf(old) : -1
    const isTyping = old instanceof HTMLInputElement && old.dataset.isTyping
    if (old instanceof HTMLInputElement) old.onchange = null // which losing the focus would call
    const fields = this.#selected ? fieldsFor(table, this.#selected, this.#edit) : []
    this.#fields.replaceChildren(...fields.filter(Boolean))
    for (const input of this.#fields.querySelectorAll("input")) {
      input.addEventListener("input", () => (input.dataset.isTyping = "yes"))
      input.addEventListener("change", () => delete input.dataset.isTyping)
    }
    const same = controls()[place]
    if (same instanceof HTMLElement) same.focus()
    if (isTyping && same instanceof HTMLInputElement) same.value = old.value
  }

  #hintText() {
    const {start} = this.#board
    if (!this.#commands) return "Only the app can change a scheme."
    if (start) return `Now press the line at which the ${this.#kind} from ${start} ends.`
    const rest = "Drag a name to move its level. Press a name or an arrow for its numbers."
    return `Drag from line to line for a ${this.#kind}. ${rest}`
  }

  /** @param {Commands} commands */
  #fileMenu(commands) {
    const chooser = h("input", {type: "file", accept: ".toml,.txt", hidden: true})
    chooser.onchange = () =>
      openScheme(commands, chooser.files?.[0]).then(() => (chooser.value = ""))
    const afresh = () => commands.command("scheme", JSON.stringify({format: 1, levels: {g: 0}}))
    return menu(
      "File",
      "Download this scheme, open another, or start afresh",
      button("Download (TOML)", () => commands.command("scheme-file")),
      button("Open a file…", () => chooser.click()),
      button("Start afresh", afresh),
      chooser,
    )
  }
}
