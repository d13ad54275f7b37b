import assert from "node:assert/strict"
import {test} from "node:test"
import {inbox} from "../../dashboard/web/connection/inbox.js"

test("each page gets an animation frame, but only one may wait for its own", (context) => {
  const frames = []
  Object.assign(globalThis, {
    requestAnimationFrame: (action) => frames.push(action),
    cancelAnimationFrame: () => {},
  })
  context.mock.method(globalThis, "setTimeout", () => {})
  const delivered = []
  const take = inbox((messages) => delivered.push(messages))
  for (const arrivals of [
    [1, 2],
    [3, 4, 5, 6],
  ]) {
    arrivals.forEach(take)
    while (frames.length) frames.shift()()
  }
  assert.deepEqual(delivered, [[1], [2], [3, 4, 5], [6]])
})
