// The tab of a sweep, or of the comparison of methods.

/** @import {Commands, Part} from "../types.js" */
import {NONE} from "../controls/numbers.js"
import {button, h, setText, showIf} from "../dom.js"

/**
 * @param {"sweep" | "method"} name
 * @param {Commands} commands
 * @param {HTMLElement} settings
 * @param {HTMLElement} grid
 * @returns {Part}
 */
export function studyTab(name, commands, settings, grid) {
  let hasResults = false
  /** @param {boolean} asks */
  const ask = (asks) => {
    showIf(question, asks)
    showIf(start, !asks)
    ;(asks ? keep : start).focus()
  }
  const run = () => (ask(false), commands.command("study", name))
  const start = button("Compute", () => (hasResults ? ask(true) : run()), {className: "primary"})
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
  const waiting = h("p.waiting", {}, "The first plot is on its way.")
  const element = h("div.tab", {"data-tab": name}, bar, waiting, grid)
  return {
    element,
    update(page) {
      const study = page.studies[name]
      hasResults = page.figures.some((figure) => figure.startsWith(name))
      element.classList.toggle("plane", page.values["sweep.second"] !== NONE)
      setText(status, study?.status ?? "")
      for (const part of [cancel, progress]) showIf(part, study?.running)
      showIf(waiting, study?.running && !hasResults)
      progress.value = study?.progress ?? 0
    },
  }
}
