import assert from "node:assert/strict"
import {test} from "node:test"
import {heldByStep, heldFrom, withHeld} from "../../dashboard/web/offline/held.js"

const curve = (label, y, more = {}) => ({label, axis: 0, y, is_holdable: true, ...more})
const pageWith = (series, held = []) => ({
  shown: ["spectrum", "levels"],
  held,
  "data:spectrum": {axes: ["x"], series},
  "data:levels": null,
})
const drawn = (page) => page["data:spectrum"].series.map(({label, y}) => `${label} = ${y}`)

test("Hold keeps every holdable curve, each under its own name", () => {
  const then = pageWith([
    curve("S1", "a"),
    curve("S2", "b"),
    curve("I0", "c", {is_holdable: false}),
  ])
  const now = pageWith([curve("S", "d")])
  assert.deepEqual(drawn(withHeld(now, [heldFrom(then), heldFrom(now)])), [
    "held 1: S1 = a",
    "held 1: S2 = b",
    "held 2 = d",
    "S = d",
  ])
})

test("a step's own curves keep their names when an earlier one is let go", () => {
  const grey = {colour: "held", is_holdable: false}
  const series = [
    curve("held 1", "a", grey),
    curve("held 2: S1", "b", grey),
    curve("held 2: S2", "c", grey),
  ]
  const page = pageWith(series, [{label: "one"}, {label: "two"}])
  assert.deepEqual(drawn(withHeld(page, heldByStep(page).slice(1))), [
    "held 1: S1 = b",
    "held 1: S2 = c",
  ])
})
