// Does what a step asks, and says when the screen bears its answer out.

/** @import {Cards} from "../cards/cards.js" */
/** @import {Controls} from "../controls/controls.js" */
/** @import {Commands, Page, Step, Values} from "../types.js" */
import {Glide} from "../controls/glide.js"

/**
 * A step has up to two stages: its question's moves, and its challenge's solution.
 * @typedef {"question" | "challenge"} Stage
 */

const POLL = 200 // ms between two looks at bars that are still growing

export class Demonstration {
  /** Whether the right choice was made, or the answer was asked for. */
  isAnswerWanted = false
  /** Whether the answer is on show. It stays while the visitor explores on from there. */
  isAnswerShown = false
  /** @type {Stage | null} The one that was last begun. */
  #begun = null
  #isHurried = false
  #timer = 0
  #place = "" // the lesson and the step
  /** @type {Page | null} */
  #page = null
  #glide
  #commands
  #cards
  #onChange

  /**
   * @param {Commands} commands
   * @param {Controls} controls
   * @param {Cards} cards
   * @param {() => void} onChange
   */
  constructor(commands, controls, cards, onChange) {
    this.#commands = commands
    this.#cards = cards
    this.#onChange = onChange
    this.#glide = new Glide(
      controls.place("step"),
      (values) => controls.drag(values),
      () => (commands.flush(), this.#review()),
    )
    // A hand on a control takes over.
    for (const kind of ["pointerdown", "input"])
      controls.place("step").addEventListener(kind, () => this.#interrupt(), {capture: true})
  }

  /** Whether the answer is on its way with no help from the visitor. */
  get isUnderWay() {
    return this.#begun === "question" && !this.isAnswerShown
  }

  /** @param {Page} page */
  update(page) {
    const place = `${page.lesson?.name} ${page.lesson?.step}`
    if (place !== this.#place) this.#forget()
    this.#page = page
    this.#place = place
    this.#review()
  }

  /** @param {boolean} isWanted */
  wantAnswer(isWanted) {
    this.isAnswerWanted = isWanted
    if (!isWanted) this.#interrupt()
    this.#review()
  }

  /**
   * Begins the next stage, or hurries the one that is under way. Returns false if none is left, or
   * if the screen will never get there.
   */
  advance() {
    const stage = this.#stages().find((one) => !this.#isDone(one))
    const isLast = !stage || (stage === this.#begun && this.#isHurried && !this.#commands.busy)
    if (this.#glide.isMoving || (stage === this.#begun && !isLast)) this.#hurry()
    else if (!isLast) this.begin(stage)
    else return false
    return true
  }

  /** Takes the last stage back. Returns false if none was begun. */
  takeBack() {
    const hasLeft = this.#page?.has_left_step || this.#commands.busy
    const isSolved = this.#begun === "challenge" || (hasLeft && this.#isDone("challenge"))
    const wasWanted = this.isAnswerWanted
    if (!isSolved && !wasWanted) return false
    this.#forget()
    this.#commands.command("reset")
    if (isSolved && wasWanted) this.begin("question", true)
    else for (const bars of this.#cards.bars) bars.startAgain()
    this.#review()
    return true
  }

  /** Stops any glide where it is, so that its next tick does not undo what the visitor does. */
  giveWay() {
    if (!this.#glide.isMoving) return
    this.#interrupt()
    this.#review()
  }

  /** Goes through every stage at once, as for a step that is come back to. */
  showAll() {
    for (const stage of this.#stages()) this.begin(stage, true)
  }

  /**
   * @param {Stage} stage
   * @param {boolean} isAtOnce
   */
  begin(stage, isAtOnce = false) {
    const [page, step] = [this.#page, this.#page?.lesson]
    if (!page || !step) return
    this.#begun = stage
    this.#isHurried = false
    this.isAnswerWanted ||= stage === "question"
    const moves = stage === "question" ? step.demonstration.moves : [step.challenge?.solution ?? {}]
    this.#glide.start(page, fromTheStart(step, page.values, moves))
    if (isAtOnce) this.#hurry()
    else this.#review()
  }

  #hurry() {
    this.#isHurried = true
    this.#glide.finish()
    this.#review()
  }

  #interrupt() {
    this.#glide.stop()
    this.#begun = null
  }

  #forget() {
    this.#interrupt()
    this.isAnswerWanted = this.isAnswerShown = false
  }

  /** @returns {Stage[]} */
  #stages() {
    const step = this.#page?.lesson
    if (!step) return []
    const asks = step.html.question || step.demonstration.task
    const solves = Object.keys(step.challenge?.solution ?? {}).length
    return [...(asks ? ["question"] : []), ...(solves ? ["challenge"] : [])].map(
      (stage) => /** @type {Stage} */ (stage),
    )
  }

  /** @param {Stage} stage */
  #isDone(stage) {
    const goals = this.#page?.goals ?? []
    if (stage === "challenge") return goals.length > 0 && goals.every(Boolean)
    return this.isAnswerShown || (!this.#page?.lesson?.html.question && this.#isBorneOut())
  }

  /** Returns whether the sliders are where the answer needs them, and the plots have followed. */
  #hasArrived() {
    const page = this.#page
    return !!page?.shows_the_answer && !this.#commands.busy && !this.#glide.isMoving && !page.stale
  }

  #isBorneOut() {
    const {task = "", needs_bars: needsBars = false} = this.#page?.lesson?.demonstration ?? {}
    const areClear = !needsBars || this.#cards.bars.every((bars) => bars.areClear)
    return !task || (this.#hasArrived() && areClear)
  }

  /** Shows or withdraws the answer, and keeps any bars that it waits for growing. */
  #review() {
    clearTimeout(this.#timer)
    const [page, demonstration] = [this.#page, this.#page?.lesson?.demonstration]
    if (!page || !demonstration) return
    if (this.isUnderWay && demonstration.needs_bars && this.#hasArrived())
      for (const bars of this.#cards.bars) if (!bars.areClear) bars.hurry(this.#isHurried)
    const isAtRest = !this.#commands.busy && !this.#glide.isMoving
    const isBackAtStart = demonstration.moves.length > 0 && isAtRest && !page.has_left_step
    const stays = this.isAnswerShown && !isBackAtStart
    this.isAnswerShown = this.isAnswerWanted && (stays || this.#isBorneOut())
    if (this.isAnswerShown && this.#begun === "question") this.#begun = null
    if (this.isAnswerWanted && !this.isAnswerShown && demonstration.needs_bars)
      this.#timer = setTimeout(() => this.#review(), POLL)
    this.#onChange()
  }
}

/**
 * Returns some moves, of which the first also puts back whatever else has left the step's state.
 * @param {Step} step
 * @param {Values} now
 * @param {Values[]} moves
 */
function fromTheStart({demonstration: {start}}, now, moves) {
  const strayed = Object.entries(start).filter(([key, value]) => now[key] !== value)
  return moves.map((move) => ({...Object.fromEntries(strayed), ...move}))
}
