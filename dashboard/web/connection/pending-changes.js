// Carries the changes that the server never heard over a reload.

/** @import {Command, Wire} from "./wire.js" */
import {keep, take} from "./storage.js"

const CHANGES = ["open", "set", "model", "reset", "hold", "release", "lesson"]

let apps = 0 // a served script may show several

/**
 * @param {Wire} wire
 * @param {boolean} ownsPage Otherwise the address does not hold the state, so that is kept too.
 * @param {() => {link: string, isLost: boolean}} present
 */
export function carryOverReloads(wire, ownsPage, present) {
  const name = `changes ${apps++}`
  /** @type {{link: string, search: string, changes: Command[]} | null} */
  const kept = take(name)
  if (kept?.search === location.search) {
    const isInAddress = ownsPage && kept.search === `?${kept.link}`
    wire.replay([
      ...(isInAddress ? [] : [{command: "open", arguments: [kept.link]}]),
      ...kept.changes,
    ])
  }
  window.addEventListener("pagehide", () => {
    const {link, isLost} = present()
    const changes = wire.pending.filter(({command}) => CHANGES.includes(command))
    if (isLost || changes.length) keep(name, {link, search: location.search, changes})
  })
}
