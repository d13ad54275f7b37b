// The model, the tabs, the lessons, the look and the ways to share.

/** @import {Commands, Listing, Part, Value, Values} from "../types.js" */
import {button, fill, h, optionsOf, setAttribute, showIf} from "../dom.js"
import {menu} from "../menu.js"
import {courseList} from "./course.js"
import {foldButton, unfold} from "./fold.js"

/** @type {{label: string, key: string, off: Value, on: Value, title: string}[]} */
const TOGGLES = [
  {label: "Levels", key: "view.levels", off: false, on: true, title: "Show the level diagram"},
  {
    label: "After a click",
    key: "view.after",
    off: false,
    on: true,
    title: "Show the state that a click leaves",
  },
  {
    label: "Curves on the sliders",
    key: "view.previews",
    off: false,
    on: true,
    title: "Show what each slider would do",
  },
  {label: "Dark", key: "view.theme", off: "light", on: "dark", title: "Dark colours"},
  {
    label: "Projector",
    key: "view.projector",
    off: false,
    on: true,
    title: "Large type and thick lines",
  },
]
const ROOM = ["view.theme", "view.projector"] // all that a step leaves to choose

/**
 * Returns the bar along the top.
 * @param {Commands} commands
 * @param {() => void} copyLink
 * @param {string | null} address
 * @returns {Part & {showLessons: () => void}}
 */
export function topBar(commands, copyLink, address) {
  const models = h("select", {"aria-label": "Model", name: "model"})
  const list = h("div")
  const lessons = menu("Lessons", "Guided lessons", list)
  lessons.classList.add("lessons")
  /** @type {{all: Listing[], current?: string}} */
  let course = {all: []}
  // It is built as it opens, since another tab may have gone further in the meantime.
  const buildList = () =>
    list.replaceChildren(
      courseList(
        course.all,
        ({name}, step, label) => button(label, () => commands.command("lesson", name, step)),
        course.current,
      ),
    )
  lessons.firstElementChild?.addEventListener("click", buildList)
  const tabs = h("nav", {role: "tablist"})
  models.onchange = () => commands.command("model", models.value)
  /** @type {Values} */
  let values = {}
  const toggles = TOGGLES.map(({label, key, off, on, title}) =>
    button(label, () => commands.set({[key]: values[key] === on ? off : on}), {title, name: label}),
  )
  const lessonFile = button("Download this lesson (HTML)", () =>
    commands.command("lesson-file", address),
  )
  const share = menu(
    "Share",
    "Share and keep",
    button("Copy link", copyLink),
    button("Copy as Python", () => commands.command("python")),
    button("Copy as a lesson step", () => commands.command("step")),
    button("Download a report (HTML)", () => commands.command("report")),
    lessonFile,
  )
  const view = menu("View", "View: what is shown, and how", toggles)
  view.classList.add("view")
  for (const tool of [view, share]) tool.classList.add("folds")
  const tools = h("div.tools", {}, lessons, view, share, foldButton())
  return {
    element: h("header.top", {}, h("h1", {}, "corrcore"), models, tabs, tools),
    showLessons() {
      unfold(lessons, true)
      buildList()
      // After the click, which closes every menu.
      setTimeout(() => {
        lessons.open = true
        lessons.querySelector("summary")?.focus()
      })
    },
    update(page) {
      const {form} = page
      values = page.values
      showIf(lessonFile, page.lesson)
      fill(models, form.models, optionsOf)
      course = {all: form.lessons, current: page.lesson?.name}
      fill(tabs, form.tabs, (all) =>
        all.map(([name, label]) =>
          button(label, () => commands.set({"view.tab": name}), {role: "tab", name}),
        ),
      )
      if (!commands.busy) models.value = form.model
      form.tabs.forEach(([name], i) =>
        setAttribute(tabs.children[i], "aria-selected", name === values["view.tab"]),
      )
      TOGGLES.forEach(({key, on}, i) => {
        setAttribute(toggles[i], "aria-pressed", values[key] === on)
        const isInStep = !page.is_focused || ROOM.includes(key)
        showIf(toggles[i], isInStep && !page.hidden.includes(key))
      })
    },
  }
}
