// The frame around each plot: its title, legend, help, own controls and downloads.

class Card {
  constructor(name, {wire, controls, picture, resizes}) {
    this.title = h("h2")
    this.legend = h(".legend")
    this.help = h("p")
    this.slot = h(".slot")
    resizes.observe(this.slot)
    this.unzoom = button("Zoom out", () => this.zoomOut(), {hidden: true})
    this.zoomOut = () => wire.set(Object.fromEntries(this.zoomed.map((key) => [key, null])))
    this.npz = button("Numbers as NPZ", () => wire.command("numbers", name, "npz"))
    const downloads = [
      button("Numbers as CSV", () => wire.command("numbers", name, "csv")),
      this.npz,
      button("Picture as PNG", () => picture(name)),
    ]
    if (name === "map") {
      const title = "Keep the colour scale while the sliders move"
      this.lock = button("Lock", () => wire.command("lock", !this.locked), {title})
    }
    const header = h(
      "header",
      {},
      h(".caption", {}, this.title, this.legend),
      h(
        ".tools",
        {},
        this.unzoom,
        controls.place(name),
        this.lock,
        menu("?", "What this plot shows", this.help),
        menu("⋯", "Options and downloads", controls.place(`${name}-menu`), downloads),
      ),
    )
    this.element = h("section.card", {"data-plot": name}, header, this.slot)
  }

  update(card, page) {
    setText(this.title, card.title)
    setText(this.help, card.help)
    fill(this.legend, card.legend, (all) => all.map((x) => h("span", {}, swatch(x), x.label)))
    this.zoomed = card.zoomed
    this.unzoom.toggleAttribute("hidden", card.zoomed.length === 0)
    this.npz.toggleAttribute("hidden", !card.image)
    this.locked = page.values["map.low"] != null || page.values["map.high"] != null
    if (this.lock) setFlag(this.lock, "aria-pressed", this.locked)
  }
}

// A study's plots are named after it, as "sweep-spectrum". The rest are live.
class Cards {
  constructor(context) {
    this.context = context
    this.cards = new Map()
    this.grids = {explore: h(".grid.explore"), sweep: h(".grid.sweep"), method: h(".grid.method")}
  }

  mount(models, elements) {
    const names = models.map(({name}) => name)
    for (const [name, card] of this.cards) if (!names.includes(name)) card.element.remove()
    names.forEach((name, index) => {
      if (!this.cards.has(name)) this.cards.set(name, new Card(name, this.context))
      const {element, slot} = this.cards.get(name)
      const grid = this.grids[name.split("-")[0]] ?? this.grids.explore
      if (element.parentNode !== grid) grid.append(element)
      if (slot.firstChild !== elements[index]) slot.replaceChildren(elements[index])
    })
  }

  update(page) {
    for (const [name, card] of this.cards) {
      card.element.classList.toggle("empty", !(name in page.cards))
      if (name in page.cards) card.update(page.cards[name], page)
    }
  }
}
