// A plot of curves, or a map.

/** @import {Look, PlotData, PlotText, Pointer, Values} from "../types.js" */
/** @import {Pixels} from "./image.js" */
/** @import {Ends} from "./scales.js" */
import {h, setAttribute, setText, showIf} from "../dom.js"
import {bytes, doubles, singles, table} from "./arrays.js"
import {Axes} from "./axes.js"
import {withBands} from "./beats.js"
import {featuresAt, featuresNear, paintFeatures} from "./features.js"
import {coloured, paintColourBar, paintImage} from "./image.js"
import {placeInWords} from "./map-words.js"
import {paintBands, paintLabels, paintNames, paintOrder, paintRing} from "./marks.js"
import {clamped, nearest, steady, written} from "./scales.js"
import {Surface} from "./surface.js"

/** @typedef {Omit<PlotData["series"][number], "y"> & {x: Float64Array, y: Float32Array}} Series */

const MOST_DECADES = 10
const HEADROOM = 0.1 // above the curves, for their labels

export class Plot {
  surface = new Surface(() => this.#paint())
  #tip = h("div.tip", {hidden: true})
  element = h("div.plot", {}, this.surface.canvas, this.#tip)
  /** @type {PlotText | null} */
  text = null
  /** @type {Series[]} */
  series = []
  /** @type {Pixels | null} */
  image = null
  /** @type {Axes | null} As last painted. */
  axes = null
  /** @type {Ends[] | null} A zoom that the server has not answered yet. */
  ownWindows = null
  /** @type {number[] | null} The box that a drag is drawing. */
  selection = null
  /** @type {number | null} The delay that another card shows. */
  cursor = null
  /** @type {(features: string[], x: number | null) => void} With no x, the pointer has left. */
  onPointing = () => {}
  /** @type {string[]} */
  lit = []
  /** The least room for the numbers on the y axis, in ems. */
  gutter = 2.7
  /** @type {PlotData | null} */
  #data = null
  /** @type {Ends | null} Of y, or of its logarithm. */
  #limits = null
  /** @type {Values} */
  #values = {}
  /** @type {Pointer[]} */
  #pointers = []
  #pointed = ""
  /** @type {Series[]} Curves that another card lends it, in place of the parts of its own. */
  #lent = []
  #picture = h("canvas")
  #bar = h("canvas")

  /** @param {string} name */
  constructor(name) {
    this.name = name
    Object.assign(this.element, {plot: this}) // for tests, and for the curious
    this.element.onpointermove = (event) => event.pointerType === "mouse" && this.explain(event)
    const leave = () => (showIf(this.#tip, false), this.onPointing([], null))
    this.element.onpointerleave = ({pointerType}) => pointerType === "mouse" && leave()
    this.element.onpointercancel = leave
  }

  get windows() {
    return this.ownWindows ?? this.text?.windows.map(({ends}) => ends) ?? []
  }

  /**
   * @param {PlotText} text
   * @param {PlotData} data
   * @param {{look: Look, values: Values, pointers: Pointer[]}} around
   */
  show(text, data, {look, values, pointers}) {
    const [old, isNew] = [this.text, data !== this.#data]
    if (
      text === old &&
      !isNew &&
      look === this.surface.look &&
      `${pointers.map(({text}) => text)}` === this.#pointed
    )
      return
    this.text = text
    this.#data = data
    this.#pointers = pointers
    this.#pointed = `${pointers.map(({text}) => text)}`
    if (isNew) this.#unpack(data)
    if (this.image && text.limits && (isNew || `${text.limits}` !== `${old?.limits}`)) {
      const {values: pixels, x, veil} = this.image
      coloured(pixels, x.length, text.limits, this.#picture, veil)
    }
    if ((isNew || text.log_y !== old?.log_y) && !this.image) {
      // An axis holds still while one slider moves. After any larger change it is fitted anew.
      const changes = Object.keys(values).filter((key) => values[key] !== this.#values[key])
      this.#fit(text, changes.length > 1 || text.log_y !== old?.log_y)
      this.#values = values
    }
    setAttribute(this.surface.canvas, "aria-label", `${text.title}. ${text.summary}`)
    this.surface.dress(look)
    this.surface.repaint()
    if (isNew) this.element.dispatchEvent(new Event("drawn"))
  }

  /**
   * Returns where an event is, in pixels of the canvas.
   * @param {{clientX: number, clientY: number}} event
   */
  placeOf({clientX, clientY}) {
    const {left, top} = this.element.getBoundingClientRect()
    return [clientX - left, clientY - top]
  }

  /**
   * Says what is under the pointer.
   * @param {{clientX: number, clientY: number}} event
   */
  explain(event) {
    const [x, y] = this.placeOf(event)
    const words = this.#reading(x, y)
    if (words && this.axes)
      this.onPointing(featuresAt(this.axes, this.text?.features ?? [], [x, y]), this.axes.x.from(x))
    else this.onPointing([], null)
    showIf(this.#tip, words)
    setText(this.#tip, words)
    const left = clamped(x + 12, [0, Math.max(0, this.surface.width - this.#tip.offsetWidth)])
    const top = y > this.surface.height / 2 ? y - 12 - this.#tip.offsetHeight : y + 18
    this.#tip.style.translate = `${left}px ${top}px`
  }

  /** @param {string[]} names Of the lines and leaps that are pointed at, in any card. */
  lightFeatures(names) {
    if (`${names}` === `${this.lit}`) return
    this.lit = names
    if (this.text?.features.length) this.surface.repaint()
  }

  /** @param {Series[]} curves To draw beside its main curve, or none to draw its own again. */
  lend(curves) {
    if (!curves.length && !this.#lent.length) return
    this.#lent = curves
    this.element.classList.toggle("with-term", curves.length > 0)
    if (this.text) this.#fit(this.text, !curves.length)
    this.surface.repaint()
  }

  /** The curves that are painted. */
  get #curves() {
    const isWhole = (/** @type {Series} */ {colour}) => colour === "ink" || colour === "held"
    return this.#lent.length ? [...this.series.filter(isWhole), ...this.#lent] : this.series
  }

  /** @param {number | null} cursor */
  mark(cursor) {
    if (cursor === this.cursor) return
    this.cursor = cursor
    this.surface.repaint()
  }

  /** @param {PlotData} data */
  #unpack({axes, series, image}) {
    const xs = axes.map(doubles)
    this.series = series.map((one) => ({...one, x: xs[one.axis], y: singles(one.y)}))
    const [x, y] = [image?.x, image?.y].map((axis) => doubles(axis ?? ""))
    const veil = image?.veil ? new Uint8Array(bytes(image.veil)) : null
    this.image = image
      ? {...image, x, y, veil, values: table(image.values, x.length, y.length)}
      : null
    showIf(this.#tip, false)
  }

  /**
   * Fits the y axis to the curves.
   * A limiting form may run off the plot, but a held curve must stay on it.
   * @param {PlotText} text
   * @param {boolean} isAfresh
   */
  #fit({log_y: isLog, is_correlation: isCorrelation}, isAfresh) {
    let [low, high] = [Infinity, -Infinity]
    for (const {y} of this.#curves.filter((one) => !one.is_guide || one.colour === "held")) {
      for (let n = 0; n < y.length; n++) {
        low = Math.min(low, y[n])
        high = Math.max(high, y[n])
      }
    }
    const present = isAfresh ? null : this.#limits
    if (isLog) {
      // A curve that is flat but for rounding must look flat.
      ;[low, high] = isCorrelation
        ? [Math.min(low, 0.999), Math.max(high, 1.001)]
        : [Math.min(low, high / 10), high]
      high = Math.log10(high)
      low = Math.max(Math.log10(Math.max(low, 0)), high - MOST_DECADES)
    } else {
      // The line at 1 is kept, unless it would squash the curves flat.
      low = Math.min(low, 0)
      if (!high || (isCorrelation && high > (present && present[1] >= 1 ? 0.12 : 0.25)))
        high = Math.max(high, 1)
    }
    this.#limits = steady(present, low, high + HEADROOM * (high - low))
  }

  #paint() {
    const {text, surface, windows, image} = this
    if (!text) return
    const [low, high] = (this.#limits ?? [0, 1]).map((end) => (text.log_y ? 10 ** end : end))
    const y = {
      label: text.y_label,
      ends: windows[1] ?? text.y_ends ?? [low, high],
      isLog: text.log_y,
      gutter: this.gutter,
    }
    const axes = (this.axes = new Axes(
      surface,
      {label: text.x_label, ends: windows[0], isLog: text.log_x},
      y,
      image ? 5.6 : 1.8,
      image ? 1.7 : Infinity,
    ))
    surface.backdrop([text.x_label, text.log_x, windows[0], y, text.limits], () => {
      axes.paint(!image)
      if (text.limits) paintColourBar(axes, text.limits, this.#bar)
    })
    surface.within(axes.box, () => {
      if (image) {
        paintImage(axes, this.#picture, image.bounds)
        if (text.bands.length > 1) paintRing(axes, text.bands)
        else paintBands(axes, text.bands, true)
      } else this.#paintCurves(axes, text)
      paintFeatures(
        axes,
        text.features.filter(({name}) => this.lit.includes(name)),
      )
      if (!this.selection) return
      Object.assign(surface.pen, {fillStyle: surface.look.muted, globalAlpha: 0.3})
      const [left, top, right, bottom] = this.selection
      surface.pen.fillRect(left, top, right - left, bottom - top)
    })
    const main = this.series.find((one) => !one.is_guide)
    for (const pointer of this.#pointers) {
      axes.pointAt(pointer, pointer.y ?? (main ? main.y[nearest(main.x, pointer.x ?? 0)] : NaN))
    }
  }

  /**
   * @param {Axes} axes
   * @param {PlotText} text
   */
  #paintCurves(axes, text) {
    const {surface} = this
    const {look} = surface
    if (text.shows_order) paintOrder(axes)
    if (text.is_correlation)
      surface.line([axes.left, axes.y.to(1), axes.right, axes.y.to(1)], "muted", look.thin)
    if (this.cursor != null)
      surface.line(
        [axes.x.to(this.cursor), axes.top, axes.x.to(this.cursor), axes.bottom],
        "attention",
        4,
      )
    for (const {low, high, colour} of text.shades ?? []) {
      const [left, right] = [low, high].map((end) => clamped(axes.x.to(end), axes.x.pixels))
      const corners = [left, axes.top, right, axes.top, right, axes.bottom, left, axes.bottom]
      surface.pen.globalAlpha = 0.14
      surface.fill(corners, colour)
      surface.pen.globalAlpha = 1
    }
    const tags = paintBands(axes, text.bands, text.is_correlation)
    for (const {x, y, colour, dash, is_guide: isGuide, is_dots: isDots} of this.#curves) {
      if (isDots) {
        y.forEach((value, n) =>
          surface.disc(axes.x.to(x[n]), axes.y.to(value), 0.9 * look.thick, colour),
        )
        continue
      }
      // Only curves against the delay have beats, and a dashed line needs more room for them.
      const {line, bands} = withBands(
        axes.pixelsOf(x, y),
        text.shows_order ? (dash.length ? 5 : 3) * look.thick : -1,
      )
      surface.pen.globalAlpha = isGuide ? 0.12 : 0.28
      for (const band of bands) surface.fill(band, colour)
      surface.pen.globalAlpha = isGuide ? 0.7 : 1
      surface.line(line, colour, isGuide ? look.thin : look.thick, dash)
    }
    surface.pen.globalAlpha = 1
    paintLabels(axes, text.labels, text.bands, tags)
    paintNames(axes, this.#lent)
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #reading(x, y) {
    const {axes, image, text} = this
    if (!axes || !text || x < axes.left || x > axes.right || y < axes.top || y > axes.bottom)
      return ""
    const at = axes.x.from(x)
    if (image) {
      const [column, row] = [nearest(image.x, at), nearest(image.y, axes.y.from(y))]
      const value = written(image.values[column * image.y.length + row], 4)
      const [across, up] = [image.x[column], image.y[row]].map((place) => written(place, 7))
      const place = `${value} at ${text.symbols?.[0]} = ${across}, ${text.symbols?.[1]} = ${up}`
      if (text.symbols?.[1] === "τ") return place
      const blur = Math.max(0, ...text.bands.map(({width}) => width / 2))
      return `${place}\n${placeInWords(featuresNear(axes, text.features, [x, y]), blur)}`.trim()
    }
    const isOnName = (/** @type {{y: number}} */ label) =>
      Math.abs(axes.y.to(label.y) - 12 - y) < 12
    const label = text.labels.find(
      (one) => Math.abs(axes.x.to(one.x) - x) < (isOnName(one) ? 30 : 8),
    )
    if (label) return label.meaning
    const points = this.#curves
      .filter((one) => one.x.length)
      .map((one) => ({
        label: one.label,
        x: one.x[nearest(one.x, at)],
        y: one.y[nearest(one.x, at)],
      }))
    const [best] = points.sort(
      (a, b) => Math.abs(axes.y.to(a.y) - y) - Math.abs(axes.y.to(b.y) - y),
    )
    return `${best.label}: ${written(best.y, 5)} at ${written(best.x, 7)}`
  }
}
