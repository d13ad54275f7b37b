// The parts of the page that are text. Each gives its element, and a function that updates it.

const STUDY_TEXTS = {
  sweep: "Vary one parameter, with all else as the sliders have it. Click a result to go there.",
  method:
    "Check the present state against the original method, whose sensors have a finite coupling ε. " +
    "It is slow: allow half a minute for the dimer.",
}
const FIRST_HINT =
  "Drag a slider. Click the spectrum or the map to move the filters. New to g²? Start under Lessons."

function topBar(wire, copy) {
  const models = h("select", {"aria-label": "Model", name: "model"})
  const lessons = h(".place")
  const tabs = h("nav", {role: "tablist"})
  models.onchange = () => wire.command("model", models.value)
  let page = null
  const toggles = [
    ["Levels", "view.levels", false, true, "Show the level diagram"],
    ["Dark", "view.theme", "light", "dark", "Dark colours"],
    ["Projector", "view.projector", false, true, "Large type and thick lines"],
  ].map(([label, key, off, on, title]) => {
    const flip = () => wire.set({[key]: page.values[key] === on ? off : on})
    return {key, on, element: button(label, flip, {title})}
  })
  const share = menu(
    "Share",
    "Share and keep",
    button("Copy link", () => copy("The link to this state", page.link)),
    button("Copy as Python", () => wire.command("python")),
    button("Copy as a lesson step", () => wire.command("step")),
    button("Download a report (HTML)", () => wire.command("report")),
  )
  const tools = h(".tools", {}, menu("Lessons", "Guided lessons", lessons), toggles.map(({element}) => element), share)
  return {
    element: h("header.top", {}, h("h1", {}, "corrcore"), models, tabs, tools),
    update(next, form) {
      page = next
      fill(models, form.models, optionsOf)
      fill(lessons, form.lessons, (all) =>
        all.map(([name, title]) => button(title, () => wire.command("lesson", name, 0))),
      )
      fill(tabs, form.tabs, (all) =>
        all.map(([name, label]) => button(label, () => wire.set({"view.tab": name}), {role: "tab", name})),
      )
      if (!wire.busy) models.value = form.model
      for (const tab of tabs.children) setFlag(tab, "aria-selected", tab.name === page.values["view.tab"])
      for (const {key, on, element} of toggles) setFlag(element, "aria-pressed", page.values[key] === on)
    },
  }
}

function sidebar(wire, controls) {
  const section = (title, place) => h("details", {}, h("summary", {}, title), controls.place(place))
  const hold = button("Hold", () => wire.command("hold"), {title: "Keep the present curves to compare with"})
  const reset = button("Reset", () => wire.command("reset"), {title: "Undo every change, exactly"})
  const actions = h(".row.actions", {}, hold, reset)
  const sections = [section("More parameters", "more"), section("Filters and photons", "detectors")]
  return {
    element: h("aside", {}, controls.place("main"), controls.place("filters"), actions, sections),
    update: (page) => setText(reset, page.lesson ? "Reset step" : "Reset"),
  }
}

function lessonStrip(wire) {
  const element = h("section.lesson", {"aria-label": "Lesson"})
  // The only HTML from the server: Markdown, rendered with raw HTML, links and images off.
  const prose = (innerHTML) => h(".prose", {innerHTML})
  const build = ({name, lesson, step, steps, title, html, sequel}) => {
    const go = (label, role, enabled, ...to) =>
      button(label, () => wire.command("lesson", ...to), {disabled: !enabled, name: role})
    const back = go("Back", "Back", step > 0, name, step - 1)
    const goesOn = step + 1 < steps
    const next = goesOn || !sequel ? go("Next", "Next", goesOn, name, step + 1) : go("Next lesson", "Next", true, sequel, 0)
    const answer = h("details", {}, h("summary", {}, "Show the answer"), prose(html.answer))
    const close = button("Close", () => wire.command("lesson", "", 0))
    const count = h("span.hint", {}, `${step + 1} of ${steps}`)
    return [
      h("header", {}, h("h2", {}, title, h("span.hint", {}, lesson)), h(".tools", {}, count, back, next, close)),
      prose(html.text),
      html.question && h(".question", {}, h("b", {}, "Predict first"), prose(html.question), answer),
    ]
  }
  return {
    element,
    update({lesson}) {
      const focused = element.querySelector("button:focus")?.name
      element.toggleAttribute("hidden", !lesson)
      fill(element, lesson, () => lesson && build(lesson))
      if (focused) element.querySelector(`[name=${focused}]`)?.focus()
    },
  }
}

function readoutStrip(wire) {
  const numbers = h(".numbers")
  const held = h(".held")
  const number = ({label, value, verdict, help}) =>
    h("span.number", {title: help}, label, h("b", {}, value), h("span.hint", {}, verdict))
  const chip = (ghost, index) => {
    const release = button("×", () => wire.command("release", index), {"aria-label": "Let go"})
    return h("span.chip", {}, swatch(ghost), h("span", {}, symbol(ghost.label)), release)
  }
  return {
    element: h("section.readout", {"aria-label": "Readout"}, numbers, held),
    update(page) {
      fill(numbers, page.readout, (all) => all.map(number))
      fill(held, page.held, (all) => all.map(chip))
    },
  }
}

function studyTab(name, wire, controls, grid) {
  const start = button("Compute", () => wire.command("study", name), {className: "primary"})
  const cancel = button("Cancel", () => wire.command("cancel"))
  const progress = h("progress", {max: 1, "aria-label": "Progress"})
  const status = h("span.status", {role: "status"})
  const bar = h(".study", {}, controls.place(name), start, cancel, progress, status)
  return {
    element: h(".tab", {"data-tab": name}, bar, grid),
    update(page) {
      const study = page.studies[name]
      setText(status, study?.status ?? STUDY_TEXTS[name])
      for (const part of [cancel, progress]) part.toggleAttribute("hidden", !study?.running)
      progress.value = study?.progress ?? 0
    },
  }
}

function equationsTab(wire) {
  const element = h("article.tab", {"data-tab": "equations"})
  let typeset = null
  let asked = false
  const section = ({title, text, tex, points}) =>
    h(
      "section",
      {},
      h("h2", {}, title),
      text && h("p", {}, text),
      tex && typeset && h(".maths", {role: "img", "aria-label": tex}, typeset(tex)),
      points && h("ul", {}, points.map((point) => h("li", {}, point))),
    )
  return {
    element,
    load(source) {
      const hosts = window.MathJax // Jupyter has its own, which Bokeh's would build on and break
      window.MathJax = undefined
      document.head.append(h("script", {text: source}))
      window.MathJax = hosts ?? window.MathJax
      const {tex2svg} = Bokeh.require("models/text/mathjax")
      typeset = (tex) => tex2svg(tex, {display: true}).firstChild
    },
    update(page, form) {
      if (page.values["view.tab"] !== "equations") return
      if (wire.answered < 1) return // what is sent before the first answer gets lost
      if (!asked) wire.command("typesetter")
      asked = true
      fill(element, [form.equations, typeset != null], () => form.equations.map(section))
    },
  }
}

function noticeBar() {
  const element = h("footer", {role: "status"})
  const build = ([texts, explores]) =>
    texts.length ? texts.map((text) => h("p.alert", {}, text)) : explores && h("p", {}, FIRST_HINT)
  const update = (page) => fill(element, [page.notices, page.values["view.tab"] === "explore"], build)
  return {element, update}
}
