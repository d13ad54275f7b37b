// A plot of a study. Bokeh draws it, and it reaches the page apart from its card.

/** @import {StudyPlot} from "../adapter.js" */
/** @import {Around, Values, View} from "../types.js" */
import {button, h, showIf} from "../dom.js"
import {isInScroller} from "../touch.js"

/** @implements {View} */
export class Figure {
  element = h("div.figure")
  #zoomOut = button("Zoom out", () => this.#plot?.zoomOut(), {hidden: true})
  tools = [h("span", {}, this.#zoomOut)]
  /** @type {StudyPlot | null} */
  #plot = null
  /** @type {Values} */
  #values = {}

  constructor() {
    // As on the live plots, the wheel scrolls a page that can scroll, and zooms it only with Ctrl.
    const leaveToPage = (/** @type {WheelEvent} */ event) =>
      isInScroller(this.element) && !event.ctrlKey && event.stopPropagation()
    this.element.addEventListener("wheel", leaveToPage, {capture: true, passive: true})
  }

  /**
   * Puts a plot in the place of the one before.
   * @param {StudyPlot} plot
   * @param {HTMLElement} element The one in which Bokeh draws it.
   */
  mount(plot, element) {
    if (element.parentNode !== this.element) this.element.replaceChildren(element)
    this.#plot = plot
    plot.onZoom = () => showIf(this.#zoomOut, this.#plot?.isZoomed)
    plot.onZoom()
    plot.mark(this.#values)
  }

  /**
   * Marks the state that the page shows. The server does not know it while Play repeats a pass.
   * @param {unknown} _text
   * @param {unknown} _data
   * @param {Around} around
   */
  show(_text, _data, {values, filters = {}}) {
    // A filter that follows a line has that line's name for its value.
    const places = Object.entries(filters).map(([key, {frequency}]) => [key, frequency])
    this.#values = {...values, ...Object.fromEntries(places)}
    this.#plot?.mark(this.#values)
  }
}
