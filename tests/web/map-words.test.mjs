import assert from "node:assert/strict"
import {test} from "node:test"
import {placeInWords} from "../../dashboard/web/plots/map-words.js"

const line = (axis, text, at) => ({name: text.replace("→", ">"), text, axis, at})
const DIAGONAL = {name: "ω₁ = ω₂", text: "ω₁ = ω₂", axis: "difference", at: 0}
const LEAP = {name: "top>>ground", text: "leap top→ground", axis: "sum", at: 18}

test("two lines that share a level are a cascade through it, in either order", () => {
  const words = "A cascade through middle: top→middle, then middle→ground."
  for (const [x, y] of ["xy", "yx"]) {
    const near = [line(x, "top→middle", 8), line(y, "middle→ground", 10), LEAP]
    assert.equal(placeInWords(near, 1), words)
  }
})

test("the sidebands of a dressed atom follow each other in either order", () => {
  const near = [line("x", "plus→minus", 20), line("y", "minus→plus", -20)]
  assert.match(placeInWords(near, 1), /either order: through minus, or through plus/)
})

test("a line that the filters can tell from the strongest makes no cascade", () => {
  const near = [line("x", "a→b", 0), line("x", "a→c", 5), line("y", "c→d", 9)]
  assert.match(placeInWords(near, 1), /neither ends where the other starts/)
  assert.match(placeInWords(near, 6), /cascade through c/)
})

test("the other features have their names", () => {
  const [blue, red] = [line("x", "F2→G0", 2), line("y", "F2→G1", 1)]
  assert.match(placeInWords([blue, {...blue, axis: "y"}, DIAGONAL], 0), /against itself: F2→G0/)
  assert.match(placeInWords([blue, red], 0), /^Two ways down from F2/)
  assert.match(placeInWords([DIAGONAL], 0), /^Two photons in one filter/)
  assert.match(placeInWords([LEAP], 0), /ω₁ \+ ω₂ = 18\. .* from top to ground/)
  assert.match(placeInWords([red], 0), /^Filter 2 is on F2→G1/)
})

test("nothing is said off every feature, or where a step hides the names", () => {
  assert.equal(placeInWords([], 1), "")
  assert.equal(placeInWords([{...LEAP, text: ""}], 1), "")
})
