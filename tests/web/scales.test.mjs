import assert from "node:assert/strict"
import {test} from "node:test"
import {
  Scale,
  linearTicks,
  logTicks,
  nearest,
  rounded,
  steady,
  written,
} from "../../dashboard/web/plots/scales.js"

test("a number is written as a physicist would", () => {
  const cases = [
    [0, "0"],
    [-0.25, "−0.25"],
    [18515, "18515"],
    [0.1 + 0.2, "0.3"],
    [1e-4, "10⁻⁴"],
    [-2.5e-12, "−2.5·10⁻¹²"],
    [-1e-5, "−10⁻⁵"],
    [3e6, "3·10⁶"],
    [9.9999999e-7, "10⁻⁶"],
  ]
  assert.deepEqual(
    cases.map(([value]) => written(value)),
    cases.map(([, text]) => text),
  )
})

test("a picked value keeps only the digits that a pointer can aim at", () => {
  assert.deepEqual(
    [rounded(18433.27, 12), rounded(0.30004, 0.002), rounded(-1.26, 0.3)],
    [18430, 0.3, -1.3],
  )
})

test("the nearest value is found inside, on and beyond the ends", () => {
  assert.deepEqual(
    [-9, 1, 1.4, 1.6, 5, 99].map((at) => nearest([1, 2, 10], at)),
    [0, 0, 0, 1, 1, 2],
  )
  assert.equal(nearest([7], 3), 0)
})

test("limits hold still while the data wanders, and follow when it leaves", () => {
  const first = steady(null, 0, 1)
  assert.equal(steady(first, 0.01, 0.8), first)
  assert.equal(steady(first, 0.01, 1.05), first)
  for (const [low, high] of [
    [0, 3],
    [0, 0.1],
    [-5, 1],
    [2, 2],
    [0, 0],
    [0, 1e-30],
  ]) {
    const [start, end] = steady(first, low, high)
    assert.ok(start < low && high < end, `${low} to ${high}`)
    assert.ok(end - start <= 2 * (high - low) || low === high, `${low} to ${high}`)
  }
})

test("linear ticks are round, even and inside the axis, over many decades", () => {
  assert.deepEqual(linearTicks([0, 1], 5), [0, 0.2, 0.4, 0.6, 0.8, 1])
  for (let power = -20; power <= 20; power++) {
    for (const [low, high] of [
      [-3.3, 7.1],
      [17000, 17003],
      [0.2, 0.95],
    ].map((ends) => ends.map((end) => end * 10 ** power))) {
      const ticks = linearTicks([low, high], 6)
      const slack = 1e-6 * (high - low)
      assert.ok(ticks.length >= 2 && ticks.length <= 7, `${ticks}`)
      assert.ok(ticks[0] >= low - slack && ticks.at(-1) <= high + slack, `${ticks}`)
      const steps = new Set(ticks.slice(1).map((tick, n) => (tick - ticks[n]).toExponential(4)))
      assert.match([...steps].join(), /^[125]\.0000e[-+]\d+$/)
    }
  }
})

test("logarithmic ticks thin out as the decades grow", () => {
  assert.deepEqual(logTicks([1, 3], 4), [1, 1.5, 2, 2.5, 3])
  assert.deepEqual(logTicks([0.9, 11], 6), [1, 2, 5, 10])
  assert.deepEqual(logTicks([0.09, 11], 6), [0.1, 0.3, 1, 3, 10])
  assert.deepEqual(logTicks([1e-12, 1], 4), [1e-12, 1e-9, 1e-6, 1e-3, 1])
})

test("a scale maps its ends to its pixels, and back", () => {
  const [upward, log] = [new Scale([-2, 6], [400, 0]), new Scale([1e-3, 10], [0, 400], true)]
  assert.deepEqual(
    [-2, 0, 6].map((value) => upward.to(value)),
    [400, 300, 0],
  )
  assert.equal(upward.from(100), 4)
  assert.ok(Math.abs(log.to(0.1) - 200) < 1e-9 && Math.abs(log.from(300) - 1) < 1e-12)
  assert.ok(
    Number.isFinite(log.to(0)) && log.to(-1) < 0,
    "what has no logarithm lies below the axis",
  )
})
