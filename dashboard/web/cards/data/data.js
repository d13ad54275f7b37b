// A measured histogram under the live curve, with its residuals below and its fit beside it.

/** @import {Around, Commands, PlotData, PlotText, View} from "../../types.js" */
import {h, setText, showIf} from "../../dom.js"
import {Gestures} from "../../plots/gestures.js"
import {Plot} from "../../plots/plot.js"
import {filePanel, fitPanel, readingPanel} from "./panels.js"

const GUTTER = 3.6 // ems for the numbers on both plots' axes, so that their delays line up

/** @implements {View} */
export class MeasuredData {
  #plots = [new Plot("data"), new Plot("residuals")]
  #figure = h(
    "div.plots",
    {},
    this.#plots.map(({element}) => element),
  )
  #message = h("p", {role: "status"})
  #panels
  #commands

  /** @param {Commands} commands */
  constructor(commands) {
    this.#commands = commands
    const [file, fit, reading] = (this.#panels = [
      filePanel(commands),
      fitPanel(commands),
      readingPanel(commands),
    ])
    this.element = h(
      "div.data",
      {},
      this.#figure,
      h("div.words", {}, file.element, this.#message, fit.element, reading.element),
    )
    ignoreStrayClicks(this.element)
    for (const plot of this.#plots) {
      plot.gutter = GUTTER
      new Gestures(plot, commands, () => ({}))
    }
  }

  /**
   * @param {unknown} _
   * @param {[PlotText, PlotData][] | null} plots
   * @param {Around} around
   */
  show(_, plots, around) {
    const own = around.measured
    showIf(this.#figure, plots)
    this.element.classList.toggle("empty", !plots)
    setText(this.#message, own ? own.activity || own.problem : "Measured data need the full app.")
    this.#message.classList.toggle("alert", Boolean(own?.problem))
    for (const panel of this.#panels)
      own ? panel.update(own, plots != null, around) : showIf(panel.element, false)
    plots?.forEach(([text, data], n) => {
      const plot = this.#plots[n]
      if (!this.#commands.busy && plot.ownWindows) {
        plot.ownWindows = null
        plot.surface.repaint()
      }
      plot.show(text, data, around)
    })
  }
}

/**
 * Ignores a double click's second half, if the first has moved another control under the pointer.
 * @param {HTMLElement} card
 */
function ignoreStrayClicks(card) {
  /** @type {Element | null} */
  let first = null
  const onClick = (/** @type {MouseEvent} */ event) => {
    const control = /** @type {Element} */ (event.target).closest("label, button, summary")
    if (event.detail <= 1) first = control
    else if (control !== first) {
      event.preventDefault()
      event.stopPropagation()
    }
  }
  card.addEventListener("click", onClick, {capture: true})
}
