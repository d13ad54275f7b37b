// The cards that are in view. Each is built when it is first shown.

/** @import {StudyPlot} from "../adapter.js" */
/** @import {CardText, Page, View} from "../types.js" */
/** @import {Series} from "../plots/plot.js" */
/** @import {Services} from "./card.js" */
import {reasonAndRemedy} from "../controls/shortcut.js"
import {fill, h, setAttribute} from "../dom.js"
import {Gestures} from "../plots/gestures.js"
import {Plot} from "../plots/plot.js"
import {Card} from "./card.js"
import {MeasuredData} from "./data/data.js"
import {Drawing} from "./drawing.js"
import {Editor} from "./editor/editor.js"
import {Figure} from "./figure.js"
import {Histogram} from "./histogram.js"
import {Populations} from "./populations.js"
import {Run} from "./run/run.js"
import {Trains} from "./trains.js"
import {Why} from "./why.js"

export class Cards {
  /** @type {Record<string, HTMLElement>} A study's plots bear its name: "sweep-spectrum". */
  grids = {live: h("div.grid.live"), sweep: h("div.grid.sweep"), method: h("div.grid.method")}
  /** Says why the tab lacks some of its cards. */
  leftOut = h("div.reason.left-out")
  /** @type {Map<string, Card>} */
  #cards = new Map()
  /** @type {Map<string, HTMLElement>} */
  #blanks = new Map()
  /** @type {Map<string, Figure>} */
  #figures = new Map()
  /** @type {Page["filters"]} */
  #filters = {}
  /** @type {string[]} Those of the term that is pointed at, for a diagram that opens later. */
  #litLevels = []
  #services

  /** @param {Services} services */
  constructor(services) {
    this.#services = services
    services.controls.onPointing.push((key) => this.#drawings().forEach((one) => one.light(key)))
  }

  /** @param {[StudyPlot, HTMLElement][]} plots Those of the studies, which Bokeh draws. */
  mount(plots) {
    for (const [plot, element] of plots) this.#figure(plot.name).mount(plot, element)
  }

  /** The cards in view that collect pairs in bars. */
  get bars() {
    const inView = [...this.#cards.values()].filter(({element}) => element.isConnected)
    return inView
      .map(({view}) => view)
      .filter((view) => view instanceof Run || view instanceof Histogram)
      .filter(({element}) => !element.hidden)
  }

  /** @param {Page} page */
  update(page) {
    const {form, lesson, values} = page
    this.#filters = page.filters
    fill(this.leftOut, page.left_out, (why) => why && reasonAndRemedy(why, this.#services.commands))
    const scene = `${form.model} ${lesson?.name} ${lesson?.step}`
    /** @type {Record<string, HTMLElement[]>} */
    const placed = {live: [], sweep: [], method: []}
    for (const name of [...page.shown, ...page.figures]) {
      const text = page[`card:${name}`]
      const card = text && this.#card(name, text)
      const pointers = lesson?.pointers.filter((pointer) => pointer.card === name) ?? []
      if (card?.view instanceof Plot && !this.#services.commands.busy && card.view.ownWindows) {
        card.view.ownWindows = null
        card.view.surface.repaint()
      }
      card?.update(
        text,
        page[`data:${name}`],
        {
          look: form.look,
          values,
          pointers,
          scene,
          filters: page.filters,
          measured: page.measured,
          earlier: page["record:data"]?.earlier,
        },
        page,
      )
      card?.element.classList.toggle(
        "lagging",
        page.lagging.includes(name) ||
          (this.#services.commands.isLate && text.kind !== "drawing" && page.shown.includes(name)),
      )
      placed[page.shown.includes(name) ? "live" : name.split("-")[0]].push(
        card?.element ?? this.#awaited(name, page.failure),
      )
    }
    for (const [name, elements] of Object.entries(placed)) {
      const grid = this.grids[name]
      const isSame =
        elements.length === grid.children.length &&
        elements.every((one, n) => one === grid.children[n])
      if (!isSame) grid.replaceChildren(...elements)
    }
    setAttribute(this.grids.live, "data-cards", page.shown.length)
    this.#pointAtDelay()
    const why = this.#cards.get("why")?.view
    if (why instanceof Why && (!why.element.isConnected || why.element.hidden)) why.leave()
  }

  /**
   * @param {string} name
   * @param {CardText} text
   */
  #card(name, text) {
    const card =
      this.#cards.get(name) ?? new Card(name, this.#view(name, text.kind), this.#services)
    this.#cards.set(name, card)
    return card
  }

  /**
   * @param {string} name
   * @param {CardText["kind"]} kind
   * @returns {View}
   */
  #view(name, kind) {
    const {commands, controls, address} = this.#services
    if (kind === "figure") return this.#figure(name)
    if (kind === "drawing") {
      const drawing = new Drawing(
        (keys) => controls.reveal(keys),
        (features) => this.#light(features),
      )
      drawing.lightLevels(this.#litLevels)
      return drawing
    }
    if (kind === "populations") return new Populations()
    if (kind === "editor") return new Editor(address == null ? null : commands)
    if (kind === "why") return new Why((curves, levels) => this.#showTerm(curves, levels))
    if (kind === "histogram") return new Histogram()
    if (kind === "data") return new MeasuredData(commands)
    if (kind === "run") return new Run()
    if (kind === "trains")
      return new Trains((n) => name === "clicks" && this.#drawings().forEach((one) => one.flash(n)))
    const plot = new Plot(name)
    plot.onPointing = (features, x) => {
      this.#light(features)
      if (plot.cursor != null) this.#pointAtDelay(x)
    }
    new Gestures(plot, commands, () => this.#filters)
    return plot
  }

  /**
   * Draws a term on the traces, and lights its levels in the diagram.
   * @param {Series[]} curves
   * @param {string[]} levels
   */
  #showTerm(curves, levels) {
    const traces = this.#cards.get("traces")?.view
    if (traces instanceof Plot) traces.lend(curves)
    this.#litLevels = levels
    for (const drawing of this.#drawings()) drawing.lightLevels(levels)
  }

  /** @param {string[]} features */
  #light(features) {
    for (const {view} of this.#cards.values()) view.lightFeatures?.(features)
  }

  /**
   * Makes the populations follow the pointer along the traces, which mark the delay on show.
   * @param {number | null} [delay] Null once the pointer has left. Without it, it stays.
   */
  #pointAtDelay(delay) {
    const [after, traces] = ["after", "traces"].map((name) => this.#cards.get(name))
    const view =
      after?.element.isConnected && !after.view.element.hidden && after.view instanceof Populations
        ? after.view
        : null
    if (delay !== undefined) view?.pointAt(delay)
    if (traces?.view instanceof Plot) traces.view.mark(view?.delay ?? null)
  }

  #drawings() {
    return [...this.#cards.values()].map(({view}) => view).filter((view) => view instanceof Drawing)
  }

  /** @param {string} name */
  #figure(name) {
    const figure = this.#figures.get(name) ?? new Figure()
    this.#figures.set(name, figure)
    return figure
  }

  /**
   * Returns what keeps the place of a card whose numbers have not come, and says why.
   * @param {string} name
   * @param {string} [failure] Why the state can't be computed, if it can't.
   */
  #awaited(name, failure) {
    const card = this.#blanks.get(name) ?? h("div.card.awaited", {"data-plot": name})
    this.#blanks.set(name, card)
    const why = failure ? `This state can't be computed: ${failure}` : "This plot is on its way."
    fill(card, why, () => h("p", {}, why))
    return card
  }
}
