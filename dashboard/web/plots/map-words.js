// What a place on the map is, in words, from the lines and the leaps that pass through it.

/** @import {Feature} from "../types.js" */
import {written} from "./scales.js"

/**
 * Returns the sentence for a place, or "" if nothing is known of it.
 * @param {Feature[]} near The features that pass through it, the strongest first.
 * @param {number} blur The distance within which the filters can't tell two lines apart.
 */
export function placeInWords(near, blur) {
  if (near.some(({text}) => !text)) return "" // a lesson's step hides the names
  const along = (/** @type {string} */ axis) => {
    const all = near.filter((one) => one.axis === axis)
    return all.filter(({at}) => Math.abs(at - all[0].at) <= blur)
  }
  const [ones, twos, [leap], [diagonal]] = ["x", "y", "sum", "difference"].map(along)
  if (ones.length && twos.length) return pairInWords(ones, twos)
  if (diagonal) return "Two photons in one filter: ω₁ = ω₂, so nothing tells them apart."
  if (leap) {
    const [upper, lower] = levelsOf(leap)
    const total = written(leap.at, 5)
    return `A leapfrog ridge: ω₁ + ω₂ = ${total}. Two photons at once, from ${upper} to ${lower}.`
  }
  const [line] = [...ones, ...twos]
  return line ? `Filter ${ones.length ? 1 : 2} is on ${line.text}, and the other on no line.` : ""
}

/**
 * Returns the sentence for a place where each filter is on a line, or on several that coincide.
 * @param {Feature[]} ones
 * @param {Feature[]} twos
 */
function pairInWords(ones, twos) {
  const [[one], [two]] = [ones, twos]
  if (twos.some(({name}) => name === one.name)) return `A line against itself: ${one.text}.`
  const [ahead, behind] = [cascade(ones, twos), cascade(twos, ones)]
  if (ahead && behind)
    return `A cascade in either order: through ${ahead.through}, or through ${behind.through}.`
  const found = ahead ?? behind
  if (found) return `A cascade through ${found.through}: ${found.steps}.`
  const [upper] = levelsOf(one)
  return upper === levelsOf(two)[0]
    ? `Two ways down from ${upper}: ${one.text} or ${two.text}.`
    : `${one.text} and ${two.text}: neither ends where the other starts.`
}

/**
 * Returns the level at which one of the `firsts` ends and one of the `seconds` starts, if any.
 * @param {Feature[]} firsts
 * @param {Feature[]} seconds
 */
function cascade(firsts, seconds) {
  for (const first of firsts) {
    const through = levelsOf(first)[1]
    const second = seconds.find((one) => levelsOf(one)[0] === through)
    if (second) return {through, steps: `${first.text}, then ${second.text}`}
  }
  return null
}

/**
 * Returns the page's names for the upper and the lower level of a line or a leap.
 * @param {Feature} feature
 */
const levelsOf = ({text, axis}) => (axis === "sum" ? text.replace(/^leap /, "") : text).split("→")
