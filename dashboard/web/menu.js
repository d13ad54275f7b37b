// A button with a sheet under it.

/** @import {Children} from "./dom.js" */
import {h} from "./dom.js"

/**
 * @param {Children} label
 * @param {string} title
 * @param {...Children} content
 */
export function menu(label, title, ...content) {
  const summary = h("summary", {title, "aria-label": title}, label)
  return h("details.menu", {}, summary, h("div.sheet", {}, ...content))
}

/**
 * A click on a button or outside a menu closes it, and so does Escape.
 * @param {HTMLElement} root
 */
export function closeMenusIn(root) {
  /** @param {EventTarget[]} except */
  const close = (except) => {
    for (const open of root.querySelectorAll("details.menu[open]")) {
      open.toggleAttribute("open", except.includes(open))
    }
  }
  root.addEventListener("click", (event) => {
    const path = event.composedPath()
    close(path.some((one) => one instanceof HTMLButtonElement) ? [] : path)
  })
  root.addEventListener("keydown", (event) => event.key === "Escape" && close([]))
}
