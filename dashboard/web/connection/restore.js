// Rebuilds the session after a reload, from what this tab has kept. The server need remember
// nothing.

/** @import {Page} from "../types.js" */
/** @import {Command, Wire} from "./wire.js" */
import {sendFile} from "../cards/data/upload.js"
import {keep, read} from "./storage.js"
import {deleteFile, deleteOldFiles, keptFile} from "./stored-file.js"

/**
 * @typedef {object} Kept
 * @property {string} search The query in the address, by which a reload is known.
 * @property {string} link
 * @property {{history: unknown, studies: unknown, data: Page["record:data"]}} record
 * @property {Command[]} commands Those that the server had not finished, or never heard.
 */

// A new page gives these by itself.
const NOT_REPEATED = ["ready", "previews", "typesetter", "upload", "restore"]
const PAUSE = 300 // ms between two notes, and after the address has been written

let apps = 0 // a served script may show several

export class Restorer {
  #name = `session ${apps++}`
  /** @type {Kept | null} What is being restored. It stays the note until the server has it. */
  #restoring
  /** @type {Command[]} From before the reload. Each may depend on the result of the one before. */
  #backlog = []
  #isSending = false
  #restoredBy = Infinity // the number of the command
  /** @type {string[]} */
  #files = []
  #timer = 0
  #wire
  #page

  /**
   * @param {Wire} wire
   * @param {Page} page The live one, which the server's messages change in place.
   * @param {boolean} ownsPage Otherwise the address is the same for every state.
   */
  constructor(wire, page, ownsPage) {
    this.#wire = wire
    this.#page = page
    /** @type {Kept | null} */
    const kept = read(this.#name)
    const isReturn = kept?.search === location.search && (ownsPage || !isNewVisit())
    this.#restoring = isReturn ? kept : null
    if (this.#restoring) {
      const {link, record, commands} = this.#restoring
      this.#backlog = [{command: "restore", arguments: [link, record]}, ...commands]
    }
    if (!isReturn) filesIn(kept?.record.data).forEach(deleteFile)
    deleteOldFiles()
    wire.isRestoring = isReturn
    window.addEventListener("pagehide", () => this.#note())
  }

  /** Takes note of a new page, and sends the backlog's next, if that is due. */
  follow() {
    const page = this.#page
    if (page.heard >= this.#restoredBy) this.#restoring = null
    if (!this.#isSending && this.#backlog.length && this.#isNextDue()) this.#sendNext()
    this.#wire.isRestoring = this.#backlog.length > 0
    const files = filesIn(page["record:data"])
    this.#files.filter((file) => !files.includes(file)).forEach(deleteFile)
    this.#files = files
    this.noteSoon()
  }

  /** Writes the note after a pause, since a phone may drop a tab with no "pagehide". */
  noteSoon() {
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#note(), PAUSE)
  }

  /**
   * Sends the backlog's first command after any file that it needs, and all settings that follow.
   */
  async #sendNext() {
    this.#isSending = true
    const [{command, arguments: values}] = this.#backlog
    const file = command === "restore" ? this.#restoring?.record.data?.file : null
    const id = ["open-file", "earlier-data"].includes(command) ? `${values.at(-1)}` : file
    if (id) sendFile(this.#wire, await keptFile(id))
    do {
      const [next] = this.#backlog.splice(0, 1)
      this.#wire.command(next.command, ...next.arguments)
      if (next.command === "restore") this.#restoredBy = this.#wire.sent
    } while (command === "set" && this.#backlog[0]?.command === "set")
    this.#isSending = false
  }

  /** Returns whether the page has all that the backlog's first command may depend on. */
  #isNextDue() {
    const [page, {command, arguments: values}] = [this.#page, this.#backlog[0]]
    if (command === "restore") return true // before the visitor can change anything
    const plot = `${values[0]}`
    const [, study] = plot.match(/^(\w+)-/) ?? [] // its plots are named as "sweep-spectrum"
    const awaitsPlot = page.studies[study]?.running && !page.figures.includes(plot)
    return page.answered >= this.#wire.sent && !page.is_busy_with_data && !awaitsPlot
  }

  #note() {
    const page = this.#page
    const unheard = [...this.#wire.pending, ...this.#backlog]
    const commands = unheard.filter(({command}) => !NOT_REPEATED.includes(command))
    const {link, record} = this.#restoring ?? {
      link: page.link,
      record: {
        history: page["record:history"],
        studies: page["record:studies"],
        data: page["record:data"],
      },
    }
    commands.unshift(...page["record:unfinished"])
    keep(this.#name, {search: location.search, link, record, commands})
  }
}

/**
 * Returns the ids of the files that a session's record needs.
 * @param {Page["record:data"] | undefined} record
 */
function filesIn(record) {
  return [record?.file, record?.earlier?.file].filter((file) => file != null)
}

/** Returns whether the address was typed or followed, and not reloaded or gone back to. */
function isNewVisit() {
  const [entry] = performance.getEntriesByType("navigation")
  return /** @type {PerformanceNavigationTiming | undefined} */ (entry)?.type === "navigate"
}
