// Handing a file to the visitor.

import {button, h} from "../dom.js"

// From a plain http:// address other than localhost, Chrome holds back every other kind of file
// until the visitor allows it, even a blob. The page is not told, so it says what to do.
const NEVER_HELD_BACK = /\.(csv|png)$/
const ADVICE_SECONDS = 30
const ADVICE_STYLE =
  "position: fixed; z-index: 98; inset: auto 1em 3em auto; max-width: min(26em, 80vw); " +
  "padding: 0.9em; border-radius: 6px; font: 15px/1.4 system-ui, sans-serif; " +
  "color: #fff; background: #263238"

/** @type {HTMLElement | undefined} */
let advice

/**
 * Downloads bytes, given in base64, as a file of this name.
 * @param {string} name
 * @param {string} base64
 */
export function saveEncoded(name, base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))
  const href = URL.createObjectURL(new Blob([bytes]))
  h("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
  advice?.remove()
  if (!window.isSecureContext && !NEVER_HELD_BACK.test(name)) showAdvice(name)
}

/**
 * Says for a while how to get the file of this name, if the browser has held it back.
 * @param {string} name
 */
function showAdvice(name) {
  const text =
    `This address is plain http://, so Chrome may block ${name}. If you trust this network, ` +
    "open the browser's list of downloads, and choose “Download insecure file” in its menu. "
  const shown = h("div", {role: "status", style: ADVICE_STYLE}, text)
  shown.append(button("Close", () => shown.remove()))
  document.body.append(shown)
  setTimeout(() => shown.remove(), 1000 * ADVICE_SECONDS)
  advice = shown
}
