import assert from "node:assert/strict"
import {test} from "node:test"
import {paintLabels} from "../../dashboard/web/plots/marks.js"
import {Scale} from "../../dashboard/web/plots/scales.js"

// The dimer's five tallest lines.
const LINES = [
  {text: "F1→G0", x: 17439, y: 1e-2},
  {text: "F2→G0", x: 18483, y: 1e-3},
  {text: "F3→G0", x: 18564, y: 3e-4},
  {text: "F1→G1", x: 16328, y: 2.6e-4},
  {text: "F2→G1", x: 17372, y: 1e-4},
]

function written(width, height, bands = []) {
  const places = new Map()
  const surface = {em: 13, widthOf: () => 46, write: (text, at) => places.set(text, at)}
  const [x, y] = [new Scale([15000, 20000], [0, width]), new Scale([1e-8, 0.1], [height, 0], true)]
  paintLabels({surface, x, y, left: 0, right: width, top: 0}, LINES, bands, [])
  return {places, x}
}

test("the main lines are named at any size, and no name stands on a taller peak", () => {
  for (const width of [170, 220, 300, 600]) {
    for (const height of [90, 400]) {
      const {places, x} = written(width, height)
      assert.deepEqual([...places.keys()].slice(0, 2), ["F1→G0", "F2→G0"])
      LINES.forEach(({text}, rank) => {
        for (const taller of places.has(text) ? LINES.slice(0, rank) : [])
          assert.ok(Math.abs(places.get(text) - x.to(taller.x)) > 23)
      })
    }
  }
})

test("no name stands beyond a taller peak from its own", () => {
  for (let width = 170; width < 600; width += 10) {
    const {places, x} = written(width, 240, [{centre: 17439}, {centre: 18483}])
    LINES.forEach(({text, x: own}, rank) => {
      for (const taller of places.has(text) ? LINES.slice(0, rank) : [])
        assert.equal(places.get(text) < x.to(taller.x), own < taller.x, `${text} at ${width}`)
    })
  }
})
