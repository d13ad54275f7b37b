// The tab of a sweep, or of the comparison of methods.

/** @import {Commands, Part} from "../types.js" */
import {NONE} from "../controls/numbers.js"
import {reasonAndRemedy} from "../controls/shortcut.js"
import {button, fill, h, setText, showIf} from "../dom.js"

/**
 * @param {"sweep" | "method"} name
 * @param {Commands} commands
 * @param {HTMLElement} settings
 * @param {HTMLElement} grid
 * @returns {Part}
 */
export function studyTab(name, commands, settings, grid) {
  let hasResults = false
  let wouldReplace = false
  /** @param {boolean} asks */
  const ask = (asks) => {
    showIf(question, asks)
    showIf(start, !asks)
    ;(asks ? keep : start).focus()
  }
  const run = () => (ask(false), commands.command("study", name))
  const start = button("Compute", () => (wouldReplace ? ask(true) : run()), {className: "primary"})
  const keep = button("Keep them", () => ask(false))
  const question = h(
    "span.row",
    {hidden: true},
    "Replace the plots below?",
    button("Replace", run),
    keep,
  )
  const cancel = button("Cancel", () => commands.command("cancel"))
  const progress = h("progress", {max: 1, "aria-label": "Progress"})
  const status = h("span.status", {role: "status"})
  const bar = h("div.study", {}, settings, start, question, cancel, progress, status)
  const waiting = h("p.waiting")
  const absence = h("div.absent", {role: "status"})
  const accuracy = h("p.accuracy")
  const element = h("div.tab", {"data-tab": name}, accuracy, bar, waiting, absence, grid)
  return {
    element,
    update(page) {
      const study = page.studies[name]
      hasResults = page.figures.some((figure) => figure.startsWith(name))
      const absent = study?.absent ?? null
      // A cancelled study that still fits the state goes on where it stopped.
      const goesOn = study?.status === "Cancelled"
      wouldReplace = hasResults && !goesOn
      setText(start, goesOn ? "Go on" : "Compute")
      showIf(start, !absent && question.hidden)
      fill(absence, absent, () => absent && reasonAndRemedy(absent, commands))
      showIf(absence, absent)
      showIf(bar, !absent || settings.querySelector(":scope > :not([hidden])"))
      element.classList.toggle("plane", page.values["sweep.second"] !== NONE)
      setText(accuracy, page.accuracy)
      showIf(accuracy, page.accuracy)
      setText(status, study?.status ?? "")
      for (const part of [cancel, progress]) showIf(part, study?.running)
      setText(waiting, study?.running ? "The first plot is on its way." : "No plot was made yet.")
      showIf(waiting, !absent && !hasResults)
      progress.value = study?.progress ?? 0
    },
  }
}
