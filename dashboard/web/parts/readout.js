// The numbers for the chosen filters, and the held curves.

/** @import {Commands, Part, Swatch} from "../types.js" */
import {shortcutButton} from "../controls/shortcut.js"
import {button, fill, h, setAttribute, setText, showIf, subscripted, swatch} from "../dom.js"
import {tinted} from "../tints.js"

/** @param {string} label */
function reading(label) {
  const [value, verdict, help, doubt] = [h("b"), h("span.hint"), h("p"), h("div.doubt")]
  const mark = h("span.mark", {title: "This number depends on the truncation"}, "!")
  const summary = h(
    "summary",
    {title: "What this means"},
    h("span.name", {}, label),
    value,
    verdict,
    mark,
  )
  return {
    element: h("details.menu.number", {}, summary, h("div.sheet", {}, help, doubt)),
    value,
    verdict,
    help,
    mark,
    doubt,
  }
}

/**
 * @param {Commands} commands
 * @returns {Part}
 */
export function readoutStrip(commands) {
  const [numbers, held] = [h("div.numbers"), h("div.held")]
  /** @type {ReturnType<typeof reading>[]} */
  let shown = []
  /** @type {(curve: Swatch & {is_fixed?: boolean}, index: number) => HTMLElement} */
  const chip = (curve, index) => {
    const release = button("×", () => commands.command("release", index), {"aria-label": "Let go"})
    return h(
      "span.chip",
      {},
      swatch(curve),
      h("span", {}, subscripted(curve.label)),
      !curve.is_fixed && release,
    )
  }
  const element = h("section.readout", {"aria-label": "Readout"}, numbers, held)
  return {
    element,
    update(page) {
      showIf(element, page.readout.length || page.held.length)
      fill(
        numbers,
        page.readout.map(({label}) => label),
        (labels) => (shown = labels.map(reading)).map((one) => one.element),
      )
      page.readout.forEach(({name, value, verdict, help}, n) => {
        const doubt = page.is_focused ? null : (page.doubts?.[name] ?? null)
        setAttribute(shown[n].mark, "aria-hidden", !doubt)
        fill(
          shown[n].doubt,
          doubt,
          () => doubt && [h("p", {}, doubt.text), shortcutButton(doubt.remedy, commands)],
        )
        setText(shown[n].value, value)
        setText(shown[n].help, help)
        fill(shown[n].verdict, verdict, tinted)
      })
      fill(held, page.held, (all) => all.map(chip))
    },
  }
}
