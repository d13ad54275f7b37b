// Puts the page together, and keeps it up with what the server sends.

// Bokeh rewrites a style sheet for each renderer at each paint, and the browser then restyles the
// plot some thirty times a frame. Skipping a rewrite that changes nothing saves a fifth of a frame.
function skipIdleRestyles() {
  const sheets = Bokeh.require("core/dom").InlineStyleSheet.prototype
  const replace = sheets.replace
  sheets.replace = function (css, styles) {
    if (styles != null || css !== this.css) replace.call(this, css, styles)
  }
}

export function render({model, view}) {
  let form = JSON.parse(model.form)
  let page = JSON.parse(model.first_page)
  const root = h(".page")
  const wire = new Wire(model, () => setFlag(root, "aria-busy", true))
  const controls = new Controls(wire)
  const dialog = copyDialog()
  const picture = (name) => {
    const plot = view.get_child_view(model.plots.find((plot) => plot.name === name))
    savePicture(name, plot, page.cards[name], page, form.look)
  }
  // When several plots change size at once, Bokeh lays out all but the first for their old sizes.
  const resizes = new ResizeObserver(() => requestAnimationFrame(() => view.compute_layout()))
  const cards = new Cards({wire, controls, picture, resizes})
  const address = model.owns_page ? `${location.origin}${location.pathname}?` : ""
  const equations = equationsTab(wire)
  const top = topBar(wire, (title, link) => dialog.open(title, address + link))
  const tabs = [
    {element: h(".tab", {"data-tab": "explore"}, cards.grids.explore)},
    ...["sweep", "method"].map((name) => studyTab(name, wire, controls, cards.grids[name])),
    equations,
  ]
  const side = sidebar(wire, controls)
  const panels = [lessonStrip(wire), readoutStrip(wire), ...tabs, noticeBar()]
  const main = h("main", {}, panels.map(({element}) => element))
  root.append(top.element, side.element, main, dialog.element)
  root.onclick = (event) => {
    const path = event.composedPath()
    closeMenus(root, path[0].tagName === "BUTTON" ? [] : path)
  }
  root.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus(root))

  const writeAddress = model.owns_page ? addressWriter() : () => {}
  const update = () => {
    for (const part of [controls, cards, top, side, ...panels]) part.update?.(page, form)
    for (const {element} of tabs) element.toggleAttribute("hidden", element.dataset.tab !== page.values["view.tab"])
    root.classList.toggle("stale", page.stale)
    root.classList.toggle("projector", page.values["view.projector"])
    root.classList.toggle("dark", page.values["view.theme"] === "dark")
    setFlag(root, "aria-busy", wire.busy)
    writeAddress(page.link)
  }
  const rebuild = () => {
    form = JSON.parse(model.form)
    for (const [role, value] of Object.entries(form.look)) root.style.setProperty(`--${role}`, value)
    controls.build(form)
  }
  const mount = () => {
    cards.mount(model.plots, model.get_child("plots"))
    update()
  }
  model.on("form", rebuild)
  // Not model.on("plots"), which comes a moment later: a resize in between would find a plot
  // that has no layout yet.
  view.on_child_render("plots", () => {
    mount()
    view.update_layout()
    view.render_children()
    view.invalidate_layout()
  })
  model.on("msg:custom", (message) => {
    if (message.page) wire.receive((page = JSON.parse(message.page)))
    if (message.file) saveEncoded(message.file, message.base64)
    if (message.copy) dialog.open(message.title, message.copy)
    if (message.typesetter) equations.load(message.typesetter)
    update()
  })

  if (model.owns_page) {
    document.head.append(h("meta", {name: "viewport", content: "width=device-width, initial-scale=1"}))
    skipIdleRestyles()
    let lost = false
    view.model.document.on_event("connection_lost", () => {
      if (lost) return
      lost = true
      const text = "The connection is lost. This page comes back by itself, as it was, once the server answers. "
      root.append(h(".lost", {role: "alert"}, text, "Its address holds the state, so a reload does too."))
      root.classList.add("offline")
      reloadWhenBack()
    })
  }
  rebuild()
  mount()
  wire.command("ready")
  return root
}
