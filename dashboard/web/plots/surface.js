// A canvas that fills its place, and the strokes that every plot is painted with.

/** @import {Look} from "../types.js" */
import {h} from "../dom.js"
import {withoutMarkup} from "../subscripts.js"

/**
 * @typedef {object} Type
 * @property {string} [colour] A role in the look.
 * @property {CanvasTextAlign} [align]
 * @property {boolean} [bold]
 * @property {string} [backing] The role of a box behind the text.
 * @property {boolean} [hasHalo] Whether a rim keeps the letters clear of any curve.
 */

export class Surface {
  canvas = h("canvas", {role: "img"})
  pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", {alpha: false}))
  width = 0
  height = 0
  em = 12
  /** @type {Look} */
  look = {}
  #paint
  #font = ""
  #backdrop = {canvas: h("canvas"), key: ""}
  /** @type {Map<string, number>} */
  #widths = new Map()

  /** @param {() => void} paint Called on a cleared canvas. */
  constructor(paint) {
    this.#paint = paint
    new ResizeObserver(() => this.#measure()).observe(this.canvas)
  }

  /** @param {Look} look */
  dress(look) {
    if (look === this.look) return
    this.look = look
    this.#backdrop.key = ""
    requestAnimationFrame(() => this.#measure()) // the page's type may have changed with it
  }

  repaint() {
    if (!this.width || !this.height || !this.look.card) return
    const {pen, canvas} = this
    pen.setTransform(canvas.width / this.width, 0, 0, canvas.height / this.height, 0, 0)
    Object.assign(pen, {fillStyle: this.look.card, lineJoin: "round", textBaseline: "middle"})
    pen.fillRect(0, 0, this.width, this.height)
    this.#paint()
  }

  /**
   * Paints what lies behind all else, or copies it from the last time if it is made from the same.
   * The numbers on the axes cost as much as the curves, and mostly stand still in a drag.
   * @param {unknown} madeFrom All that it depends on, but for the size and the look.
   * @param {() => void} paint
   */
  backdrop(madeFrom, paint) {
    const [kept, key] = [this.#backdrop, JSON.stringify(madeFrom)]
    if (key === kept.key) return this.pen.drawImage(kept.canvas, 0, 0, this.width, this.height)
    paint()
    Object.assign(kept.canvas, {width: this.canvas.width, height: this.canvas.height})
    kept.canvas.getContext("2d", {alpha: false})?.drawImage(this.canvas, 0, 0)
    kept.key = key
  }

  /**
   * @param {number[]} points x, y, x, y, …
   * @param {string} colour
   * @param {number} width
   * @param {number[]} dash
   */
  line(points, colour, width = 1, dash = []) {
    const {pen} = this
    pen.strokeStyle = this.look[colour]
    pen.lineWidth = width
    pen.setLineDash(dash.map((length) => (length * Math.max(width, 2)) / 2))
    this.#trace(points).stroke()
  }

  /**
   * @param {number[]} corners x, y, x, y, …
   * @param {string} colour
   */
  fill(corners, colour) {
    this.pen.fillStyle = this.look[colour]
    this.#trace(corners).fill()
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} radius
   * @param {string} colour
   */
  disc(x, y, radius, colour) {
    this.pen.fillStyle = this.look[colour]
    this.pen.beginPath()
    this.pen.arc(x, y, radius, 0, 2 * Math.PI)
    this.pen.fill()
  }

  /** @param {number[]} points */
  #trace(points) {
    this.pen.beginPath()
    for (let n = 0; n < points.length; n += 2) this.pen.lineTo(points[n], points[n + 1])
    return this.pen
  }

  /**
   * @param {string} text
   * @param {boolean} bold
   */
  widthOf(text, bold = false) {
    const key = `${bold} ${this.em} ${text}`
    if (this.#widths.size > 500) this.#widths.clear()
    if (!this.#widths.has(key))
      this.#widths.set(key, this.#typed(bold).measureText(withoutMarkup(text)).width)
    return this.#widths.get(key) ?? 0
  }

  /** @param {boolean} bold */
  #typed(bold) {
    const font = `${bold ? "bold " : ""}${this.em}px ${this.look.font}`
    if (font !== this.#font) this.pen.font = this.#font = font
    return this.pen
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {Type} type
   */
  write(text, x, y, {colour = "ink", align = "center", bold = false, backing, hasHalo} = {}) {
    const {pen, em} = this
    const width = this.widthOf(text, bold)
    const left = x - (align === "center" ? width / 2 : align === "right" ? width : 0)
    if (backing) {
      pen.fillStyle = this.look[backing]
      pen.beginPath()
      pen.roundRect(left - 0.3 * em, y - 0.7 * em, width + 0.6 * em, 1.35 * em, 4)
      pen.fill()
    }
    if (hasHalo) {
      Object.assign(pen, {strokeStyle: this.look.card, lineWidth: 0.3 * em}).setLineDash([])
      this.#typed(bold).strokeText(withoutMarkup(text), left, y)
    }
    pen.fillStyle = this.look[colour]
    this.#typed(bold).fillText(withoutMarkup(text), left, y)
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y
   */
  writeUpwards(text, x, y) {
    this.pen.translate(x, y)
    this.pen.rotate(-Math.PI / 2)
    this.write(text, 0, 0)
    this.pen.rotate(Math.PI / 2)
    this.pen.translate(-x, -y)
  }

  /**
   * @param {number[]} box Left, top, width and height.
   * @param {() => void} paint
   */
  within([left, top, width, height], paint) {
    this.pen.save()
    this.pen.beginPath()
    this.pen.rect(left, top, width, height)
    this.pen.clip()
    paint()
    this.pen.restore()
    this.#font = ""
  }

  #measure() {
    const {canvas} = this
    this.width = canvas.clientWidth
    this.height = canvas.clientHeight
    if (!this.width) return
    this.em = Math.round(0.92 * parseFloat(getComputedStyle(canvas).fontSize))
    canvas.width = Math.round(this.width * devicePixelRatio)
    canvas.height = Math.round(this.height * devicePixelRatio)
    this.#font = this.#backdrop.key = ""
    this.repaint()
  }
}
