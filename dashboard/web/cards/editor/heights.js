// Where each level is drawn, and which energy a height stands for. A height runs from 0 to 1.

import {rounded} from "../../plots/scales.js"

const MARGIN = 0.12 // below the lowest level and above the highest, as room to drag into
const EVEN = 0.6 // the share of the room that is dealt out evenly, so that close levels stay apart

/**
 * Returns each level's height, the lowest first. A larger gap is drawn larger, but not to scale.
 * @param {Record<string, number>} energies
 * @returns {Map<string, number>}
 */
export function heightsOf(energies) {
  const rising = Object.entries(energies).sort(([, a], [, b]) => a - b)
  if (rising.length < 2) return new Map(rising.map(([name]) => [name, MARGIN]))
  const [low, high] = [rising[0][1], rising[rising.length - 1][1]]
  return new Map(
    rising.map(([name, energy], rank) => {
      const even = rank / (rising.length - 1)
      const share = high > low ? EVEN * even + ((1 - EVEN) * (energy - low)) / (high - low) : even
      return [name, MARGIN + (1 - 2 * MARGIN) * share]
    }),
  )
}

/**
 * Returns a round energy for a height: in proportion between the two levels around it, or beyond
 * the outermost at the pace of the last gap.
 * @param {Record<string, number>} energies
 * @param {number} height
 * @param {number} fallback The energy of the whole height, if the levels give no scale.
 */
export function energyAt(energies, height, fallback) {
  const marks = [...heightsOf(energies)].map(([name, at]) => ({at, energy: energies[name]}))
  const above = marks.findIndex(({at}) => at > height)
  const upper = marks[above < 0 ? marks.length - 1 : Math.min(Math.max(above, 1), marks.length - 1)]
  const lower = marks[marks.indexOf(upper) - 1] ?? upper
  const pace = (upper.energy - lower.energy) / (upper.at - lower.at) || fallback
  return rounded(upper.energy + pace * (height - upper.at), pace / 100)
}
