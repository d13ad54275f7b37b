// The model, the tabs, the lessons, the look and the ways to share.

/** @import {Commands, Part, Value, Values} from "../types.js" */
import {button, fill, h, optionsOf, setAttribute, showIf} from "../dom.js"
import {menu} from "../menu.js"

/** @type {{label: string, key: string, off: Value, on: Value, title: string}[]} */
const TOGGLES = [
  {label: "Levels", key: "view.levels", off: false, on: true, title: "Show the level diagram"},
  {label: "Dark", key: "view.theme", off: "light", on: "dark", title: "Dark colours"},
  {label: "Projector", key: "view.projector", off: false, on: true, title: "Large type and thick lines"},
]

/**
 * @param {Commands} commands
 * @param {() => void} copyLink
 * @param {string | null} address
 * @returns {Part}
 */
export function topBar(commands, copyLink, address) {
  const models = h("select", {"aria-label": "Model", name: "model"})
  const lessons = h("div.place")
  const tabs = h("nav", {role: "tablist"})
  models.onchange = () => commands.command("model", models.value)
  /** @type {Values} */
  let values = {}
  const toggles = TOGGLES.map(({label, key, off, on, title}) =>
    button(label, () => commands.set({[key]: values[key] === on ? off : on}), {title, name: label}),
  )
  const lessonFile = button("Download this lesson (HTML)", () => commands.command("lesson-file", address))
  const share = menu(
    "Share",
    "Share and keep",
    button("Copy link", copyLink),
    button("Copy as Python", () => commands.command("python")),
    button("Copy as a lesson step", () => commands.command("step")),
    button("Download a report (HTML)", () => commands.command("report")),
    lessonFile,
  )
  const tools = h("div.tools", {}, menu("Lessons", "Guided lessons", lessons), toggles, share)
  return {
    element: h("header.top", {}, h("h1", {}, "corrcore"), models, tabs, tools),
    update(page) {
      const {form} = page
      values = page.values
      showIf(lessonFile, page.lesson)
      fill(models, form.models, optionsOf)
      fill(lessons, form.lessons, (all) =>
        all.map(([name, title]) => button(title, () => commands.command("lesson", name, 0))),
      )
      fill(tabs, form.tabs, (all) =>
        all.map(([name, label]) => button(label, () => commands.set({"view.tab": name}), {role: "tab", name})),
      )
      if (!commands.busy) models.value = form.model
      form.tabs.forEach(([name], i) => setAttribute(tabs.children[i], "aria-selected", name === values["view.tab"]))
      TOGGLES.forEach(({key, on}, i) => {
        setAttribute(toggles[i], "aria-pressed", values[key] === on)
        showIf(toggles[i], !page.hidden.includes(key))
      })
    },
  }
}
