// Handing a file to the visitor.

import {h} from "../dom.js"

/**
 * @param {string} name
 * @param {Blob} blob
 */
export function save(name, blob) {
  const href = URL.createObjectURL(blob)
  h("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}

/**
 * @param {string} name
 * @param {string} base64
 */
export function saveEncoded(name, base64) {
  save(name, new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]))
}
