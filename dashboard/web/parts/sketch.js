// The small sketch of the emitter above the sliders (charts/drawings/emitters.py).

/** @import {Part, Sketch} from "../types.js" */
/** @import {Controls} from "../controls/controls.js" */
import {redraw} from "../cards/drawing.js"
import {h, setAttribute, showIf, svg} from "../dom.js"

/**
 * Returns the sketch. It is only a picture, in which the part of a slider that is in use lights up.
 * @param {Controls} controls
 * @returns {Part}
 */
export function sketch(controls) {
  const picture = svg("svg", {"aria-hidden": "true"})
  const label = "A sketch of the emitter, which follows the sliders. It is not to scale."
  const element = h("div.sketch", {role: "img", "aria-label": label, title: label}, picture)
  /** @type {Sketch | null} */
  let drawn = null
  let lit = ""
  const light = () => {
    for (const part of picture.querySelectorAll("[data-part]")) {
      part.classList.toggle("in-use", part.getAttribute("data-keys") === lit)
    }
  }
  controls.onPointing.push((key) => {
    lit = key
    light()
  })
  return {
    element,
    update({sketch: wanted}) {
      showIf(element, wanted)
      if (!wanted || wanted === drawn) return
      setAttribute(picture, "viewBox", `0 0 ${wanted.size.join(" ")}`)
      setAttribute(picture, "font-size", wanted.type)
      redraw(picture, drawn?.shapes ?? [], wanted.shapes)
      drawn = wanted
      light()
    },
  }
}
