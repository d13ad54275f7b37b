// A report's cards, from the data in its own file.

/** @import {CardText, Look, Values, View} from "./types.js" */
import {Card} from "./cards/card.js"
import {Drawing} from "./cards/drawing.js"
import {Editor} from "./cards/editor/editor.js"
import {Histogram} from "./cards/histogram.js"
import {Populations} from "./cards/populations.js"
import {Run} from "./cards/run/run.js"
import {Trains} from "./cards/trains.js"
import {Why} from "./cards/why.js"
import {wear} from "./dom.js"
import {closeMenusIn} from "./menu.js"
import {Plot} from "./plots/plot.js"

/** @type {{look: Look, values: Values, cards: Record<string, [CardText, unknown]>}} */
const {look, values, cards} = JSON.parse(document.getElementById("content")?.textContent ?? "")
const root = /** @type {HTMLElement} */ (document.getElementById("cards"))
root.replaceChildren()
wear(root, look)
closeMenusIn(root)
for (const [name, [text, data]] of Object.entries(cards)) {
  const card = new Card(name, viewOf(name, text.kind))
  root.append(card.element)
  card.update(text, data, {look, values, pointers: [], scene: ""})
}

/**
 * Returns what fills a card of this kind.
 * @param {string} name
 * @param {CardText["kind"]} kind
 * @returns {View}
 */
function viewOf(name, kind) {
  if (kind === "drawing") return new Drawing()
  if (kind === "populations") return new Populations()
  if (kind === "histogram") return new Histogram()
  if (kind === "editor") return new Editor(null)
  if (kind === "why") return new Why()
  if (kind === "run") return new Run()
  if (kind === "trains") return new Trains(() => {})
  return new Plot(name)
}
