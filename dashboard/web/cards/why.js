// The terms that make the trace, in words. Pointing at one shows it in the other cards.

/** @import {CardText, View, WhySide} from "../types.js" */
/** @import {Series} from "../plots/plot.js" */
import {button, h, setAttribute, setText, showIf} from "../dom.js"
import {doubles, singles} from "../plots/arrays.js"

const MOST = 5 // causes on each side

/** @typedef {{counter: number, rank: number}} Place A cause's side, and its place in that list. */

/** @implements {View} */
export class Why {
  #columns = [2, 1].map((counter) => this.#column(counter))
  #sentence = h("p.status", {role: "status"})
  element = h(
    "div.why",
    {},
    h(
      "div.sides",
      {},
      this.#columns.map(({element}) => element),
    ),
    this.#sentence,
  )
  /** @type {WhySide[]} */
  #sides = []
  /** @type {Place | null} The cause under the pointer, or with the focus. */
  #pointed = null
  /** @type {Place | null} The one that was pressed, which stays while the sliders move. */
  #kept = null
  #scene = ""
  #onPointing

  /** @param {(curves: Series[], levels: string[]) => void} onPointing With none, both are empty. */
  constructor(onPointing = () => {}) {
    this.#onPointing = onPointing
  }

  /**
   * @param {CardText} text
   * @param {{sides: WhySide[]}} data
   * @param {{scene: string}} around
   */
  show(text, {sides}, {scene}) {
    if (sides === this.#sides) return
    if (scene !== this.#scene) this.#kept = this.#pointed = null
    ;[this.#sides, this.#scene] = [sides, scene]
    setText(this.#sentence, text.summary)
    for (const {counter, element, title, rows, rest} of this.#columns) {
      const side = sides.find((one) => one.counter === counter)
      showIf(element, side)
      setText(title, side?.title ?? "")
      setText(rest, side?.rest ? `All else: within ${side.rest}` : "")
      rows.forEach(({row, name, time, size}, rank) => {
        // The words end in ", in 73 ps" or the like, which should not break across lines.
        const [, what = "", when = ""] = side?.causes[rank]?.text.match(/(.*, )(.*)/) ?? []
        showIf(row, side?.causes[rank])
        setText(name, what)
        setText(time, when)
        setText(size, side?.causes[rank]?.size ?? "")
      })
    }
    this.#tell()
  }

  /** Takes its marks off the other cards, once it has left the page or has nothing to show. */
  leave() {
    if (!this.#sides.length) return
    this.#sides = []
    this.#kept = this.#pointed = null
    this.#tell()
  }

  /**
   * Returns the parts of one side's list. They are built once, so that a drag keeps the focus.
   * @param {number} counter The one that clicks first.
   */
  #column(counter) {
    const [title, rest] = [h("h3", {style: `color: var(--filter${counter})`}), h("p.rest")]
    const rows = Array.from({length: MOST}, (_, rank) => {
      const [name, time, size, place] = [h("span"), h("span.time"), h("b"), {counter, rank}]
      const row = button([size, name, time], () => {
        this.#kept = this.#kept === place ? null : place
        this.#point(null)
      })
      row.onpointerenter = ({pointerType}) => pointerType === "mouse" && this.#point(place)
      row.onfocus = () => row.matches(":focus-visible") && this.#point(place)
      row.onpointerleave = row.onblur = () => this.#point(null)
      return {row, name, time, size, place}
    })
    const list = rows.map(({row}) => row)
    return {counter, title, rest, rows, element: h("div.side", {}, title, list, rest)}
  }

  /** @param {Place | null} place */
  #point(place) {
    this.#pointed = place
    this.#tell()
  }

  /** Hands on the curves and the levels of the cause that is pointed at, or else kept. */
  #tell() {
    for (const {row, place} of this.#columns.flatMap(({rows}) => rows))
      setAttribute(row, "aria-pressed", place === this.#kept)
    const place = this.#pointed ?? this.#kept
    const side = this.#sides.find(({counter}) => counter === place?.counter)
    const cause = place && side?.causes[place.rank]
    if (!side || !cause) return this.#onPointing([], [])
    const [x, total, values] = [doubles(side.tau), singles(side.total), singles(cause.values)]
    const common = {x, axis: 0, is_guide: false}
    const curves = [
      {...common, label: "1 + this term", y: values.map((y) => 1 + y), colour: "i2", dash: []},
      {
        ...common,
        label: "g² without it",
        y: total.map((y, n) => y - values[n]),
        colour: "i0",
        dash: [7, 4],
      },
    ]
    this.#onPointing(curves, cause.levels)
  }
}
