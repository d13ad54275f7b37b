import assert from "node:assert/strict"
import {test} from "node:test"
import {LATE, Wire} from "../../dashboard/web/connection/wire.js"

test("a drag sends its first value at once, and then only its newest", (context) => {
  const timer = context.mock.method(globalThis, "setTimeout", () => {})
  const sent = []
  const wire = new Wire((message) => sent.push(message.arguments[0].V))
  for (const V of [1, 2, 3]) wire.drag({V})
  assert.deepEqual(sent, [1])
  timer.mock.calls[0].arguments[0]()
  assert.deepEqual(sent, [1, 3])
})

test("the page is late once a command has waited, until any answer to it", (context) => {
  let now = 0
  context.mock.method(performance, "now", () => now)
  const wire = new Wire(() => {})
  wire.set({V: 1})
  now = LATE - 1
  assert.deepEqual([wire.busy, wire.isLate], [true, false])
  now = LATE
  assert.ok(wire.isLate)
  wire.receive({heard: 1, partly_answered: 1, answered: 0})
  assert.deepEqual([wire.busy, wire.isLate], [true, false])
})
