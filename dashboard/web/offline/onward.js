// Where the last step of a lesson's file leads.

/** @import {Onward} from "../types.js" */
import {h} from "../dom.js"

export const INDEX = "./index.html"

/**
 * @typedef {object} Whereabouts (offline/files.py)
 * @property {string} name
 * @property {string} home The address of the full app, or "".
 * @property {string} sequel The name of the lesson that follows, in the folder or else in the
 *   app, or "".
 * @property {boolean} has_index Whether it was written into a folder.
 */

/**
 * @param {Whereabouts} whereabouts
 * @param {(notice: string) => void} tell
 * @returns {Onward | null}
 */
export function onwardFrom({name, home, sequel, has_index: hasIndex}, tell) {
  if (hasIndex) {
    const address = sequel ? `${INDEX}#${new URLSearchParams({after: name})}` : INDEX
    return {
      label: sequel ? "Next lesson" : "All lessons",
      title: "",
      go: () => openIndex(address, tell),
    }
  }
  if (!home) return null
  const address = sequel ? `${home}?${new URLSearchParams({lesson: sequel})}` : home
  return {label: "Open the app", title: address, go: () => open(address, "_blank", "noopener")}
}

/**
 * @param {string} address
 * @param {(notice: string) => void} tell
 */
export async function openIndex(address, tell) {
  if (await isIndexThere()) location.assign(address)
  else tell("This file is not in its folder, so the other lessons are not at hand.")
}

/**
 * Returns whether the index is beside this file, which may have been mailed or uploaded by itself.
 * If the browser won't say, it counts as there.
 */
async function isIndexThere() {
  if (location.protocol.startsWith("http"))
    return fetch(INDEX, {method: "HEAD"}).then(
      ({status}) => status !== 404,
      () => true,
    )
  if (location.protocol !== "file:") return false
  // A file can't fetch another, but it can embed one.
  const probe = h("object", {
    type: "text/html",
    data: INDEX,
    style: "position: fixed; top: 0; width: 0; height: 0",
  })
  const answer = new Promise((resolve) => {
    probe.onload = () => resolve(true)
    probe.onerror = () => resolve(false)
    setTimeout(resolve, 3000, true)
  })
  document.body.append(probe)
  return answer.finally(() => probe.remove())
}
