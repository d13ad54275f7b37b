import assert from "node:assert/strict"
import {test} from "node:test"
import {sliderScale, spelled, typedNumber} from "../../dashboard/web/controls/numbers.js"

test("a number is read as people type and paste it", () => {
  const texts = ["92", " 0,5 ", "−3.", "+.25", "1e−3", "2E4"]
  assert.deepEqual(texts.map(typedNumber), [92, 0.5, -3, 0.25, 0.001, 20000])
})

test("all else is no number", () => {
  for (const text of ["", " ", "1,2,3", "12 cm", "0x10", "Infinity", "1e", "."])
    assert.ok(Number.isNaN(typedNumber(text)), text)
})

test("a shown number can be typed again", () => {
  for (const value of [0, -267.1, 1e-9, 4.5e21]) assert.equal(typedNumber(spelled(value)), value)
  assert.deepEqual([spelled(1 / 3, 4), spelled(null), spelled("R01")], ["0.3333", "", ""])
})

test("a linear slider has round steps, and a whole number has whole ones", () => {
  assert.deepEqual(sliderScale({span: [0, 600]}).range, {min: 0, max: 600, step: 1})
  assert.equal(sliderScale({span: [0, 2]}).range.step, 0.005)
  assert.equal(sliderScale({span: [2, 8], whole: true}).range.step, 1)
})

test("a logarithmic slider gives each decade the same length", () => {
  const {range, value, place} = sliderScale({span: [0.1, 100], log: true})
  assert.deepEqual(
    [0, 1, 2, 3].map((n) => value((n * range.max) / 3)),
    [0.1, 1, 10, 100],
  )
  assert.ok(Math.abs(place(10) - (2 * range.max) / 3) < 1e-9)
})

test("a slider with stops goes to the nearest", () => {
  const {range, value, place} = sliderScale({span: [0, 9], stops: [0, 1, 9]})
  assert.deepEqual([range.max, value(place(6)), value(place(4))], [2, 9, 1])
})
