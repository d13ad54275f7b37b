// The commands on their way to the server.

/** @import {Commands, Page, Values} from "../types.js" */
/** @typedef {{command: string, arguments: unknown[]}} Command */

// A drag sends its newest value at a steady pace, so that the server always has the next state to
// solve while the browser paints. The more commands are unanswered, the slower: at the screen's
// own rate for cached frames, and so slowly behind a crowd that no queue can grow.
const PACES = [
  {unanswered: 12, pause: 300}, // ms between values
  {unanswered: 3, pause: 35},
  {unanswered: 0, pause: 15},
]

export const LATE = 1000 // ms with no answer to a command, after which the plots look behind

/** @implements {Commands} */
export class Wire {
  sent = 0
  answered = -1
  /** Whether commands from before a reload are still to be sent. */
  isRestoring = false
  /** @type {{number: number, time: number}[]} */
  #unanswered = []
  /** @type {(Command & {number: number})[]} */
  #unheard = []
  /** @type {Values} */
  #waiting = {}
  #stroke = 0 // all that one drag sends has the same number, and is undone as one
  #isPacing = false
  #transmit

  /** @param {(message: Command & {number: number}) => void} transmit */
  constructor(transmit) {
    this.#transmit = transmit
  }

  get busy() {
    return this.answered < this.sent || this.#unsent().length > 0 || this.isRestoring
  }

  get isLate() {
    return this.#unanswered.length > 0 && performance.now() - this.#unanswered[0].time >= LATE
  }

  /** All that the last page does not account for. */
  get pending() {
    return [...this.#unheard, ...this.#unsent()]
  }

  offers() {
    return true
  }

  /** @param {string} key */
  isAhead(key) {
    return this.pending.some((one) => one.command === "set" && key in Object(one.arguments[0]))
  }

  /** @param {string} command */
  isUnheard(command) {
    return this.pending.some((one) => one.command === command)
  }

  /**
   * @param {string} command
   * @param {...unknown} values
   */
  command(command, ...values) {
    this.flush()
    this.#send({command, arguments: values})
  }

  /** @param {Values} values */
  set(values) {
    this.flush()
    this.#send({command: "set", arguments: [values]})
  }

  /** @param {Values} values */
  drag(values) {
    Object.assign(this.#waiting, values)
    if (!this.#isPacing) this.#pace()
  }

  flush() {
    this.#sendWaiting()
    this.#stroke++
  }

  /** @param {Page} page */
  receive({heard, partly_answered: partlyAnswered, answered}) {
    this.answered = answered
    this.#unheard = this.#unheard.filter(({number}) => number > heard)
    this.#unanswered = this.#unanswered.filter(({number}) => number > partlyAnswered)
  }

  #unsent() {
    return Object.keys(this.#waiting).length
      ? [{command: "set", arguments: [this.#waiting, this.#stroke]}]
      : []
  }

  #sendWaiting() {
    const unsent = this.#unsent()
    this.#waiting = {}
    for (const command of unsent) this.#send(command)
  }

  #pace() {
    this.#isPacing = this.#unsent().length > 0
    const pause = PACES.find((pace) => this.#unanswered.length >= pace.unanswered)?.pause
    if (this.#isPacing) setTimeout(() => this.#pace(), pause)
    this.#sendWaiting()
  }

  /** @param {Command} command */
  #send(command) {
    const message = {...command, number: ++this.sent}
    this.#unheard.push(message)
    this.#unanswered.push({number: message.number, time: performance.now()})
    this.#transmit(message)
  }
}
