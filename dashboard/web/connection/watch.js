// Notices a lost connection, even one that drops its traffic in silence, and reloads once it can.

import {pause, serverAnswers, sleep} from "./probe.js"

// In seconds without a message.
const PING_AFTER = 4
const LOST_AFTER = 12
// A server that was only busy, or a network that is back, gets this long to speak before a reload.
const GRACE = {usual: 3, bulk: 90}

export class Watch {
  isLost = false
  /** A large message may hold up the others on a slow line. */
  awaitsBulk = false
  #quiet = 0
  #isClosed = false
  #isRetrying = false
  #show

  /**
   * @param {() => void} ping
   * @param {(isLost: boolean) => void} show
   */
  constructor(ping, show) {
    this.#show = show
    // Ticks are counted, since by the clock a laptop that has slept would seem to have lost it.
    setInterval(() => {
      this.#quiet += 1
      if (!this.#isClosed && this.#quiet >= PING_AFTER && this.#quiet % 2 === 0) ping()
      if (this.#quiet >= LOST_AFTER) this.#lose()
    }, 1000)
  }

  heard() {
    this.#quiet = 0
    if (this.isLost && !this.#isClosed) this.#show((this.isLost = false))
  }

  closed() {
    this.#isClosed = true
    this.#lose()
  }

  async #lose() {
    if (!this.isLost) this.#show((this.isLost = true))
    if (this.#isRetrying) return
    this.#isRetrying = true
    while (this.isLost) {
      await pause()
      if (!(await serverAnswers())) continue
      const grace = this.awaitsBulk ? GRACE.bulk : GRACE.usual
      for (let waited = 0; waited < grace && this.isLost && !this.#isClosed; waited++)
        await sleep(1)
      if (this.isLost && (await serverAnswers())) return location.reload()
    }
    this.#isRetrying = false
  }
}
