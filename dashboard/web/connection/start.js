// Runs in the page's head. The rest of the app comes over the websocket, so only this can say that
// the websocket failed.

import {h} from "../dom.js"
import {pause, serverAnswers, sleep} from "./probe.js"
import {keep, take} from "./storage.js"

const CAUSES = {
  scripts: "Its scripts did not arrive.",
  refused:
    "Its connection to the server (a websocket) could not be opened. If this goes on, a proxy " +
    "blocks websockets, or the server does not know itself by this address.",
  closed: "The server closed the connection, as it does when a page has taken too long to load.",
  silent: "The server does not answer.",
}
const SILENT_AFTER = 15 // seconds
const LONGEST_WAIT = 30

const STYLE =
  "position: fixed; z-index: 99; inset: 0 0 auto; padding: 0.9em; " +
  "font: 600 15px/1.4 system-ui, sans-serif; color: #fff; background: #a3260f"
const banner = h("div", {role: "alert", style: STYLE})
const tries = take("tries") ?? 0
let hasStarted = false
let hasSocket = false

/**
 * Shows why the page has not started, and reloads it once the server answers.
 * @param {keyof CAUSES} cause
 * @param {number} seconds Until the next try.
 */
async function fail(cause, seconds = Math.min(2 ** tries - 1, LONGEST_WAIT)) {
  if (hasStarted) return
  banner.textContent = `corrcore could not start. ${CAUSES[cause]} It will try again by itself.`
  document.body.append(banner)
  await sleep(seconds)
  do await pause()
  while (!hasStarted && !(await serverAnswers()))
  if (hasStarted) return
  keep("tries", tries + 1)
  location.reload()
}

// Bokeh tells of a failed start on the console alone.
const Native = window.WebSocket
window.WebSocket = class extends Native {
  /** @param {ConstructorParameters<typeof Native>} values */
  constructor(...values) {
    super(...values)
    if (hasSocket) return
    hasSocket = true
    let wasOpen = false
    this.addEventListener("open", () => (wasOpen = true))
    this.addEventListener("close", () => fail(wasOpen ? "closed" : "refused"))
  }
}

window.addEventListener("corrcore:started", () => {
  hasStarted = true
  banner.remove()
})

sleep(SILENT_AFTER).then(() => {
  // A server that is busy with a whole class is not helped by their reloading.
  if (!banner.isConnected)
    return hasSocket ? fail("silent", LONGEST_WAIT * (tries + 1)) : fail("scripts")
})
