// The strip that shows a lesson's step.

/** @import {Commands, Onward, Page, Part, Step} from "../types.js" */
/** @import {Typeset} from "./maths.js" */
import {button, fill, h, setAttribute, setText, showIf} from "../dom.js"
import {tintAll} from "../tints.js"
import {foldButton, unfold} from "./fold.js"
import {maths, typesetWithin} from "./maths.js"

/**
 * Shows the only HTML from the server: Markdown, rendered with raw HTML, links and images off.
 * @typedef {(html: string) => HTMLElement} Prose
 */

/**
 * A question, whose answer stays hidden until a choice is made or it is asked for.
 * @param {Step} step
 * @param {Prose} prose
 */
function prediction(step, prose) {
  const reply = h("div.reply", {role: "status"})
  const choices = step.choices.map(({html}, index) =>
    button(h("span", {innerHTML: html}), () => choose(index), {"aria-pressed": false}),
  )
  const asker = choices.length ? null : button("Show the answer", () => choose(-1))
  const right = step.choices.findIndex((choice) => !choice.reply)
  let isAnswered = false
  /** @param {number} index */
  const choose = (index) => {
    isAnswered = index === right
    choices.forEach((choice, n) => setAttribute(choice, "aria-pressed", n === index))
    if (asker) showIf(asker, false)
    const verdict = !asker && h("b", {}, isAnswered ? "✓" : "✗")
    reply.replaceChildren(
      ...[verdict, prose(isAnswered ? step.html.answer : step.choices[index].reply)].filter(
        (x) => !!x,
      ),
    )
  }
  return {
    element: h(
      "div.question",
      {},
      h("b", {}, "Predict"),
      prose(step.html.question),
      h("div.choices", {}, choices, asker),
      reply,
    ),
    /** Whether there was anything left to reveal. */
    reveal: () => !isAnswered && (choose(right), true),
  }
}

/**
 * @param {NonNullable<Step["challenge"]>} challenge
 * @param {Prose} prose
 */
function task({text, done, goals: names}, prose) {
  const status = h("div.reply", {role: "status"})
  /** @param {boolean[]} goals */
  const update = (goals) =>
    fill(status, goals, () => {
      const met = goals.filter(Boolean).length
      if (met && met === goals.length) return [h("b", {}, "✓"), prose(done)]
      const each = goals.map((isMet, n) => `${names[n]} ${isMet ? "✓" : "✗"}`)
      return h("span.hint", {}, goals.length > 1 ? `Not yet: ${each.join(", ")}` : "Not yet.")
    })
  return {
    element: h("div.question.challenge", {}, h("b", {}, "Challenge"), prose(text), status),
    update,
  }
}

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
  #commands
  #typesetter
  #onwardOf

  /**
   * @param {Commands} commands
   * @param {() => Typeset | null} typesetter
   * @param {(page: Page) => Onward | null} onwardOf
   */
  constructor(commands, typesetter, onwardOf) {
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

  /** For a presenter's clicker: first the answer, and then the next step. */
  advance() {
    if (!this.#prediction?.reveal()) this.next()
  }

  /** @param {Page} page */
  update(page) {
    const {lesson: step, is_focused: isFocused, goals} = page
    if (step?.name !== this.#step?.name || step?.step !== this.#step?.step)
      unfold(this.element, false)
    this.#step = step
    this.#isFocused = isFocused
    showIf(this.element, step)
    fill(this.#body, step, () => step && this.#build(step))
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
    this.#prediction = step.html.question ? prediction(step, prose) : null
    this.#task = step.challenge && task(step.challenge, prose)
    const asks = [this.#prediction?.element, this.#task?.element].filter((one) => !!one)
    return [
      h("div.text", {}, prose(step.html.text), this.#maths),
      asks.length > 0 && h("div.asks", {}, asks),
    ]
  }
}
