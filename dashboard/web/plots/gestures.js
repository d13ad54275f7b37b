// What a click, a drag, the wheel or a key means on a plot, as new settings.

/** @import {Commands, Page, Values} from "../types.js" */
/** @import {Plot} from "./plot.js" */
/** @import {Ends} from "./scales.js" */
import {follow, isInScroller} from "../touch.js"
import {clamped, rounded} from "./scales.js"

const SNAP = 0.012 // of the window: a click this close to a line is a click on it
const NUDGE = 0.01 // of the window, for one press of an arrow key
const DEEPEST_ZOOM = 1e-7 // of the largest value that a window may reach
const WHEEL_REST = 250 // ms after which a turn of the wheel is over

/** @type {Record<string, number[]>} */
const ARROWS = {ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowDown: [1, -1], ArrowUp: [1, 1]}
/** @type {Record<string, number>} */
const ZOOMS = {"+": 0.7, "=": 0.7, "-": 1 / 0.7}

export class Gestures {
  #plot
  #commands
  #filters
  #grabbed = 0
  #wheelTimer = 0

  /**
   * @param {Plot} plot
   * @param {Commands} commands
   * @param {() => Page["filters"]} filters
   */
  constructor(plot, commands, filters) {
    this.#plot = plot
    this.#commands = commands
    this.#filters = filters
    const {canvas} = plot.surface
    canvas.tabIndex = 0
    canvas.setAttribute("aria-keyshortcuts", "ArrowLeft ArrowRight + -")
    canvas.onkeydown = (event) => this.#key(event)
    canvas.addEventListener("wheel", (event) => this.#wheel(event), {passive: false})
    follow(canvas, {
      tap: (event) => this.#tap(event),
      drag: (event, start) => this.#drag(plot.placeOf(event), plot.placeOf(start)),
      drop: (isCancelled) => this.#drop(isCancelled),
    })
  }

  get #canZoom() {
    const key = this.#plot.text?.windows[0]?.keys[0]
    return Boolean(key && this.#commands.offers(key))
  }

  /** @param {PointerEvent} event */
  #tap(event) {
    const {axes, text, image} = this.#plot
    const [x, y] = this.#plot.placeOf(event)
    this.#plot.explain(event)
    if (!axes || !text || x < axes.left || x > axes.right || y > axes.bottom) return
    if (this.#plot.cursor != null && this.#commands.offers("trace.delay"))
      this.#commands.set({"trace.delay": this.#plot.cursor})
    if (!text.bands.length) return
    const first = this.#placed(text.drags_filters ? this.#nearestFilter(x) : 1, axes.x.from(x), 0)
    this.#commands.set(
      image && text.bands.length > 1 ? {...first, ...this.#placed(2, axes.y.from(y), 1)} : first,
    )
  }

  /**
   * @param {number[]} place
   * @param {number[]} start
   */
  #drag([x, y], [fromX, fromY]) {
    const plot = this.#plot
    if (!plot.axes || !(this.#canZoom || plot.text?.drags_filters)) return
    if (plot.text?.drags_filters) {
      this.#grabbed ||= this.#nearestFilter(fromX)
      return this.#commands.drag(this.#placed(this.#grabbed, plot.axes.x.from(x), 0))
    }
    const {x: across, top, bottom} = plot.axes
    const [left, right] = [x, fromX].map((end) => clamped(end, across.pixels)).sort((a, b) => a - b)
    const [high, low] = [y, fromY].map((end) => clamped(end, [top, bottom])).sort((a, b) => a - b)
    plot.selection = plot.image ? [left, high, right, low] : [left, top, right, bottom]
    plot.surface.repaint()
  }

  /** @param {boolean} isCancelled */
  #drop(isCancelled) {
    const {selection, axes, surface} = this.#plot
    this.#plot.selection = null
    this.#grabbed = 0
    if (selection && axes && !isCancelled) {
      const [left, top, right, bottom] = selection
      /** @type {Ends[]} */
      const windows = [
        [axes.x.from(left), axes.x.from(right)],
        [axes.y.from(bottom), axes.y.from(top)],
      ]
      if (right - left > 5 && bottom - top > 5) this.#zoom(windows)
    }
    surface.repaint()
    this.#commands.flush()
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    const {axes} = this.#plot
    if (!axes || !this.#canZoom || (isInScroller(this.#plot.element) && !event.ctrlKey)) return
    event.preventDefault()
    const [x, y] = this.#plot.placeOf(event)
    const turn = clamped(event.deltaY * (event.deltaMode ? 30 : 1), [-400, 400])
    this.#stretch(Math.exp(turn / 800), [axes.x.from(x), axes.y.from(y)])
    clearTimeout(this.#wheelTimer)
    this.#wheelTimer = setTimeout(() => this.#commands.flush(), WHEEL_REST)
  }

  /**
   * On a curve, the arrows across move filter 1, and up and down move filter 2, as on the map.
   * @param {KeyboardEvent} event
   */
  #key(event) {
    const {windows, text} = this.#plot
    if (event.ctrlKey || event.metaKey || event.altKey) return
    if (event.key in ZOOMS && this.#canZoom) {
      this.#stretch(
        ZOOMS[event.key],
        windows.map(([low, high]) => (low + high) / 2),
      )
      this.#commands.flush()
    } else if (event.key in ARROWS && text?.bands.length) {
      const [index, way] = ARROWS[event.key]
      if (index >= text.bands.length) return
      const [key, [low, high]] = [`filter${index + 1}.at`, windows[index] ?? windows[0]]
      const at = this.#filters()[key].frequency + way * NUDGE * (high - low)
      this.#commands.set({[key]: rounded(clamped(at, [low, high]), (high - low) / 1000)})
    } else return
    event.preventDefault()
  }

  /** @param {number} x */
  #nearestFilter(x) {
    const {axes, text} = this.#plot
    const distances =
      text?.bands.map(({centre, number}) =>
        this.#commands.offers(`filter${number}.at`)
          ? Math.abs((axes?.x.to(centre) ?? 0) - x)
          : Infinity,
      ) ?? []
    return distances.indexOf(Math.min(...distances)) + 1
  }

  /**
   * Returns the strongest line nearby, or else the frequency.
   * @param {number} n
   * @param {number} frequency
   * @param {number} axis
   * @returns {Values}
   */
  #placed(n, frequency, axis) {
    const [key, [low, high]] = [`filter${n}.at`, this.#plot.windows[axis]]
    const at = clamped(frequency, [low, high])
    const line = this.#filters()[key]?.places.find(
      ([, place]) => Math.abs(place - at) <= SNAP * (high - low),
    )
    return {[key]: line?.[0] ?? rounded(at, (high - low) / 1000)}
  }

  /**
   * @param {number} factor
   * @param {number[]} about
   */
  #stretch(factor, about) {
    const moved = (/** @type {number} */ end, /** @type {number} */ centre) =>
      this.#plot.text?.log_x ? centre * (end / centre) ** factor : centre + (end - centre) * factor
    this.#zoom(
      this.#plot.windows.map(([low, high], n) => [moved(low, about[n]), moved(high, about[n])]),
    )
  }

  /** @param {Ends[]} wanted */
  #zoom(wanted) {
    const plot = this.#plot
    /** @type {Values} */
    const values = {}
    plot.ownWindows = (plot.text?.windows ?? []).map(({keys, span}, n) => {
      const [isLog, length] = [plot.text?.log_x, wanted[n][1] - wanted[n][0]]
      const [low, high] = wanted[n].map((end) =>
        clamped(rounded(end, (isLog ? Math.min(end, length) : length) / 2000), span),
      )
      const furthest = isLog ? high : Math.max(...span.map(Math.abs))
      if (!(high - low > DEEPEST_ZOOM * furthest)) return plot.windows[n]
      Object.assign(values, {[keys[0]]: low, [keys[1]]: high})
      return [low, high]
    })
    plot.surface.repaint()
    this.#commands.drag(values)
  }
}
