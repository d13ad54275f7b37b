// How well a run knows its bars. The pairs of flickering light come in crowds, so the bars scatter
// by more than the root of their counts. The differences between stretches of the run show by how
// much.

/** @typedef {{time: number, clicks: number[], counts: number[]}} Totals Of a run so far. */

const FEWEST = 12 // stretches. When there are twice as many, neighbours are joined.

/**
 * Returns the pairs that chance alone would put in a bin of this width, between two moments.
 * @param {Pick<Totals, "time" | "clicks">} from
 * @param {Pick<Totals, "time" | "clicks">} to
 * @param {number} width
 */
export function chanceBetween(from, to, width) {
  const [first, second] = to.clicks.map((count, n) => count - from.clicks[n])
  return (first * second * width) / (to.time - from.time) || 0
}

export class Scatter {
  /** The typical error of a bar, as a share of its height or of chance, whichever is larger. */
  error = Infinity
  /** @type {Totals[]} At the ends of the stretches. */
  #marks
  #length
  #width

  /**
   * @param {Totals} start
   * @param {number} length Of the first stretches.
   * @param {number} width Of a bin.
   */
  constructor(start, length, width) {
    this.#marks = [structuredClone(start)]
    this.#length = length
    this.#width = width
  }

  /** @param {Totals} now */
  follow(now) {
    if (now.time < this.#marks[this.#marks.length - 1].time + this.#length) return
    if (this.#marks.push(structuredClone(now)) > FEWEST) this.error = this.#measured()
    if (this.#marks.length <= 2 * FEWEST) return
    this.#marks = this.#marks.filter((_, n) => n % 2 === 0)
    this.#length *= 2
  }

  /** Returns the root mean square, over the bars, of the standard error of their g². */
  #measured() {
    const [marks, last] = [this.#marks, this.#marks[this.#marks.length - 1]]
    const chances = marks.slice(1).map((mark, n) => chanceBetween(marks[n], mark, this.#width))
    const chance = chances.reduce((sum, one) => sum + one)
    const variances = last.counts.map((count, bin) => {
      const excess = (/** @type {number} */ n) =>
        marks[n + 1].counts[bin] - marks[n].counts[bin] - (count / chance) * chances[n]
      const squares = chances.reduce((sum, _, n) => sum + excess(n) ** 2, 0)
      return (squares * chances.length) / (chances.length - 1) / Math.max(count, chance) ** 2
    })
    // With few pairs there may be no scatter to see, but counting has its own.
    const least = 1 / Math.max(chance, ...last.counts)
    return Math.sqrt(Math.max(variances.reduce((sum, one) => sum + one) / variances.length, least))
  }
}
