// A map's colours: green below 1, white at 1 and purple above, as deep at g as at 1/g.

/** @import {Axes} from "./axes.js" */
/** @import {Ends} from "./scales.js" */
import {h} from "../dom.js"
import {Scale, written} from "./scales.js"

/**
 * @typedef {{x: Float64Array, y: Float64Array, values: Float32Array, bounds: [Ends, Ends],
 *   veil: Uint8Array | null}} Pixels The `veil` has a bit for each of the values.
 */

// Cynthia Brewer's PRGn, from colorbrewer2.org, which colour-blind viewers can read.
const STOPS = [
  0x00441b, 0x1b7837, 0x5aae61, 0xa6dba0, 0xd9f0d3, 0xf7f7f7, 0xe7d4e8, 0xc2a5cf, 0x9970ab,
  0x762a83, 0x40004b,
]
const MIDDLE = 255
const VEIL = {colour: [0x9a, 0xa0, 0xa8], cover: 0xc8 / 0xff} // as in charts/look.py

const SHADES = Uint32Array.from({length: 2 * MIDDLE + 1}, (_, n) => {
  const place = Math.min((n / (2 * MIDDLE)) * (STOPS.length - 1), STOPS.length - 1.001)
  const [from, to] = STOPS.slice(Math.floor(place))
  /** @param {number} shift */
  const mixed = (shift) =>
    ((from >> shift) & 255) * (1 - (place % 1)) + ((to >> shift) & 255) * (place % 1)
  return (255 << 24) | (mixed(0) << 16) | (mixed(8) << 8) | mixed(16)
})

/**
 * @param {ArrayLike<number>} values By column, from the bottom up.
 * @param {number} columns
 * @param {Ends} limits
 * @param {HTMLCanvasElement} canvas
 * @param {Uint8Array | null} veil A bit for each value, set where it is greyed.
 */
export function coloured(values, columns, limits, canvas = h("canvas"), veil = null) {
  const rows = values.length / columns
  const [low, high] = limits.map(Math.log)
  const scale = MIDDLE / Math.max(Math.abs(low), Math.abs(high))
  const image = new ImageData(columns, rows)
  const pixels = new Uint32Array(image.data.buffer)
  for (let column = 0, n = 0; column < columns; column++) {
    for (let row = rows - 1; row >= 0; row--, n++) {
      const depth = Math.min(Math.max(Math.log(values[n]) || 0, low), high)
      pixels[row * columns + column] = SHADES[Math.round(MIDDLE + depth * scale)]
      if (veil && veil[n >> 3] & (128 >> (n & 7))) grey(image.data, 4 * (row * columns + column))
    }
  }
  if (canvas.width !== columns || canvas.height !== rows)
    Object.assign(canvas, {width: columns, height: rows})
  canvas.getContext("2d")?.putImageData(image, 0, 0)
  return canvas
}

/**
 * Lays the veil over one pixel.
 * @param {Uint8ClampedArray} bytes
 * @param {number} start The place of its red byte.
 */
function grey(bytes, start) {
  VEIL.colour.forEach((level, n) => (bytes[start + n] += (level - bytes[start + n]) * VEIL.cover))
}

/**
 * @param {Axes} axes
 * @param {HTMLCanvasElement} picture
 * @param {[Ends, Ends]} bounds
 */
export function paintImage({surface: {pen}, x, y}, picture, [across, up]) {
  const [left, right] = across.map((value) => x.to(value))
  const [bottom, top] = up.map((value) => y.to(value))
  pen.imageSmoothingEnabled = false
  pen.drawImage(picture, left, top, right - left, bottom - top)
}

/**
 * @param {Axes} axes
 * @param {Ends} limits
 * @param {HTMLCanvasElement} spare
 */
export function paintColourBar({surface, right, top, bottom}, limits, spare) {
  const scale = new Scale(limits, [bottom, top], true)
  const values = Array.from({length: 128}, (_, n) =>
    scale.from(bottom + ((top - bottom) * (n + 0.5)) / 128),
  )
  const [left, {em}] = [right + 0.6 * surface.em, surface]
  surface.pen.drawImage(coloured(values, 1, limits, spare), left, top, em, bottom - top)
  for (const tick of scale.ticks(2 * em)) {
    const y = scale.to(tick)
    surface.line([left + em, y, left + em + 3, y], "muted")
    surface.write(written(tick), left + em + 6, y, {colour: "muted", align: "left"})
  }
}
