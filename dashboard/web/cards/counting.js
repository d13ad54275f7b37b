// Pairs of clicks, as a real counter would collect them. At a small efficiency each bin of delay
// is an independent Poisson count, whose mean the solver has given.

/**
 * Returns a source of numbers in (0, 1), which are the same for the same seed.
 * It is Doty-Humphrey's small fast counting generator.
 * @param {number} seed
 */
export function randomFrom(seed) {
  let [a, b, c, count] = [0, seed | 0, 0x9e3779b9, 1]
  const next = () => {
    const sum = (a + b + count++) | 0
    ;[a, b, c] = [b ^ (b >>> 9), (c + (c << 3)) | 0, (((c << 21) | (c >>> 11)) + sum) | 0]
    return ((sum >>> 0) + 0.5) / 2 ** 32
  }
  for (let n = 0; n < 15; n++) next()
  return next
}

/** @param {number} n */
function logFactorial(n) {
  if (n > 20)
    return (n + 0.5) * Math.log(n) - n + 0.9189385332046727 + 1 / (12 * n) - 1 / (360 * n ** 3)
  let sum = 0
  for (let k = 2; k <= n; k++) sum += Math.log(k)
  return sum
}

/**
 * Returns a Poisson count with this mean, exactly: by waiting times, and from 10 on by
 * Hörmann's transformed rejection.
 * @param {number} mean
 * @param {() => number} random
 */
export function poisson(mean, random) {
  if (mean < 10) {
    let count = 0
    for (let wait = -Math.log(random()); wait < mean; wait -= Math.log(random())) count++
    return count
  }
  const b = 0.931 + 2.53 * Math.sqrt(mean)
  const [a, alpha] = [-0.059 + 0.02483 * b, 1.1239 + 1.1328 / (b - 3.4)]
  for (;;) {
    const [u, v] = [random() - 0.5, random()]
    const edge = 0.5 - Math.abs(u)
    const count = Math.floor(((2 * a) / edge + b) * u + mean + 0.43)
    if (edge >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count
    const hat = Math.log((v * alpha) / (a / edge ** 2 + b))
    if (count >= 0 && hat <= count * Math.log(mean) - mean - logFactorial(count)) return count
  }
}

export class Measurement {
  elapsed = 0
  total = 0
  #random

  /**
   * @param {{means: number[], chance: number}} rates `chance` is a bin's pairs in a unit of time.
   * @param {number} seed
   */
  constructor({means, chance}, seed) {
    this.rates = means.map((mean) => Math.max(mean, 0) * chance)
    this.rate = this.rates.reduce((sum, rate) => sum + rate)
    this.counts = means.map(() => 0)
    this.#random = randomFrom(seed)
  }

  /**
   * Counts for a further time, and returns the new pairs of each bin.
   * @param {number} time
   */
  run(time) {
    const fresh = this.rates.map((rate) => poisson(rate * time, this.#random))
    fresh.forEach((count, bin) => (this.counts[bin] += count))
    this.total = this.counts.reduce((sum, count) => sum + count)
    this.elapsed += time
    return fresh
  }
}
