// Puts the parts of the page together. It knows nothing of where its data comes from.

/** @import {Commands, Form, Page} from "./types.js" */
/** @import {Typeset} from "./parts/equations.js" */
import {Controls} from "./controls/controls.js"
import {h, setAttribute, showIf} from "./dom.js"
import {closeMenusIn} from "./menu.js"
import {Cards} from "./parts/cards.js"
import {equationsTab} from "./parts/equations.js"
import {lessonStrip} from "./parts/lesson.js"
import {noticeBar} from "./parts/notices.js"
import {readoutStrip} from "./parts/readout.js"
import {sidebar} from "./parts/sidebar.js"
import {studyTab} from "./parts/study.js"
import {topBar} from "./parts/top-bar.js"

/**
 * @param {Commands} commands
 * @param {object} services
 * @param {() => void} services.copyLink
 * @param {(name: string) => void} services.savePicture
 * @param {() => Typeset | null} services.typesetter
 */
export function buildScreen(commands, {copyLink, savePicture, typesetter}) {
  const controls = new Controls(commands)
  const cards = new Cards({commands, controls, savePicture})
  const tabs = [
    {element: h("div.tab", {"data-tab": "explore"}, cards.grids.explore), update() {}},
    studyTab("sweep", commands, controls.place("sweep"), cards.grids.sweep),
    studyTab("method", commands, controls.place("method"), cards.grids.method),
    equationsTab(typesetter),
  ]
  const [top, side] = [topBar(commands, copyLink), sidebar(commands, controls)]
  const panels = [lessonStrip(commands), readoutStrip(commands), ...tabs, noticeBar()]
  const root = h("div.page", {}, top.element, side.element, h("main", {}, panels.map(({element}) => element)))
  closeMenusIn(root)

  let look = {}
  /** @type {(page: Page, form: Form) => void} */
  const update = (page, form) => {
    if (form.look !== look) {
      look = form.look
      for (const [role, value] of Object.entries(form.look)) root.style.setProperty(`--${role}`, value)
    }
    for (const part of [controls, cards, top, side, ...panels]) part.update(page, form)
    for (const {element} of tabs) showIf(element, element.dataset.tab === page.values["view.tab"])
    root.classList.toggle("stale", page.stale)
    root.classList.toggle("projector", page.values["view.projector"] === true)
    root.classList.toggle("dark", page.values["view.theme"] === "dark")
    setAttribute(root, "aria-busy", commands.busy)
  }
  return {root, cards, update}
}
