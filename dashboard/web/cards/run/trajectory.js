// One run of quantum jumps. Between jumps the squared norm of the wave function falls as the chance
// of no jump, and a jump comes when that meets a random threshold.
// compute/jumps.py gives the operators.

/** @import {JumpProcess, SparseMatrix} from "../../types.js" */
import {doubles} from "../../plots/arrays.js"

/** A sparse complex matrix. Its entries, like a vector's, have real and imaginary parts in turn. */
class Matrix {
  /**
   * @param {number[]} rows
   * @param {number[]} columns
   * @param {Float64Array} values
   */
  constructor(rows, columns, values) {
    this.rows = rows
    this.columns = columns
    this.values = values
  }

  /** @param {SparseMatrix} packed */
  static from({rows, columns, values}) {
    return new Matrix(rows, columns, doubles(values))
  }

  /**
   * Writes the product into `image`, and returns its squared norm.
   * @param {Float64Array} vector
   * @param {Float64Array} image
   */
  apply(vector, image) {
    const {rows, columns, values} = this
    image.fill(0)
    for (let n = 0; n < rows.length; n++) {
      const i = 2 * rows[n]
      const j = 2 * columns[n]
      image[i] += values[2 * n] * vector[j] - values[2 * n + 1] * vector[j + 1]
      image[i + 1] += values[2 * n] * vector[j + 1] + values[2 * n + 1] * vector[j]
    }
    return squaredNorm(image)
  }

  /** @param {number} size */
  squared(size) {
    /** @type {[number[], number[], number[]]} */
    const [rows, columns, values] = [[], [], []]
    const [column, once] = [new Float64Array(2 * size), new Float64Array(2 * size)]
    for (let j = 0; j < size; j++) {
      column.fill(0)[2 * j] = 1
      this.apply(column, once)
      this.apply(once, column)
      for (let i = 0; i < size; i++) {
        if (!column[2 * i] && !column[2 * i + 1]) continue
        rows.push(i)
        columns.push(j)
        values.push(column[2 * i], column[2 * i + 1])
      }
    }
    return new Matrix(rows, columns, Float64Array.from(values))
  }
}

/** @param {Float64Array} vector */
function squaredNorm(vector) {
  let sum = 0
  for (let n = 0; n < vector.length; n++) sum += vector[n] * vector[n]
  return sum
}

export class Trajectory {
  time = 0
  #step
  /** The propagators over 1, 2, 4, … steps. */
  #propagators
  #jumps
  #levels
  #vector
  #spare
  #random
  #threshold

  /**
   * @param {JumpProcess} process
   * @param {() => number} random
   */
  constructor({step, propagator, jumps, start, levels}, random) {
    this.#step = step
    this.#propagators = [Matrix.from(propagator)]
    this.#jumps = jumps.map(({operator, counters}) => ({operator: Matrix.from(operator), counters}))
    this.#levels = Matrix.from(levels)
    this.#vector = doubles(start)
    this.#spare = this.#vector.slice()
    this.#random = random
    this.#threshold = random()
  }

  /**
   * Goes on to the next jump, which is found by bisection, or else for this long, to within a step.
   * @param {number} length
   * @returns {number | null} The counter that the jump's photon reaches, 0 if it sends none, or
   *   null for no jump.
   */
  advance(length) {
    let left = Math.max(1, Math.round(length / this.#step))
    let isGrowing = true
    for (let doublings = 6; doublings >= 0; doublings += isGrowing ? 1 : -1) {
      const steps = 2 ** doublings
      if (
        steps <= left &&
        this.#propagator(doublings).apply(this.#vector, this.#spare) > this.#threshold
      ) {
        this.#vector.set(this.#spare)
        this.time += steps * this.#step
        left -= steps
      } else isGrowing = false
    }
    return left ? this.#jump() : null
  }

  /** @param {number} count The number of levels that are drawn. */
  populations(count) {
    const [amplitudes, norm] = [this.#spare, squaredNorm(this.#vector)]
    this.#levels.apply(this.#vector, amplitudes)
    return Array.from(
      {length: count},
      (_, n) => (amplitudes[2 * n] ** 2 + amplitudes[2 * n + 1] ** 2) / norm,
    )
  }

  /** The present rate of photons. */
  get brightness() {
    const bright = this.#jumps.filter(({counters}) => counters.length)
    return (
      bright.reduce((sum, {operator}) => sum + operator.apply(this.#vector, this.#spare), 0) /
      squaredNorm(this.#vector)
    )
  }

  /** @param {number} doublings */
  #propagator(doublings) {
    const known = this.#propagators
    while (known.length <= doublings)
      known.push(known[known.length - 1].squared(this.#vector.length / 2))
    return known[doublings]
  }

  /** Takes the step in which the jump comes, and then draws the jump and the photon's way. */
  #jump() {
    const before = this.#spare
    this.#propagators[0].apply(this.#vector, before)
    this.time += this.#step
    const weights = this.#jumps.map(({operator}) => operator.apply(before, this.#vector))
    let rest = this.#random() * weights.reduce((sum, weight) => sum + weight)
    const index = weights.findIndex((weight) => (rest -= weight) < 0)
    const {operator, counters} = this.#jumps[index]
    const scale = operator.apply(before, this.#vector) ** -0.5
    for (let n = 0; n < this.#vector.length; n++) this.#vector[n] *= scale
    this.#threshold = this.#random()
    return counters[Math.floor(this.#random() * counters.length)] ?? 0
  }
}
