// A button with a sheet under it.

/** @import {Children} from "./dom.js" */
import {h} from "./dom.js"

const MARGIN = 6 // pixels between a sheet and the edge of its room

/**
 * Returns a menu: a button with a label and a tooltip, and the sheet that it opens.
 * @param {Children} label
 * @param {string} title
 * @param {...Children} content
 */
export function menu(label, title, ...content) {
  const summary = h("summary", {title, "aria-label": title}, label)
  return menuOf(summary, h("div.sheet", {}, ...content))
}

/**
 * Returns the menu in which a summary opens a sheet.
 * @param {HTMLElement} summary
 * @param {HTMLElement} sheet
 */
export function menuOf(summary, sheet) {
  return h("details.menu", {ontoggle: () => keepInView(sheet)}, summary, sheet)
}

/**
 * Moves an open sheet to lie within the part of the page that scrolls around it.
 * @param {HTMLElement} sheet
 */
function keepInView(sheet) {
  Object.assign(sheet.style, {translate: "", maxHeight: "", width: ""})
  const room = sheet.closest("main, aside, .page")?.getBoundingClientRect()
  if (!room || !sheet.closest("details")?.open) return
  if (sheet.offsetWidth > room.width - 2 * MARGIN)
    sheet.style.width = `${room.width - 2 * MARGIN}px`
  sheet.style.maxHeight = `${room.height - 2 * MARGIN}px`
  const {left, right, bottom} = sheet.getBoundingClientRect()
  const across = Math.max(room.left + MARGIN - left, Math.min(room.right - MARGIN - right, 0))
  sheet.style.translate = `${across}px ${Math.min(room.bottom - MARGIN - bottom, 0)}px`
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
