// One control for each kind of option. Each gives its element, and a function that updates it.

const SLIDER_STEPS = 300

function shown(value, digits = 6) {
  return value == null ? "" : `${+value.toPrecision(digits)}`
}

// The server reads and checks the text. Until then, and while someone types, it is left alone.
function typedField({key, symbol, meaning, unit}, wire, digits) {
  const label = `${symbol}${unit ? ` in ${unit}` : ""}`
  const input = h("input.typed", {type: "text", title: meaning, "aria-label": label, name: key})
  Object.assign(input, {autocomplete: "off", spellcheck: false})
  let typing = false
  input.oninput = () => (typing = true)
  input.onblur = () => (typing = false)
  input.onchange = () => {
    typing = false
    wire.set({[key]: input.value})
  }
  // JupyterLab would cancel Enter, and the change with it.
  input.addEventListener("beforeinput", (event) => event.inputType === "insertLineBreak" && event.stopPropagation())
  const show = (value) => {
    const text = shown(value, digits)
    if (!typing && input.value !== text) input.value = text
  }
  return {input, show}
}

function sliderScale({span: [low, high], log, whole}) {
  if (log) {
    const decades = Math.log10(high / low)
    return {
      range: {min: 0, max: SLIDER_STEPS, step: 1},
      place: (value) => (SLIDER_STEPS * Math.log10(value / low)) / decades,
      value: (place) => +(low * 10 ** ((decades * place) / SLIDER_STEPS)).toPrecision(3),
    }
  }
  const rough = (high - low) / SLIDER_STEPS
  const power = 10 ** Math.floor(Math.log10(rough))
  const step = whole ? 1 : power * (rough >= 5 * power ? 5 : 1)
  return {range: {min: low, max: high, step}, place: (value) => value, value: (place) => place}
}

const CONTROLS = {
  slider(option, wire) {
    const {key, meaning, unit, span} = option
    const scale = sliderScale(option)
    const typed = typedField(option, wire, option.log ? 4 : 6)
    const hint = h("span.hint")
    const slider = h("input", {type: "range", ...scale.range, name: key, "aria-label": option.symbol})
    slider.oninput = () => {
      const value = Math.min(Math.max(scale.value(slider.valueAsNumber), span[0]), span[1])
      typed.show(value)
      wire.drag(key, value)
    }
    slider.onchange = () => wire.flush()
    const name = h("span.symbol", {}, symbol(option.symbol))
    const row = h(".row", {}, name, hint, typed.input, h("span.unit", {}, unit))
    return {
      element: h(".control.slider", {}, row, slider, h(".meaning", {}, meaning)),
      update(value, page) {
        typed.show(value)
        if (scale.value(slider.valueAsNumber) !== value) slider.value = scale.place(value)
        setFlag(slider, "aria-valuetext", `${shown(value)} ${unit}`)
        setText(hint, page.hints[key] ?? "")
      },
    }
  },

  number(option, wire) {
    const {input, show} = typedField(option, wire)
    const unit = option.unit && h("span.unit", {}, option.unit)
    return {
      element: h("label.control.row", {}, h("span.name", {}, option.symbol), input, unit),
      update(value, page) {
        show(value)
        setFlag(input, "placeholder", page.hints[option.key] ?? "auto")
      },
    }
  },

  position(option, wire) {
    const {key} = option
    const number = key.match(/\d/)[0]
    const typed = typedField(option, wire, 7)
    const title = `The line that filter ${number} follows`
    const lines = h("select", {title, "aria-label": title, name: `${key}.line`})
    let frequency = null
    lines.onchange = () => wire.set({[key]: lines.value || frequency})
    const tag = h("span.tag", {style: `background: var(--filter${number})`}, number)
    const name = h("span.name", {}, tag, option.symbol)
    return {
      element: h(".control.row.position", {}, name, lines, typed.input, h("span.unit", {}, option.unit)),
      update(value, page) {
        const filter = page.filters[key] ?? {lines: [], follows: ""}
        const isFree = typeof value === "number"
        frequency = isFree ? value : filter.frequency
        typed.show(frequency)
        const pairs = filter.lines.map((line) => [line, line.replace(">", "→")])
        fill(lines, [["", "free"], ...pairs], optionsOf)
        lines.value = isFree ? "" : filter.follows
      },
    }
  },

  choice({key, symbol, meaning, choices}, wire) {
    const select = h("select", {title: meaning, name: key, "aria-label": symbol}, optionsOf(choices))
    select.onchange = () => wire.set({[key]: select.value})
    return {
      element: h("label.control.row", {}, h("span.name", {}, symbol), select),
      update: (value) => select.value === `${value}` || (select.value = value),
    }
  },

  switch({key, symbol, meaning}, wire) {
    const box = h("input", {type: "checkbox", name: key})
    box.onchange = () => wire.set({[key]: box.checked})
    return {
      element: h("label.control.row", {title: meaning}, box, symbol),
      update: (value) => (box.checked = value),
    }
  },
}

// The controls of one model, each in the place that the server names.
class Controls {
  constructor(wire) {
    Object.assign(this, {wire, places: {}, built: new Map()})
  }

  place(name) {
    return (this.places[name] ??= h(`.place.place-${name}`))
  }

  build(form) {
    if (form.model === this.model) return
    this.model = form.model
    this.built.clear()
    for (const [name, options] of Object.entries(form.places)) {
      const controls = options.map((option) => CONTROLS[option.kind](option, this.wire))
      options.forEach(({key}, index) => this.built.set(key, controls[index]))
      this.place(name).replaceChildren(...controls.map(({element}) => element))
    }
  }

  update(page) {
    for (const [key, {element, update}] of this.built) {
      element.toggleAttribute("hidden", page.hidden.includes(key))
      if (key in page.values && !this.wire.isAhead(key)) update(page.values[key], page)
    }
  }
}
