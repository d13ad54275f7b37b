// The numbers for the chosen filters, and the held curves.

/** @import {Commands, Part, Swatch} from "../types.js" */
import {shortcutButton} from "../controls/shortcut.js"
import {button, fill, h, setAttribute, setText, showIf, swatch} from "../dom.js"
import {menuOf} from "../menu.js"
import {tinted} from "../tints.js"

/**
 * Returns one number's menu, which explains it, and the parts that change.
 * @param {string} label
 */
function reading(label) {
  const [value, verdict, help] = [h("b"), h("span.hint"), h("p")]
  const name = h("span.name", {}, label)
  const summary = h("summary", {title: "What this means"}, name, value, verdict)
  const element = menuOf(summary, h("div.sheet", {}, help))
  element.classList.add("number")
  return {element, value, verdict, help}
}

/**
 * Returns the one mark for all the numbers that depend on the truncation. It opens their doubts.
 * @param {Commands} commands
 * @returns {Part}
 */
function truncationMark(commands) {
  const sheet = h("div.sheet")
  const title = "Some of these numbers depend on where the basis is cut off"
  const element = menuOf(
    h("summary", {title}, h("span.mark", {}, "≈"), h("span.word", {}, "truncated")),
    sheet,
  )
  element.classList.add("doubts")
  return {
    element,
    update({readout, doubts = {}, is_focused: isFocused}) {
      const found = readout.flatMap(({name, label}) =>
        doubts[name] ? {label, ...doubts[name]} : [],
      )
      showIf(element, readout.length && !isFocused)
      // It keeps its room, so that the numbers stand still as it comes and goes.
      setAttribute(element, "aria-hidden", !found.length)
      fill(sheet, found, () => {
        const remedies = new Map(found.map(({remedy}) => [remedy?.label, remedy]))
        /** @type {Set<string>} The doubts share most of their sentences, which are said once. */
        const said = new Set()
        const news = (/** @type {string} */ text) =>
          text.split(/(?<=\.) /).filter((one) => !said.has(one) && said.add(one))
        return [
          ...found.map(({label, text}) =>
            h("p.doubt", {}, h("b", {}, `${label}: `), news(text).join(" ")),
          ),
          ...[...remedies.values()].map((remedy) => shortcutButton(remedy, commands)),
        ]
      })
    },
  }
}

/**
 * Returns the strip above the cards.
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
    return h("span.chip", {}, swatch(curve), h("span", {}, curve.label), !curve.is_fixed && release)
  }
  const mark = truncationMark(commands)
  const element = h("section.readout", {"aria-label": "Readout"}, numbers, mark.element, held)
  return {
    element,
    update(page) {
      showIf(element, page.readout.length || page.held.length)
      fill(
        numbers,
        page.readout.map(({label}) => label),
        (labels) => (shown = labels.map(reading)).map((one) => one.element),
      )
      page.readout.forEach(({value, verdict, help}, n) => {
        setText(shown[n].value, value)
        setText(shown[n].help, help)
        fill(shown[n].verdict, verdict, tinted)
      })
      mark.update(page)
      fill(held, page.held, (all) => all.map(chip))
    },
  }
}
