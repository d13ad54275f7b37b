// Notices a lost connection, even one that drops its traffic in silence, and reloads once it can.

import {pause, serverAnswers, sleep} from "./probe.js"

// In seconds without a message.
const PING_AFTER = 4
const LOST_AFTER = 12
// A server that was only busy, or a network that is back, has this long to speak before a reload.
const GRACE = {usual: 3, bulk: 90}

export class Watch {
  isLost = false
  /** A large message may hold up the others on a slow line. */
  awaitsBulk = false
  #quiet = 0
  #isClosed = false
  #isRetrying = false
  #canReload
  #show

  /**
   * @param {() => void} ping
   * @param {(isLost: boolean) => void} show
   * @param {(() => boolean) | null} awaitsKernel In a notebook, whether an answer is due. A kernel
   *   is left in peace otherwise, and its page is not ours to reload.
   */
  constructor(ping, show, awaitsKernel = null) {
    this.#show = show
    this.#canReload = !awaitsKernel
    // Ticks are counted, since by the clock a laptop that has slept would seem to have lost it.
    setInterval(() => {
      this.#quiet = awaitsKernel?.() === false ? 0 : this.#quiet + 1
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
    if (this.#isRetrying || !this.#canReload) return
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
