// The button that mends a state or leads to another view, and the reason that stands beside it.

/** @import {Absent, Commands, Shortcut} from "../types.js" */
import {button, h} from "../dom.js"

/**
 * Carries out a shortcut, as one step of Undo.
 * @param {Shortcut} shortcut
 * @param {Commands} commands
 */
export function takeShortcut({model, values}, commands) {
  if (model) commands.command("model", model, values)
  else commands.set(values)
}

/**
 * Returns a shortcut's button, or null on a page that can't carry it out, such as a lesson's file.
 * @param {Shortcut | null} shortcut
 * @param {Commands} [commands]
 */
export function shortcutButton(shortcut, commands) {
  if (!shortcut || !commands) return null
  const keys = shortcut.model ? ["model"] : Object.keys(shortcut.values)
  if (!keys.every((key) => commands.offers(key))) return null
  return button(shortcut.label, () => takeShortcut(shortcut, commands))
}

/**
 * Returns the elements that say why something has nothing to show, and offer the remedy.
 * @param {Absent} absent
 * @param {Commands} [commands]
 */
export function reasonAndRemedy({reason, remedy}, commands) {
  return [h("p", {}, reason), shortcutButton(remedy, commands)]
}
