// A lesson in one file: the live page's screen, fed from stored states.

/** @import {Stored} from "../types.js" */
/** @import {Typeset} from "../parts/equations.js" */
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
  const hash = `#${(page.lesson?.step ?? 0) + 1}`
  if (location.hash !== hash) location.replace(hash)
})
const screen = buildScreen(replay, {address: null, ownsPage: true, typesetter: () => (typeset ??= typesetterFrom(...stored.typesetter))})
const place = home ? ["at ", h("a", {href: home}, home)] : ["the Python package corrcore: run corrcore-dashboard"]
screen.root.querySelector(".top .tools")?.before(h("p.note", {}, "The full app, with free sliders, is ", place, "."))
document.body.replaceChildren(screen.root)
replay.show()
