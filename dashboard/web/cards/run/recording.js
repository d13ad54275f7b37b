// What a run has given so far: the source's recent past, the clicks, and their pairs by delay.

/** @import {RunData} from "../../types.js" */
import {randomFrom} from "../counting.js"
import {Scatter, chanceBetween} from "./scatter.js"
import {Trajectory} from "./trajectory.js"

/**
 * @typedef {{earlier: number, delay: number, bin: number}} Pair
 * `earlier` is the time of its first click.
 * @typedef {{time: number, counter: number, pairs: Pair[]}} Click With the pairs that it completes.
 * @typedef {{time: number, populations: number[], brightness: number}} Sample
 */

const WAITS = 7 // mean waits that the recent past holds at the least
const SAMPLES = 300 // of the source, over the recent past

export class Recording {
  photons = 0
  pairs = 0
  /** @type {Click[]} The recent ones. */
  clicks = []
  /** @type {Sample[]} The recent ones. A jump has one just before it and one just after. */
  samples = []
  #trajectory
  #ends
  #levels
  #width
  #scatter
  /** The clicks of each counter. */
  #clicked = [0, 0]

  /**
   * @param {RunData} data
   * @param {number} levels How many are drawn.
   * @param {number} seed
   */
  constructor({process, ends, means, rates}, levels, seed) {
    this.#trajectory = new Trajectory(process, randomFrom(seed))
    this.#ends = ends
    this.#levels = levels
    this.counts = means.map(() => 0)
    this.#width = (ends[1] - ends[0]) / means.length
    /** The mean time between photons. */
    this.wait = 1 / (rates[0] + rates[1])
    /** The length of the recent past, which holds every click that can still make a pair. */
    this.span = Math.max(WAITS * this.wait, 1.2 * Math.max(-ends[0], ends[1]))
    this.#scatter = new Scatter(this.#totals, 4 * this.span, this.#width)
    this.#sample()
  }

  get elapsed() {
    return this.#trajectory.time
  }

  /** The pairs that chance alone would have put in a bin, given the clicks that have come. */
  get chance() {
    return chanceBetween({time: 0, clicks: [0, 0]}, this.#totals, this.#width)
  }

  /** The typical error of a bar, as in `Scatter`. It is infinite until that can be told. */
  get error() {
    return this.#scatter.error || Infinity
  }

  get #totals() {
    return {time: this.elapsed, clicks: this.#clicked, counts: this.counts}
  }

  /**
   * Goes on for this long, or up to the next photon if that comes sooner, and samples the source.
   * @param {number} length
   * @returns {Click | null}
   */
  watch(length) {
    const end = this.elapsed + length
    do {
      const counter = this.#trajectory.advance(Math.min(end - this.elapsed, this.span / SAMPLES))
      if (counter != null)
        this.samples.push({...this.samples[this.samples.length - 1], time: this.elapsed})
      this.#sample()
      if (counter) return this.#click(counter)
    } while (this.elapsed < end)
    return null
  }

  /**
   * Goes on for this long. Only the part that will be the recent past is sampled.
   * @param {number} length
   * @param {() => boolean} hasTime Whether the computer may spend more on it.
   */
  hurry(length, hasTime = () => true) {
    const unsampledEnd = this.elapsed + length - this.span
    for (let n = 0; this.elapsed < unsampledEnd && (n % 32 || hasTime()); n++) {
      const counter = this.#trajectory.advance(unsampledEnd - this.elapsed)
      if (counter) this.#click(counter)
    }
    if (length > this.span) {
      this.samples = []
      this.#sample()
    }
    const end = this.elapsed + Math.min(length, this.span)
    while (this.elapsed < end) this.watch(end - this.elapsed)
  }

  #sample() {
    const {time, brightness} = this.#trajectory
    this.samples.push({time, brightness, populations: this.#trajectory.populations(this.#levels)})
    while (this.samples[1]?.time < time - this.span) this.samples.shift()
  }

  /** @param {number} counter */
  #click(counter) {
    const [time, [first, last]] = [this.elapsed, this.#ends]
    while (this.clicks[0]?.time < time - this.span) this.clicks.shift()
    /** @type {Click} */
    const click = {time, counter, pairs: []}
    for (const other of this.clicks) {
      const delay = counter === 2 ? time - other.time : other.time - time
      if (other.counter === counter || delay < first || delay >= last) continue
      // Rounding can put a delay that is just short of the end in the bin after the last.
      const bin = Math.min(Math.floor((delay - first) / this.#width), this.counts.length - 1)
      click.pairs.push({earlier: other.time, delay, bin})
      this.counts[bin]++
    }
    this.clicks.push(click)
    this.photons++
    this.#clicked[counter - 1]++
    this.#scatter.follow(this.#totals)
    this.pairs += click.pairs.length
    return click
  }
}
