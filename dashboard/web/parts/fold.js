// On a phone, the button that brings the rows for which there is seldom room (styles/phone.css).

import {button, setAttribute} from "../dom.js"

export function foldButton() {
  /** @type {HTMLButtonElement} */
  const element = button(
    "⋯",
    () => unfold(element, element.getAttribute("aria-expanded") !== "true"),
    {className: "fold"},
  )
  setAttribute(element, "aria-label", "More tools")
  setAttribute(element, "aria-expanded", false)
  return element
}

/**
 * @param {Element} part Any element of the page.
 * @param {boolean} isUnfolded
 */
export function unfold(part, isUnfolded) {
  const page = part.closest(".page")
  page?.classList.toggle("unfolded", isUnfolded)
  for (const fold of page?.querySelectorAll(".fold") ?? [])
    setAttribute(fold, "aria-expanded", isUnfolded)
}
