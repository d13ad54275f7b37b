// Held curves with no server: those of one stored page, laid under those of another.

/** @import {Page, PlotData} from "../types.js" */
import {spelled} from "../controls/numbers.js"

/**
 * @typedef {object} Held
 * @property {string} label
 * @property {number} [own] Its place among the step's.
 * @property {boolean} [is_fixed]
 * @property {Record<string, {name: string, x: string, y: string}[]>} curves By card.
 */

const DASHES = [[], [7, 4], [2, 3]]

/**
 * Returns the wanted curves of each card of a page, under the names that they had when live.
 * @param {Page} page
 * @param {(series: PlotData["series"][number]) => boolean} isWanted
 */
function curvesOf(page, isWanted) {
  /** @type {Held["curves"]} */
  const curves = {}
  for (const name of page.shown) {
    /** @type {PlotData | null} */
    const data = page[`data:${name}`]
    if (!data?.series) continue
    curves[name] = data.series
      .filter(isWanted)
      .map(({label, axis, y}) => ({name: label.replace(/^held \d: /, ""), x: data.axes[axis], y}))
  }
  return curves
}

/**
 * Returns what Hold keeps of a page.
 * @param {Page} page
 */
export function heldFrom(page) {
  const settings = page.lesson?.controls.map(
    ({key, symbol}) => `${symbol} = ${spelled(page.values[key], 5) || page.values[key]}`,
  )
  return {
    label: `held: ${settings?.join(", ") || "as now"}`,
    curves: curvesOf(page, (series) => series.is_holdable === true),
  }
}

/**
 * Returns the held curves that a step's page starts with.
 * @param {Page} page
 * @returns {Held[]}
 */
export function heldByStep(page) {
  return page.held.map(({label, is_fixed: isFixed}, n) => ({
    label,
    own: n,
    is_fixed: isFixed,
    curves: curvesOf(page, (series) => series.label.split(":")[0] === `held ${n + 1}`),
  }))
}

/**
 * Returns a stored page with these held curves in place of its own, named as in cards/card.py.
 * @param {Page} page
 * @param {Held[]} heldCurves
 * @returns {Page}
 */
export function withHeld(page, heldCurves) {
  // Each stored page says how the step's own differ from it.
  const labels = heldCurves.map(({label, own}) => (own == null ? label : page.held[own].label))
  /** @type {Page} */
  const result = {
    ...page,
    held: labels.map((label, n) => ({
      label,
      is_fixed: heldCurves[n].is_fixed,
      colour: "held",
      path: "M0 5h22",
      dash: DASHES[n],
    })),
  }
  for (const name of page.shown) {
    /** @type {PlotData | null} */
    const data = page[`data:${name}`]
    if (!data?.series?.length) continue
    const [axes, series] = [[...data.axes], data.series.filter(({colour}) => colour !== "held")]
    const held = heldCurves.flatMap(({curves: {[name]: curves = []}}, n) =>
      curves.map((curve) => ({
        label: curves.length === 1 ? `held ${n + 1}` : `held ${n + 1}: ${curve.name}`,
        axis: axes.push(curve.x) - 1,
        y: curve.y,
        colour: "held",
        dash: DASHES[n],
        is_guide: true,
      })),
    )
    result[`data:${name}`] = {...data, axes, series: [...held, ...series]}
  }
  return result
}
