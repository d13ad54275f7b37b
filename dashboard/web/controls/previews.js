// The curve along each slider, and the scale that they all share.

/** @import {Page, Preview} from "../types.js" */
import {h, setAttribute, svg} from "../dom.js"
import {previewScale, stretches} from "./preview-scale.js"

/**
 * @param {string} key
 * @param {(value: number) => number} across From a value to its share of the track.
 */
export function previewCurve(key, across) {
  const picture = svg("svg", {
    viewBox: "0 0 1 1",
    preserveAspectRatio: "none",
    "aria-hidden": "true",
  })
  const element = h("div.preview", {}, picture)
  /** @type {Page["previews"]} */
  let drawn
  /** @param {Page} page */
  const update = ({previews: computed, stale_previews: stale, why_no_previews: whyNot}) => {
    const previews = whyNot ? undefined : computed
    setAttribute(element, "data-stale", stale?.includes(key) ?? false)
    if (previews === drawn) return
    drawn = previews
    const curve = previews?.curves[key]
    picture.replaceChildren(
      ...(previews && curve ? shapes(curve, across, previewScale(previews)) : []),
    )
  }
  return {element, update}
}

/**
 * @param {Preview} curve
 * @param {(value: number) => number} across
 * @param {ReturnType<typeof previewScale>} scale
 */
function shapes({x, y, stray}, across, {up, neutral}) {
  const places = x.map(across)
  const between = (/** @type {number} */ n) =>
    ((places[n - 1] ?? places[n]) + (places[n] ?? places[n - 1])) / 2
  const hatches = stretches(x.map((_, n) => stray.includes(n))).map(([first, last]) =>
    svg("rect", {
      class: "stray",
      x: between(first),
      width: between(last + 1) - between(first),
      y: 0,
      height: 1,
    }),
  )
  const lines = stretches(y.map((value) => value != null)).map(([first, last]) => {
    const points = places
      .slice(first, last + 1)
      .map((place, n) => `${place},${1 - up(y[first + n] ?? 0)}`)
    return svg("polyline", {class: "curve", points: points.join(" ")})
  })
  const rule =
    neutral == null ? [] : [svg("path", {class: "neutral", d: `M0 ${1 - up(neutral)}H1`})]
  return [...hatches, ...rule, ...lines]
}
