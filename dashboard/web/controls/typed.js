// A number that can be typed.

/** @import {Commands, Option} from "../types.js" */
import {h} from "../dom.js"
import {spelled} from "./numbers.js"

const MOST_LETTERS = 13 // of a number as it is spelled. A longer text that is typed scrolls.

/**
 * The server reads and checks the text. Until then, and while someone types, it is left alone.
 * @param {Option} option
 * @param {Commands} commands
 * @param {number} [digits]
 */
export function typedField({key, symbol, meaning, unit}, commands, digits) {
  const label = `${symbol}${unit ? ` in ${unit}` : ""}`
  const input = h("input.typed", {type: "text", title: meaning, "aria-label": label, name: key})
  Object.assign(input, {autocomplete: "off", spellcheck: false})
  for (const help of ["autocapitalize", "autocorrect"]) input.setAttribute(help, "off")
  let isTyping = false
  const widenToFit = () =>
    input.style.setProperty("--letters", `${Math.min(input.value.length, MOST_LETTERS)}`)
  input.oninput = () => {
    isTyping = true
    widenToFit()
  }
  input.onblur = () => (isTyping = false)
  input.onchange = () => {
    if (!isTyping) return
    isTyping = false
    commands.set({[key]: input.value})
  }
  // JupyterLab would cancel Enter, and the change with it.
  input.addEventListener(
    "beforeinput",
    (event) => event.inputType === "insertLineBreak" && event.stopPropagation(),
  )
  /** @param {unknown} value */
  const show = (value) => {
    const text = spelled(value, digits)
    if (isTyping || input.value === text) return
    input.value = text
    widenToFit()
  }
  /** @param {unknown} value A drag is newer than anything half typed. */
  const overwrite = (value) => {
    isTyping = false
    show(value)
  }
  // The page's undo must leave the field its own while there is text to undo.
  input.addEventListener(
    "keydown",
    (event) => isTyping && event.key.toLowerCase() === "z" && event.stopPropagation(),
  )
  return {input, show, overwrite}
}
