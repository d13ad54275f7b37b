// The frame of a plot, and what is drawn against its two scales.

/** @import {Pointer} from "../types.js" */
/** @import {Ends} from "./scales.js" */
/** @import {Surface} from "./surface.js" */
import {Scale, clamped, tickLabel} from "./scales.js"

/** @typedef {{label: string, ends: Ends, isLog?: boolean, gutter?: number}} Axis */

const STRAIGHT = 0.1 // pixels that a curve may stray from its points

export class Axes {
  #labels

  /**
   * @param {Surface} surface
   * @param {Axis} x
   * @param {Axis} y
   * @param {number} spare In ems, on the right.
   * @param {number} aspect The most that the width may be, against the height.
   */
  constructor(surface, x, y, spare = 1.8, aspect = Infinity) {
    const {em, width, height} = surface
    this.surface = surface
    this.top = Math.round(0.6 * em)
    this.bottom = Math.round(height - 3.2 * em)
    this.y = new Scale(y.ends, [this.bottom, this.top], y.isLog)
    this.yTicks = this.y.ticks(2 * em)
    const widest = Math.max(
      (y.gutter ?? 2.7) * em,
      ...this.yTicks.map((tick) => surface.widthOf(tickLabel(tick, y.ends))),
    )
    const [left, right] = [widest + 2.3 * em, width - spare * em]
    this.inset = Math.max(0, right - left - aspect * (this.bottom - this.top)) / 2
    this.left = Math.round(left + this.inset)
    this.right = Math.round(right - this.inset)
    this.x = new Scale(x.ends, [this.left, this.right], x.isLog)
    this.#labels = [x.label, y.label]
  }

  get box() {
    return [this.left, this.top, this.right - this.left, this.bottom - this.top]
  }

  paint(hasGrid = true) {
    const {surface, left, right, top, bottom} = this
    const {em} = surface
    const longest = Math.max(
      ...this.x.ticks(4 * em).map((tick) => surface.widthOf(tickLabel(tick, this.x.ends))),
    )
    for (const tick of this.x.ticks(Math.max(3.5 * em, longest + em))) {
      const x = Math.round(this.x.to(tick)) + 0.5
      if (hasGrid) surface.line([x, top, x, bottom], "grid")
      surface.line([x, bottom, x, bottom + 5], "muted")
      surface.write(tickLabel(tick, this.x.ends), x, bottom + 1.1 * em, {colour: "muted"})
    }
    for (const tick of this.yTicks) {
      const y = Math.round(this.y.to(tick)) + 0.5
      if (hasGrid) surface.line([left, y, right, y], "grid")
      surface.line([left - 5, y, left, y], "muted")
      surface.write(tickLabel(tick, this.y.ends), left - 8, y, {colour: "muted", align: "right"})
    }
    surface.line([left - 0.5, top, left - 0.5, bottom + 0.5, right, bottom + 0.5], "muted")
    surface.write(this.#labels[0], (left + right) / 2, bottom + 2.4 * em)
    surface.writeUpwards(this.#labels[1], this.inset + 0.8 * em, (top + bottom) / 2)
  }

  /**
   * @param {ArrayLike<number>} xs
   * @param {ArrayLike<number>} ys
   * @param {number} factor On the ys.
   */
  pixelsOf(xs, ys, factor = 1) {
    /** @type {number[]} */
    const points = []
    // A stroke costs by its corners. The last point moves on while a straight line to it, within
    // this fan of slopes, still passes all those that it replaced.
    // It runs for thousands of points in each redraw, so it makes no arrays on the way.
    let least = Infinity
    let most = -Infinity
    let end = 0
    for (let n = 0; n < xs.length; n++) {
      const x = this.x.to(xs[n])
      const y = Math.min(Math.max(this.y.to(ys[n] * factor), -1e4), 1e4)
      if (Number.isNaN(y)) continue
      const slope = end < 4 ? NaN : (y - points[end - 3]) / (x - points[end - 4])
      if (least <= slope && slope <= most) end -= 2
      else {
        least = -Infinity
        most = Infinity
      }
      if (end) {
        const across = x - points[end - 2]
        least = Math.max(least, (y - points[end - 1] - STRAIGHT) / across)
        most = Math.min(most, (y - points[end - 1] + STRAIGHT) / across)
      }
      points[end++] = x
      points[end++] = y
    }
    return points
  }

  /**
   * Paints a ring on the place, and the words on whichever side has room.
   * @param {Pointer} pointer
   * @param {number} value
   */
  pointAt({x: place, text}, value) {
    const {surface, left, right, top, bottom} = this
    const {pen, em} = surface
    const [x, y] = [this.x.to(place ?? NaN), clamped(this.y.to(value), [top, bottom])]
    if (!(left <= x && x <= right)) return
    const half = surface.widthOf(text, true) / 2 + 0.4 * em
    const way = x + 2 * half + 2 * em < right ? 1 : -1
    const middle = clamped(x + way * (half + 2 * em), [left + half, right - half])
    const row = y + (y - 2.6 * em > top + 2 * em ? -1.6 : 1.6) * em
    surface.line([x, y, middle - way * half, row], "ink", surface.look.thin)
    for (const [colour, width] of [
      ["attention", 7],
      ["ink", 1.5],
    ]) {
      Object.assign(pen, {strokeStyle: surface.look[colour], lineWidth: width})
      pen.beginPath()
      pen.arc(x, y, 0.6 * em, 0, 2 * Math.PI)
      pen.stroke()
    }
    surface.write(text, middle, row, {bold: true, backing: "attention"})
  }
}
