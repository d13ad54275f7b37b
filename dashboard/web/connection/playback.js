// A slider that runs back and forth by itself, while the setting view.play names it.

/** @import {Page} from "../types.js" */
/** @import {Wire} from "./wire.js" */
import {NONE, playedValues, sliderOf} from "../controls/numbers.js"

const FRAMES_A_SECOND = 25
const SHORTEST_PASS = 4 // seconds

/**
 * The first pass asks the server for each value in turn, and keeps each page. Later passes show
 * those pages, and so need no server. All of it is one stroke of the wire, and one step of Undo.
 */
export class Playback {
  /** @type {Page | null} The kept page that is on the screen, if there is one. */
  page = null
  /** @type {{key: string, values: number[], pages: Page[], index: number} | null} */
  #run = null
  #wire
  #draw

  /**
   * @param {Wire} wire
   * @param {() => void} draw
   */
  constructor(wire, draw) {
    this.#wire = wire
    this.#draw = draw
  }

  /** @param {Page} page The server's, which has just changed. */
  follow(page) {
    if (this.#wire.busy) return
    const key = `${page.values["view.play"]}`
    if (key !== this.#run?.key) this.#start(key, page)
    else if (this.#run.pages.length < this.#run.values.length) this.#record(this.#run, page)
  }

  /** Leaves the slider where it is seen to be. Returns whether it was playing. */
  stop() {
    const run = this.#run
    this.#run = this.page = null
    if (run) this.#wire.drag({[run.key]: run.values[run.index], "view.play": NONE})
    if (run) this.#wire.flush()
    return run != null
  }

  /**
   * @param {string} key
   * @param {Page} page
   */
  #start(key, page) {
    const option = sliderOf(page, key)
    this.page = null
    this.#run = option ? {key, values: playedValues(option), pages: [], index: 0} : null
    if (this.#run) this.#wire.drag({[key]: this.#run.values[0]})
  }

  /**
   * @param {{key: string, values: number[], pages: Page[], index: number}} run
   * @param {Page} page
   */
  #record(run, page) {
    if (run.pages.push({...page}) < run.values.length)
      return this.#wire.drag({[run.key]: run.values[++run.index]})
    const [start, last] = [performance.now(), run.values.length - 1]
    const pace = Math.min(FRAMES_A_SECOND, last / SHORTEST_PASS) / 1000
    const next = () => {
      if (run !== this.#run) return
      const index = Math.abs(
        (Math.floor((performance.now() - start) * pace) % (2 * last || 1)) - last,
      )
      if (index !== run.index) {
        this.page = run.pages[(run.index = index)]
        this.#draw()
      }
      requestAnimationFrame(next)
    }
    next()
  }
}
