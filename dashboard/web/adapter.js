// All that leans on the insides of Panel or Bokeh. `adapter.py` is the server's side.
// tests/dashboard/browser/test_adapter.py fails if an upgrade changes what is assumed here.

/** @import {Message} from "./types.js" */

/** @type {(module: string) => any} */
const bokeh = (module) => Reflect.get(window, "Bokeh").require(module)

// The page's `Shell` (page/shell.py), as Panel hands it to `render`.
export class Shell {
  #model
  #view
  #known = new WeakSet()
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
   * @param {(plots: Map<string, HTMLElement>) => void} mount Called now, and at each change.
   * @param {(plot: string, x: number, y: number) => void} onTap
   */
  withPlots(mount, onTap) {
    const view = this.#view
    const mountAll = () => {
      /** @type {[any[], HTMLElement[]]} */
      const [plots, elements] = [this.#model.plots, this.#model.get_child("plots")]
      mount(new Map(plots.map((plot, index) => [plot.name, elements[index]])))
      for (const {parentElement} of elements)
        if (parentElement) this.#resizes.observe(parentElement)
      for (const plot of plots.filter((one) => !this.#known.has(one))) {
        this.#known.add(plot)
        plot.on_event("tap", (/** @type {{x: number, y: number}} */ {x, y}) =>
          onTap(plot.name, x, y),
        )
      }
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
    // It measures a letter that its fonts lack in a document with no layout, where all widths are 0.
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
