import assert from "node:assert/strict"
import {test} from "node:test"
import {playedValues} from "../../dashboard/web/controls/numbers.js"
import {previewScale, stretches} from "../../dashboard/web/controls/preview-scale.js"

const scaleOf = (isLog, ...curves) =>
  previewScale({is_log: isLog, curves: Object.fromEntries(curves.map((y, n) => [n, {y}]))})

test("all curves have one scale, which skips their gaps", () => {
  const {low, high, up, neutral} = scaleOf(true, [0.1, null, 0], [1, 10])
  assert.deepEqual([low, high, +up(1).toFixed(9), neutral], [0.1, 10, 0.5, 1])
  assert.equal(scaleOf(false, [0.2, 0.7]).neutral, null)
})

test("one curve that plunges does not flatten the others", () => {
  const {low, high, up} = scaleOf(true, [0.1, 0.2, 0.3, 0.5], [0.4, 1e-4, 1e-9])
  assert.ok(low <= 0.1 && high >= 0.5 && up(1e-9) < 0)
})

test("rounding alone draws no slope", () => {
  for (const isLog of [true, false]) {
    const {up} = scaleOf(isLog, [1, 1 + 1e-9])
    assert.ok(Math.abs(up(1) - up(1 + 1e-9)) < 1e-6)
  }
})

test("stretches are found at both ends", () => {
  assert.deepEqual(stretches([true, true, false, true]), [
    [0, 1],
    [3, 3],
  ])
})

test("Play visits values of the slider itself, from end to end", () => {
  const [linear, log] = [
    playedValues({span: [0, 600]}),
    playedValues({span: [0.1, 1000], log: true}),
  ]
  assert.deepEqual(
    [linear.length, linear[1], linear.at(-1), log[0], log[50], log.at(-1)],
    [101, 6, 600, 0.1, 10, 1000],
  )
  assert.deepEqual(playedValues({span: [1, 4], whole: true}), [1, 2, 3, 4])
})
