// A lesson in one file: the live page's screen, fed from stored states.

/** @import {Stored} from "../types.js" */
/** @import {Typeset} from "../parts/maths.js" */
/** @import {Whereabouts} from "./onward.js" */
import {typesetterFrom} from "../adapter.js"
import {markSeen} from "../connection/progress.js"
import {button, h} from "../dom.js"
import {bytes} from "../plots/arrays.js"
import {buildScreen} from "../screen.js"
import {INDEX, onwardFrom, openIndex} from "./onward.js"
import {Replay} from "./replay.js"

/** @type {{packed: string} & Whereabouts} */
const {packed, ...whereabouts} = JSON.parse(document.getElementById("content")?.textContent ?? "")
const {name, home} = whereabouts
const unpacked = new Blob([bytes(packed)]).stream().pipeThrough(new DecompressionStream("gzip"))
/** @type {Stored} */
const stored = await new Response(unpacked).json()

/** @type {Typeset | undefined} */
let typeset
const replay = new Replay(stored, stepInAddress(), (page) => {
  screen.update(page)
  const step = page.lesson?.step ?? 0
  keepInAddress(step + 1)
  markSeen(name, step)
})
const tell = (/** @type {string} */ notice) => replay.tell(notice)
const typesetter = () => (typeset ??= typesetterFrom(...stored.typesetter))
const screen = buildScreen(replay, {
  address: null,
  ownsPage: true,
  typesetter,
  onward: onwardFrom(whereabouts, tell),
})
if (whereabouts.has_index)
  screen.root
    .querySelector(".top .tools")
    ?.prepend(button("Contents", () => openIndex(INDEX, tell), {title: "All lessons"}))
const place = home
  ? ["at ", h("a", {href: home, target: "_blank", rel: "noopener"}, home)]
  : ["the Python package corrcore: run corrcore-dashboard."]
screen.root
  .querySelector(".top .tools")
  ?.before(h("p.note", {}, "The full app, with free sliders, is ", place))
document.body.replaceChildren(screen.root)
replay.show()
addEventListener("popstate", () => replay.command("lesson", name, stepInAddress()))

/** Returns the index of the step that the address names. */
function stepInAddress() {
  return Number(location.hash.slice(1)) - 1
}

/**
 * Writes the number of a step into the address.
 * Then a reload or a bookmark comes back to this step, and Back to the one before. The address is
 * written in full, since a bare "#3" would count from a `<base>`, or in a `srcdoc` from the
 * page around the frame.
 * @param {number} step
 */
function keepInAddress(step) {
  if (location.hash === `#${step}` || location.protocol === "about:") return
  try {
    const write = stored.steps[stepInAddress()] ? "pushState" : "replaceState"
    history[write](history.state, "", Object.assign(new URL(location.href), {hash: step}))
  } catch {
    // a sandbox may forbid it, and the lesson needs no address
  }
}
