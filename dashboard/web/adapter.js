// All that leans on the insides of Panel or Bokeh. `adapter.py` is the server's side.
// tests/dashboard/browser/test_adapter.py fails if an upgrade changes what is assumed here.

/** @import {Message, Values} from "./types.js" */
import {withoutMarkup} from "./subscripts.js"

/** @type {(module: string) => any} */
const bokeh = (module) => Reflect.get(window, "Bokeh").require(module)

// The page's `Shell` (page/shell.py), as Panel hands it to `render`.
export class Shell {
  #model
  #view
  /** @type {WeakMap<object, StudyPlot>} By Bokeh's model of each. */
  #plots = new WeakMap()
  // When several plots change size at once, Bokeh lays out all but the first for their old sizes.
  #resizes = new ResizeObserver(() => requestAnimationFrame(() => this.#view.compute_layout()))

  /** @param {{model: any, view: any}} component */
  constructor({model, view}) {
    this.#model = model
    this.#view = view
    /** @type {boolean} */
    this.isServed = model.is_served
    /** @type {boolean} */
    this.ownsPage = model.owns_page
    /** @type {string} */
    this.firstPage = model.first_page
  }

  /** @param {unknown} message */
  send(message) {
    this.#model.send_msg(message)
  }

  /** @param {(message: Message) => void} action */
  onMessage(action) {
    this.#model.on("msg:custom", action)
  }

  /** @param {() => void} action */
  onClosed(action) {
    this.#view.model.document.on_event("connection_lost", action)
  }

  /**
   * Hands over the plots of the studies, and reports the clicks on them.
   * @param {(plots: [StudyPlot, HTMLElement][]) => void} mount Called now, and at each change.
   * @param {(plot: string, x: number, y: number) => void} onTap
   */
  withPlots(mount, onTap) {
    const view = this.#view
    const plotOf = (/** @type {object} */ model) => {
      const plot = this.#plots.get(model) ?? new StudyPlot(model, onTap)
      this.#plots.set(model, plot)
      return plot
    }
    const mountAll = () => {
      /** @type {[object[], HTMLElement[]]} */
      const [models, elements] = [this.#model.plots, this.#model.get_child("plots")]
      mount(models.map((model, index) => [plotOf(model), elements[index]]))
      for (const {parentElement} of elements)
        if (parentElement) this.#resizes.observe(parentElement)
    }
    // Not model.on("plots"), which comes a moment later: a resize in between would find a plot
    // that has no layout yet.
    view.on_child_render("plots", () => {
      mountAll()
      view.update_layout()
      view.render_children()
      view.invalidate_layout()
    })
    mountAll()
  }
}

/**
 * Rewrites a symbol such as "ω_u" in a plot's axis labels and tooltips, in this browser alone.
 * @param {any} model
 */
function lowerSubscripts(model) {
  for (const part of [...model.below, ...model.left, ...model.toolbar.tools]) {
    if (typeof part.axis_label === "string" && part.axis_label.includes("_")) {
      part.setv({axis_label: withoutMarkup(part.axis_label)}, {sync: false})
    }
    if (Array.isArray(part.tooltips)) {
      /** @type {(row: string[]) => string[]} */
      const lowered = ([label, value]) => [withoutMarkup(label), value]
      part.setv({tooltips: part.tooltips.map(lowered)}, {sync: false})
    }
  }
}

// Bokeh's model of one plot of a study, as studies/figure.py has made it.
export class StudyPlot {
  /** Called whenever the part in view changes. */
  onZoom = () => {}
  /** @type {{range: any, start: number, end: number}[]} Of x and y, with their first ends. */
  #axes
  /** @type {any} The data of the present state's marker. Its tags are the keys of x and y. */
  #marker

  /**
   * @param {any} model
   * @param {(plot: string, x: number, y: number) => void} onTap For a click between the axes.
   */
  constructor(model, onTap) {
    /** @type {string} */
    this.name = model.name
    const ranges = [model.x_range, model.y_range]
    this.#axes = ranges.map((range) => ({range, start: range.start, end: range.end}))
    this.#marker = model.renderers.find(
      (/** @type {any} */ {name}) => name === "present-state",
    )?.data_source
    lowerSubscripts(model)
    for (const range of ranges) range.change.connect(() => this.onZoom())
    // Bokeh also reports a click on an axis or the colour bar, as a place beyond the ranges.
    model.on_event("tap", (/** @type {{x: number, y: number}} */ {x, y}) => {
      const isInside = [x, y].every((at, n) => ranges[n].min <= at && at <= ranges[n].max)
      if (isInside) onTap(this.name, x, y)
    })
    // A finger that drags must scroll the page.
    if (matchMedia("(pointer: coarse)").matches) model.toolbar.active_drag = null
  }

  get isZoomed() {
    return this.#axes.some(({range, start, end}) => range.start !== start || range.end !== end)
  }

  zoomOut() {
    for (const {range, start, end} of this.#axes) range.setv({start, end})
  }

  /**
   * Moves the marker of the present state, if the plot has one.
   * @param {Values} values
   */
  mark(values) {
    if (!this.#marker) return
    const {tags: keys, data} = this.#marker
    const [x, y] = [values[keys[0]], values[keys.at(-1)]]
    if (x !== data.x[0] || y !== data.y[0]) this.#marker.data = {x: [x], y: [y]}
  }
}

/**
 * @param {...string} sources Of Bokeh's MathJax, after that of Bokeh if the page has none.
 * @returns {(tex: string, isDisplayed: boolean) => Node}
 */
export function typesetterFrom(...sources) {
  const hosts = Reflect.get(window, "MathJax") // Jupyter has its own, which Bokeh's would break
  Reflect.set(window, "MathJax", undefined)
  for (const text of sources)
    document.head.append(Object.assign(document.createElement("script"), {text}))
  if (hosts) Reflect.set(window, "MathJax", hosts)
  const {tex2svg} = bokeh("models/text/mathjax")
  return (tex, isDisplayed) => {
    // It measures a letter that its fonts lack in a document with no layout, where widths are 0.
    Object.assign(SVGTextElement.prototype, {getBBox: measuredOnCanvas})
    try {
      return tex2svg(tex, {display: isDisplayed}).firstChild
    } finally {
      Reflect.deleteProperty(SVGTextElement.prototype, "getBBox")
    }
  }
}

/** @this {SVGTextElement} */
function measuredOnCanvas() {
  const pen = /** @type {CanvasRenderingContext2D} */ (
    document.createElement("canvas").getContext("2d")
  )
  const [style, weight, size, family] = ["style", "weight", "size", "family"].map(
    (name) => this.getAttribute(`font-${name}`) ?? "",
  )
  pen.font = `${style} ${weight} ${size} ${family || "serif"}`
  return {width: pen.measureText(this.textContent ?? "").width, height: 0}
}
