// Puts the parts of the page together. It knows nothing of where its data comes from.

/** @import {Commands, Onward, Page} from "./types.js" */
/** @import {Typeset} from "./parts/maths.js" */
import {Cards} from "./cards/cards.js"
import {Controls} from "./controls/controls.js"
import {h, setAttribute, showIf, wear} from "./dom.js"
import {closeMenusIn} from "./menu.js"
import {equationsTab} from "./parts/equations.js"
import {LessonStrip} from "./parts/lesson.js"
import {noticeBar} from "./parts/notices.js"
import {readoutStrip} from "./parts/readout.js"
import {sidebar} from "./parts/sidebar.js"
import {studyTab} from "./parts/study.js"
import {topBar} from "./parts/top-bar.js"
import {welcome} from "./parts/welcome.js"

const CONTROLS = "button, input, select"

/**
 * @param {Commands} commands
 * @param {object} services
 * @param {() => void} [services.copyLink]
 * @param {string | null} services.address That a link starts with. A page with no server has none.
 * @param {() => Typeset | null} services.typesetter
 * @param {Onward | null} [services.onward] Where the last step leads, on a page with no server.
 * @param {boolean} services.ownsPage Otherwise it hears only the keys that are pressed inside it.
 */
export function buildScreen(
  commands,
  {copyLink = () => {}, address, typesetter, onward = null, ownsPage},
) {
  const controls = new Controls(commands)
  const cards = new Cards({commands, controls, address})
  const tabs = [
    {element: h("div.tab", {"data-tab": "live"}, cards.leftOut, cards.grids.live), update() {}},
    studyTab("sweep", commands, controls.place("sweep"), cards.grids.sweep),
    studyTab("method", commands, controls.place("method"), cards.grids.method),
    equationsTab(typesetter),
  ]
  const [top, side] = [topBar(commands, copyLink, address), sidebar(commands, controls)]
  /** @type {(page: Page) => Onward} */
  const nextInCourse = (page) => {
    const sequel = page.form.lessons.find(({name}) => name === page.lesson?.sequel)
    if (!sequel) return {label: "All lessons", title: "", go: top.showLessons}
    return {
      label: "Next lesson",
      title: sequel.title,
      go: () => commands.command("lesson", sequel.name, 0),
    }
  }
  const lesson = new LessonStrip(
    commands,
    {controls, cards},
    typesetter,
    address == null ? () => onward : nextInCourse,
  )
  const panels = [welcome(commands), lesson, readoutStrip(commands), ...tabs, noticeBar()]
  const root = h(
    "div.page",
    {},
    top.element,
    side.element,
    h(
      "main",
      {},
      panels.map(({element}) => element),
    ),
  )
  root.classList.toggle("serverless", address == null)
  closeMenusIn(root)
  for (const {element} of [top, side])
    for (const kind of ["click", "input"])
      element.addEventListener(
        kind,
        ({target}) => target instanceof Element && target.closest(CONTROLS) && lesson.giveWay(),
        {capture: true},
      )
  ;(ownsPage ? document.body : root).addEventListener("keydown", (event) => {
    const isZ = event.key.toLowerCase() === "z" && (event.ctrlKey || event.metaKey)
    if (isZ) lesson.giveWay()
    if (isZ) commands.command(event.shiftKey ? "redo" : "undo")
    else if (event.key === "PageDown" && lesson.isOpen) lesson.advance()
    else if (event.key === "PageUp" && lesson.isOpen) lesson.retreat()
    else return
    event.preventDefault()
    event.stopPropagation()
  })

  let look = {}
  /** @param {Page} page */
  const update = (page) => {
    if (page.form.look !== look) wear(root, (look = page.form.look))
    const {values} = page
    const looks = {
      stale: page.stale,
      behind: page.lagging.length > 0 || commands.isLate,
      focused: page.is_focused,
      unfiltered: page.left_out != null,
      "with-previews": values["view.previews"],
      projector: values["view.projector"],
      dark: values["view.theme"] === "dark",
    }
    for (const [name, isOn] of Object.entries(looks)) root.classList.toggle(name, isOn === true)
    for (const {element} of tabs)
      showIf(element, element.dataset.tab === (page.shown.length ? "live" : values["view.tab"]))
    for (const part of [controls, cards, top, side, ...panels]) part.update(page)
    setAttribute(root, "aria-busy", commands.busy)
  }
  return {root, cards, update}
}
