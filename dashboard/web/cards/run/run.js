// One photon at a time: the apparatus, the recent past and the histogram of one recording.

/** @import {Around, RunData, RunText, View} from "../../types.js" */
/** @import {Curve} from "../bars.js" */
/** @import {Flight} from "./pictures.js" */
/** @import {Click} from "./recording.js" */
import {button, h, setAttribute, setText} from "../../dom.js"
import {written} from "../../plots/scales.js"
import {Surface} from "../../plots/surface.js"
import {AVERAGED, curvesOf, highest, paintBars} from "../bars.js"
import {Player, prefersStill} from "../player.js"
import {paintApparatus, paintRecentPast} from "./pictures.js"
import {Recording} from "./recording.js"

/** @typedef {"waiting" | "one" | "running" | "fast"} Pace */

// By pace: the seconds of a mean wait, of a photon's flight and of its pairs' fall.
const SECONDS = {waiting: [0, 0.9], one: [1.6, 0.9], running: [0.7, 0.35], fast: [0, 0]}
const GROWTH = 1.2 // a second, of the logarithm of the time, in fast-forward
const CLEAR = 0.05 // the bars' error at which they show the curve's shape
const ENOUGH = 0.015 // that at which fast-forward first stops
const FIRST_PHOTONS = 12 // that the card opens with
const FRAME_WORK = 15 // ms of fast-forward in a frame, which leaves the rest to the sliders
const STEP_WORK = 500 // ms for one press of it, where motion is reduced

/** @implements {View} */
export class Run {
  #apparatus = new Surface(() => this.#paintApparatus())
  #past = new Surface(() => this.#paintPast())
  #bars = new Surface(() => this.#paintBars())
  #surfaces = [this.#apparatus, this.#past, this.#bars]
  #status = h("p.status")
  #next = button("Next photon", () => this.#nextPhoton(), {className: "first"})
  #run = button("Run", () => this.#runOn(), {title: prefersStill() ? "Ten more photons" : ""})
  #hurry = button("Fast-forward", () => this.#fastForward())
  element = h(
    "div.run",
    {},
    h(
      "div.row",
      {},
      this.#next,
      this.#run,
      this.#hurry,
      button("Restart", () => this.#restart("waiting", 0)),
    ),
    this.#surfaces.map(({canvas}) => h("div.plot", {}, canvas)),
    this.#status,
  )
  #player = new Player(this.element, (seconds) => this.#advance(seconds))
  /** @type {Recording | null} */
  recording = null
  /** @type {{text: RunText, data: RunData, around: Around, curves: Curve[]} | null} */
  #shown = null
  /** @type {Pace} */
  #pace = "waiting"
  /** @type {Flight[]} */
  #flights = []
  #wasHurried = false
  #goal = ENOUGH // the error at which fast-forward stops

  constructor() {
    Object.assign(this.element, {run: this})
  }

  /**
   * @param {RunText} text
   * @param {RunData} data
   * @param {Around} around
   */
  show(text, data, around) {
    const old = this.#shown
    this.#shown = {text, data, around, curves: curvesOf(data)}
    if (around.scene !== old?.around.scene) this.startAgain()
    else if (data.process !== old.data.process)
      this.#restart(this.#wasHurried ? "fast" : this.#pace)
    const labels = [
      `${text.source}, a beam splitter and two counters.`,
      "The source's recent past, and the clicks.",
      `Pairs, by their delay. They grow towards this: ${text.summary}`,
    ]
    this.#surfaces.forEach((surface, n) => {
      setAttribute(surface.canvas, "aria-label", labels[n])
      surface.dress(around.look)
    })
    this.#refresh()
  }

  record() {
    return {counts: this.recording?.counts, chance: this.recording?.chance}
  }

  /** Whether the bars show the curve's shape. */
  get areClear() {
    return !!this.recording && this.recording.error <= CLEAR
  }

  /**
   * Makes the bars clearer, by fast-forward if that can be watched.
   * @param {boolean} isAtOnce
   */
  hurry(isAtOnce) {
    this.#wasHurried = true
    if (isAtOnce || prefersStill() || !this.#player.isInView) this.#leapToClear()
    this.#setPace(prefersStill() ? "waiting" : "fast")
  }

  /** Goes back to how it opened. */
  startAgain() {
    this.#restart(this.#shown?.around.values["view.hurried"] ? "fast" : "waiting")
  }

  #leapToClear() {
    const [{recording}, hasTime] = [this, within(STEP_WORK)]
    while (recording && !this.areClear && hasTime())
      recording.hurry(recording.elapsed / 4 + 100 * recording.wait, hasTime)
  }

  /**
   * @param {Pace} pace
   * @param {number} photons Those that have come already.
   */
  #restart(pace, photons = FIRST_PHOTONS) {
    if (!this.#shown) return
    this.recording = new Recording(
      this.#shown.data,
      this.#shown.text.levels.length,
      Math.random() * 2 ** 32,
    )
    this.#flights = []
    this.#wasHurried = pace === "fast"
    const goesByStep = pace === "fast" && prefersStill()
    this.#goal = ENOUGH
    this.#skipPhotons(photons)
    if (goesByStep) this.#leapToClear()
    this.#setPace(goesByStep ? "waiting" : pace)
  }

  /** @param {Pace} pace */
  #setPace(pace) {
    this.#pace = pace
    if (pace === "fast" || pace === "one") this.#flights = []
    this.#player.pause(pace === "waiting" && !this.#flights.length)
    this.#refresh()
  }

  #nextPhoton() {
    // A press that comes before the photon is not lost: it brings that photon at once.
    if (prefersStill() || this.#pace === "one") this.#skipPhotons(1)
    this.#setPace(prefersStill() ? "waiting" : "one")
  }

  #runOn() {
    if (prefersStill()) this.#skipPhotons(10)
    this.#setPace(prefersStill() || this.#pace === "running" ? "waiting" : "running")
  }

  /** @param {number} count */
  #skipPhotons(count) {
    const {recording} = this
    if (!recording) return
    const goal = recording.photons + count
    while (recording.photons < goal) recording.watch(recording.wait)
  }

  #fastForward() {
    const {recording} = this
    if (!recording) return
    this.#wasHurried = true
    if (prefersStill())
      recording.hurry(Math.max(9 * recording.elapsed, 100 * recording.wait), within(STEP_WORK))
    else if (recording.error <= this.#goal) this.#goal = recording.error / 2
    this.#setPace(prefersStill() || this.#pace === "fast" ? "waiting" : "fast")
  }

  /** @param {number} seconds */
  #advance(seconds) {
    const {recording} = this
    if (!recording) return
    const [wait, flight] = SECONDS[this.#pace]
    this.#flights = this.#flights.filter((one) => (one.progress += seconds / flight) < 2)
    if (this.#pace === "fast") {
      recording.hurry(
        GROWTH * seconds * (recording.elapsed + 5 * recording.wait),
        within(FRAME_WORK),
      )
      if (recording.error <= this.#goal) this.#pace = "waiting"
    }
    const end = recording.elapsed + (wait && (seconds / wait) * recording.wait)
    while (this.#pace !== "waiting" && recording.elapsed < end) {
      const click = recording.watch(end - recording.elapsed)
      if (click) this.#flights.push({click, progress: 0})
      if (click && this.#pace === "one") this.#pace = "waiting"
    }
    if (this.#pace === "waiting" && !this.#flights.length) this.#player.pause(true)
    this.#refresh()
  }

  /** The recent clicks whose photons have reached their counter. */
  get #arrived() {
    const flying = this.#flights.filter(({progress}) => progress < 1).map(({click}) => click)
    return this.recording?.clicks.filter((click) => !flying.includes(click)) ?? []
  }

  /** The click at which the run has stopped, once it has arrived. Its pairs stay marked. */
  get #latest() {
    const click = this.#arrived.at(-1)
    return click && this.#pace === "waiting" && click.time === this.recording?.elapsed
      ? click
      : null
  }

  #refresh() {
    if (!this.recording) return
    const flying = this.#flights.filter(({progress}) => progress < 1)
    const photons = this.recording.photons - flying.length
    const pairs = flying.reduce((sum, {click}) => sum - click.pairs.length, this.recording.pairs)
    const totals = photons
      ? `So far: ${counted(photons, "photon")}, ${counted(pairs, "pair")}.`
      : "No photon yet."
    const sentences = this.#latest
      ? [described(this.#latest), totals]
      : [totals, ...this.#remarks()]
    setText(this.#status, sentences.join(" "))
    setAttribute(this.#status, "aria-live", this.#latest ? "polite" : "off")
    if (!prefersStill()) {
      setAttribute(this.#run, "aria-pressed", this.#pace === "running")
      setAttribute(this.#hurry, "aria-pressed", this.#pace === "fast")
    }
    for (const surface of this.#surfaces) surface.repaint()
  }

  /** Returns what there is to say of the bars, once they have been hurried. */
  #remarks() {
    const [shown, error] = [this.#shown, this.recording?.error ?? Infinity]
    if (!shown || !this.#wasHurried) return []
    return [
      error < 1 && `A bar is good to about ${written(100 * error, 2)}%.`,
      shown.text.shows_exact && !shown.data.is_resolved && AVERAGED,
    ].filter(Boolean)
  }

  #paintApparatus() {
    if (this.#shown && this.recording)
      paintApparatus(this.#apparatus, this.#shown.text, this.recording, this.#flights, this.#latest)
  }

  #paintPast() {
    const showsPairs = this.#latest != null || this.#pace === "running"
    if (this.#shown && this.recording)
      paintRecentPast(this.#past, this.#shown.text, this.recording, this.#arrived, showsPairs)
  }

  #paintBars() {
    if (!this.#shown || !this.recording) return
    const {text, data, around, curves} = this.#shown
    const {recording} = this
    const counts = [...recording.counts]
    const inTheAir = this.#flights.flatMap(({click, progress}) =>
      click.pairs.map(({bin}) => ({bin, progress: progress - 1})),
    )
    for (const {bin} of inTheAir) counts[bin]--
    const bars = {
      counts,
      falling: inTheAir.filter(({progress}) => progress >= 0),
      marked: this.#flights.length ? [] : this.#latest?.pairs.map(({bin}) => bin),
      chance: recording.chance,
      tallest: highest(curves),
      curves,
      showsCurves: text.shows_exact && this.#wasHurried,
    }
    paintBars(this.#bars, text, data, bars, this.#wasHurried ? around.pointers : [])
  }
}

/** @param {number} milliseconds */
function within(milliseconds) {
  const end = performance.now() + milliseconds
  return () => performance.now() < end
}

/** @type {(count: number, thing: string) => string} */
const counted = (count, thing) => `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`

/** @param {Click} click */
function described({counter, pairs}) {
  if (!pairs.length)
    return `Counter ${counter} clicks. No recent click of counter ${3 - counter}, so no new pair.`
  const delays =
    pairs.length > 4 ? "" : `, at τ = ${pairs.map(({delay}) => written(delay, 2)).join(" and ")}`
  return `Counter ${counter} clicks: ${counted(pairs.length, "new pair")}${delays}.`
}
