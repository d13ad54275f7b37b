// A report's cards, from the data in its own file.

/** @import {CardText, Look} from "./types.js" */
import {Card} from "./cards/card.js"
import {Drawing} from "./cards/drawing.js"
import {Populations} from "./cards/populations.js"
import {wear} from "./dom.js"
import {closeMenusIn} from "./menu.js"
import {Plot} from "./plots/plot.js"

/** @type {{look: Look, cards: Record<string, [CardText, unknown]>}} */
const {look, cards} = JSON.parse(document.getElementById("content")?.textContent ?? "")
const root = /** @type {HTMLElement} */ (document.getElementById("cards"))
root.replaceChildren()
wear(root, look)
closeMenusIn(root)
for (const [name, [text, data]] of Object.entries(cards)) {
  const card = new Card(
    name,
    text.kind === "plot"
      ? new Plot(name)
      : text.kind === "populations"
        ? new Populations()
        : new Drawing(),
  )
  root.append(card.element)
  card.update(text, data, {look, values: {}, pointers: [], scene: ""})
}
