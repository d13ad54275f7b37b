// The strip that shows a lesson's step.

/** @import {Cards} from "../cards/cards.js" */
/** @import {Controls} from "../controls/controls.js" */
/** @import {Commands, Onward, Page, Part, Step} from "../types.js" */
/** @import {Prose} from "./asks.js" */
/** @import {Typeset} from "./maths.js" */
import {button, fill, h, setAttribute, setText, showIf} from "../dom.js"
import {tintAll} from "../tints.js"
import {prediction, task} from "./asks.js"
import {Demonstration} from "./demonstration.js"
import {foldButton, unfold} from "./fold.js"
import {maths, typesetWithin} from "./maths.js"

/** @implements {Part} */
export class LessonStrip {
  #body = h("div.body")
  #title = h("h2")
  #count = h("span.hint.count")
  #maths = h("div.equations")
  #back = button("Back", () => this.back(), {className: "back"})
  #next = button("Next", () => this.next(), {className: "primary"})
  #everything = button("Show everything", () =>
    this.#commands.set(
      this.#step && this.#isFocused ? this.#step.everything : {"view.everything": false},
    ),
  )
  #close = button("Close", () => this.#commands.command("lesson", "", 0), {className: "close"})
  element = h(
    "section.lesson",
    {"aria-label": "Lesson"},
    h(
      "header",
      {},
      this.#title,
      h(
        "div.tools",
        {},
        this.#count,
        h("div.row.folds", {}, this.#everything, this.#close),
        foldButton(),
        this.#back,
        this.#next,
      ),
    ),
    this.#body,
  )
  /** @type {Step | null} */
  #step = null
  /** @type {ReturnType<prediction> | null} */
  #prediction = null
  /** @type {ReturnType<task> | null} */
  #task = null
  /** @type {Onward | null} */
  #onward = null
  #isFocused = false
  /** The step that the clicker has gone back to, which comes with its answer. */
  #revisited = -1
  #demonstration
  #commands
  #typesetter
  #onwardOf

  /**
   * @param {Commands} commands
   * @param {{controls: Controls, cards: Cards}} parts Those that a demonstration works.
   * @param {() => Typeset | null} typesetter
   * @param {(page: Page) => Onward | null} onwardOf
   */
  constructor(commands, {controls, cards}, typesetter, onwardOf) {
    this.#demonstration = new Demonstration(commands, controls, cards, () =>
      this.#prediction?.update(),
    )
    this.#onwardOf = onwardOf
    this.#commands = commands
    this.#typesetter = typesetter
  }

  get isOpen() {
    return this.#step != null
  }

  back() {
    if (this.#step?.step) this.#commands.command("lesson", this.#step.name, this.#step.step - 1)
  }

  next() {
    if (!this.#step) return
    const {name, step, steps} = this.#step
    if (step + 1 < steps) this.#commands.command("lesson", name, step + 1)
    else this.#onward?.go()
  }

  /** For a presenter's clicker: first what the step asks, and then the next step. */
  advance() {
    if (!this.#demonstration.advance()) this.next()
  }

  /** Stops a demonstration's glide, when the visitor works a control elsewhere on the page. */
  giveWay() {
    this.#demonstration.giveWay()
  }

  /** Takes one `advance` back. */
  retreat() {
    if (this.#demonstration.takeBack()) return
    this.#revisited = (this.#step?.step ?? 0) - 1
    this.back()
  }

  /** @param {Page} page */
  update(page) {
    const {lesson: step, is_focused: isFocused, goals} = page
    if (step?.name !== this.#step?.name || step?.step !== this.#step?.step) {
      unfold(this.element, false)
      this.element.parentElement?.scrollTo(0, 0)
      // Not within this update, since a lesson's file answers a move at once.
      if (step?.step === this.#revisited) queueMicrotask(() => this.#demonstration.showAll())
      this.#revisited = -1
    }
    this.#step = step
    this.#isFocused = isFocused
    showIf(this.element, step)
    fill(this.#body, step, () => step && this.#build(step))
    this.#demonstration.update(page)
    if (!step) return
    const goesOn = step.step + 1 < step.steps
    fill(this.#title, [step.title, step.lesson], ([title, lesson]) => [
      title,
      h("span.hint", {}, lesson),
    ])
    setText(this.#count, `${step.step + 1} of ${step.steps}`)
    this.#onward = goesOn ? null : this.#onwardOf(page)
    setText(this.#next, this.#onward?.label ?? "Next")
    setAttribute(this.#next, "title", this.#onward?.title ?? "")
    setText(this.#everything, isFocused ? "Show everything" : "Show less")
    showIf(this.#everything, step.can_focus)
    this.#back.disabled = !step.step
    this.#next.disabled = !goesOn && !this.#onward
    this.#task?.update(goals)
    typesetWithin(this.#body, this.#typesetter)
    const typeset = step.equations.length ? this.#typesetter() : null
    fill(this.#maths, [step.equations, typeset != null], () =>
      step.equations.map((tex) => (typeset ? maths(tex, typeset) : h("div.awaited"))),
    )
  }

  /** @param {Step} step */
  #build(step) {
    /** @type {Prose} */
    const prose = (innerHTML) =>
      typesetWithin(tintAll(h("div.prose", {innerHTML}), step.format > 1), this.#typesetter)
    this.#prediction = step.html.question ? prediction(step, prose, this.#demonstration) : null
    this.#task = step.challenge && task(step.challenge, prose)
    const asks = [this.#prediction?.element, this.#task?.element].filter((one) => !!one)
    const mistakes = step.mistakes.map((text) => h("p.alert", {}, `Step ${step.step + 1}: ${text}`))
    return [
      h("div.text", {}, prose(step.html.text), this.#maths, mistakes),
      asks.length > 0 && h("div.asks", {}, asks),
    ]
  }
}
