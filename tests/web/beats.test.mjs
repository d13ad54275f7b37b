import assert from "node:assert/strict"
import {test} from "node:test"
import {withBands} from "../../dashboard/web/plots/beats.js"

const sampled = (curve, step) =>
  Array.from({length: 300 / step}, (_, n) => [n * step, curve(n * step)]).flat()
const pairs = (points) =>
  Array.from({length: points.length / 2}, (_, n) => points.slice(2 * n, 2 * n + 2))

test("a beat that the pixels resolve stays a line", () => {
  const points = sampled((x) => 40 * Math.sin(x / 3), 0.5)
  assert.deepEqual(withBands(points, 6), {line: points, bands: []})
})

test("a faster one fills its envelope, at every zoom", () => {
  for (const period of [0.05, 0.31, 1, 2.7, 5]) {
    const height = (x) => 50 * Math.exp(-x / 200)
    const {line, bands} = withBands(
      sampled((x) => 100 + height(x) * Math.cos((2 * Math.PI * x) / period), period / 16),
      6,
    )
    assert.equal(bands.length, 1)
    for (const [x, y] of pairs(bands[0]).filter(([at]) => 10 < at && at < 290))
      assert.ok(Math.abs(Math.abs(y - 100) - height(x)) < 2, `${period} at ${x}`)
    for (const [x, y] of pairs(line).filter(([at]) => 10 < at && at < 290))
      assert.ok(Math.abs(y - 100) < 1, `${period} at ${x}`)
  }
})

test("the line is the curve again where the beat ends", () => {
  const {line} = withBands(
    [...sampled((x) => 20 - 20 * Math.cos(2 * Math.PI * x), 0.125), 300, 0, 301, 0.1, 900, 0.2],
    6,
  )
  assert.deepEqual(line.slice(-6), [300, 0, 301, 0.1, 900, 0.2])
})
