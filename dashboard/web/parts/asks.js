// What a step asks of its reader: a prediction, and a challenge.

/** @import {Step} from "../types.js" */
/** @import {Demonstration} from "./demonstration.js" */
import {button, fill, h, setAttribute, showIf} from "../dom.js"

/**
 * Shows the only HTML from the server: Markdown, rendered with raw HTML, links and images off.
 * @typedef {(html: string) => HTMLElement} Prose
 */

/**
 * A question. A wrong choice gets its reply, and the answer waits until the screen bears it out.
 * @param {Step} step
 * @param {Prose} prose
 * @param {Demonstration} demonstration
 */
export function prediction(step, prose, demonstration) {
  const reply = h("div.reply", {role: "status"})
  const right = step.choices.findIndex((choice) => !choice.reply)
  let wrong = -1 // the choice, if it is one
  /** @param {number} index */
  const choose = (index) => {
    wrong = index === right ? -1 : index
    demonstration.wantAnswer(index === right)
  }
  const choices = step.choices.map(({html}, index) =>
    button(h("span", {innerHTML: html}), () => choose(index), {"aria-pressed": false}),
  )
  const show = () => demonstration.begin("question")
  const asker = choices.length ? null : button("Show the answer", show)
  const update = () => {
    const {isAnswerWanted: isWanted, isAnswerShown: isShown, isUnderWay} = demonstration
    if (isWanted) wrong = -1
    // The room sees the plots move before it is told which choice was right.
    const chosen = isWanted && !isUnderWay ? right : wrong
    choices.forEach((choice, n) => setAttribute(choice, "aria-pressed", n === chosen))
    if (asker) showIf(asker, !isWanted)
    const tick = !asker && h("b", {}, "✓")
    fill(reply, [wrong, isWanted, isShown, isUnderWay], () => {
      if (isShown) return [tick, prose(step.html.answer)]
      if (isUnderWay) return h("span.hint", {}, "Watch the screen…")
      if (!isWanted) return wrong >= 0 && [h("b", {}, "✗"), prose(step.choices[wrong].reply)]
      return [tick, `Now see it: ${step.demonstration.task}. `, button("Show me", show)]
    })
  }
  const label = h("b", {}, "Predict")
  const buttons = h("div.choices", {}, choices, asker)
  return {element: h("div.question", {}, label, prose(step.html.question), buttons, reply), update}
}

/**
 * A challenge, whose conclusion shows while the numbers on the screen meet every goal.
 * @param {NonNullable<Step["challenge"]>} challenge
 * @param {Prose} prose
 */
export function task({text, done, goals: names}, prose) {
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
