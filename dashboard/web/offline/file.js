// A lesson in one file: the live page's screen, fed from stored states.

/** @import {Stored} from "../types.js" */
/** @import {Typeset} from "../parts/maths.js" */
import {typesetterFrom} from "../adapter.js"
import {h} from "../dom.js"
import {bytes} from "../plots/arrays.js"
import {buildScreen} from "../screen.js"
import {Replay} from "./replay.js"

/** @type {{packed: string, home: string}} */
const {packed, home} = JSON.parse(document.getElementById("content")?.textContent ?? "")
const unpacked = new Blob([bytes(packed)]).stream().pipeThrough(new DecompressionStream("gzip"))
/** @type {Stored} */
const stored = await new Response(unpacked).json()

/** @type {Typeset | undefined} */
let typeset
const replay = new Replay(stored, Number(location.hash.slice(1)) - 1, (page) => {
  screen.update(page)
  keepInAddress((page.lesson?.step ?? 0) + 1)
})
const screen = buildScreen(replay, {address: null, ownsPage: true, typesetter: () => (typeset ??= typesetterFrom(...stored.typesetter))})
const place = home ? ["at ", h("a", {href: home, target: "_blank", rel: "noopener"}, home)] : ["the Python package corrcore: run corrcore-dashboard"]
screen.root.querySelector(".top .tools")?.before(h("p.note", {}, "The full app, with free sliders, is ", place, "."))
document.body.replaceChildren(screen.root)
replay.show()

/**
 * So that a reload or a bookmark comes back to this step. The address is written in full, since a
 * bare "#3" would count from a `<base>`, or in a `srcdoc` from the page around the frame.
 * @param {number} step
 */
function keepInAddress(step) {
  if (location.hash === `#${step}` || location.protocol === "about:") return
  try {
    history.replaceState(history.state, "", Object.assign(new URL(location.href), {hash: step}))
  } catch {
    // a sandbox may forbid it, and the lesson needs no address
  }
}
