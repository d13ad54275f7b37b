// Sends a visitor's file to their session, in pieces that any websocket takes.

/** @import {Commands} from "../../types.js" */
import {keepFile, keptFile} from "../../connection/stored-file.js"
import {openScheme} from "../editor/editor.js"

const LARGEST = 5 * 2 ** 20 // as in studies/measuring.py. Of a larger file, only the size is sent.
const PIECE = 3 * 2 ** 16

/**
 * Has the session read a file that the visitor has chosen.
 * @param {Commands} commands
 * @param {File | undefined} file
 */
export async function upload(commands, file) {
  if (!file) return
  const isTooLarge = file.size > LARGEST
  // A folder, or a file that has gone, reads as empty.
  const content = new Uint8Array(isTooLarge ? [] : await file.arrayBuffer().catch(() => []))
  sendFile(commands, content)
  const size = isTooLarge ? file.size : content.length
  commands.command("open-file", file.name, size, keepFile(content))
}

/**
 * Has the session bring back the fit that another file has replaced.
 * @param {Commands} commands
 * @param {string} id That of its file in this browser, or "" for an example.
 */
export async function goBack(commands, id) {
  if (id) sendFile(commands, await keptFile(id))
  commands.command("earlier-data", id)
}

/**
 * Sends a file's content, for the next command to use.
 * @param {Commands} commands
 * @param {Uint8Array} content
 */
export function sendFile(commands, content) {
  for (let offset = 0; offset < content.length; offset += PIECE) {
    const piece = content.subarray(offset, offset + PIECE)
    const letters = Array.from(piece, (byte) => String.fromCharCode(byte))
    commands.command("upload", offset, btoa(letters.join("")))
  }
}

/**
 * A file may be dropped anywhere on the page: a level scheme, or else measured data.
 * @param {HTMLElement} page
 * @param {Commands} commands
 */
export function acceptDrops(page, commands) {
  for (const kind of /** @type {const} */ (["dragover", "drop"])) {
    page.addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return
      event.preventDefault()
      event.stopPropagation()
      const [file] = event.dataTransfer.files
      if (kind === "drop") (/\.toml$/i.test(file?.name) ? openScheme : upload)(commands, file)
    })
  }
}
