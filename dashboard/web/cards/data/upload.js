// Sends a visitor's file to their session, in pieces that any websocket takes.

/** @import {Commands} from "../../types.js" */

const LARGEST = 5 * 2 ** 20 // as in server/measuring.py. Of a larger file, only the size is sent.
const PIECE = 3 * 2 ** 16

/**
 * @param {Commands} commands
 * @param {File | undefined} file
 */
export async function upload(commands, file) {
  if (!file) return
  // A folder, or a file that has gone, reads as empty.
  const content = new Uint8Array(
    file.size > LARGEST ? [] : await file.arrayBuffer().catch(() => []),
  )
  const size = file.size > LARGEST ? file.size : content.length
  for (let offset = 0; !offset || offset < content.length; offset += PIECE) {
    const letters = Array.from(content.subarray(offset, offset + PIECE), (byte) =>
      String.fromCharCode(byte),
    )
    commands.command("upload", file.name, size, offset, btoa(letters.join("")))
  }
}

/**
 * A file may be dropped anywhere on the page.
 * @param {HTMLElement} page
 * @param {Commands} commands
 */
export function acceptDrops(page, commands) {
  for (const kind of /** @type {const} */ (["dragover", "drop"])) {
    page.addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return
      event.preventDefault()
      event.stopPropagation()
      if (kind === "drop") upload(commands, event.dataTransfer.files[0])
    })
  }
}
