// Small tools for building the page. The files of this folder are joined, in order, into one module.

// Children are nodes or plain text, so nothing passed here is ever read as HTML.
function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".")
  const element = document.createElement(name || "div")
  element.classList.add(...classes)
  for (const [key, value] of Object.entries(properties)) {
    if (key in element) element[key] = value
    else element.setAttribute(key, value)
  }
  element.append(...children.flat().filter((child) => child != null && child !== false))
  return element
}

function button(label, onclick, properties = {}) {
  return h("button", {type: "button", onclick, ...properties}, label)
}

// Writing the same text again would still cost a layout.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text
}

function setFlag(element, attribute, on) {
  if (element.getAttribute(attribute) !== `${on}`) element.setAttribute(attribute, on)
}

// Rebuilds an element's children only when the data behind them has changed.
function fill(element, data, build) {
  const key = JSON.stringify(data)
  if (element.filledWith === key) return
  element.filledWith = key
  element.replaceChildren(...[build(data)].flat().filter(Boolean))
}

function optionsOf(pairs) {
  return pairs.map(([value, label]) => h("option", {value}, label))
}

// "ω_vib" has a subscript.
function symbol(text) {
  return text.split(/_(\p{L}+)/u).map((part, index) => (index % 2 ? h("sub", {}, part) : part))
}

function swatch({colour, dash, path: shape}) {
  const svg = (name) => document.createElementNS("http://www.w3.org/2000/svg", name)
  const picture = svg("svg")
  const path = picture.appendChild(svg("path"))
  picture.setAttribute("viewBox", "0 0 22 10")
  picture.classList.add("swatch")
  path.setAttribute("d", shape)
  path.setAttribute("stroke-dasharray", dash.join(" "))
  path.style.stroke = `var(--${colour})`
  return picture
}

// A button with a panel under it. A click elsewhere, or Escape, closes it.
function menu(label, title, ...content) {
  const summary = h("summary", {title, "aria-label": title}, label)
  return h("details.menu", {}, summary, h(".sheet", {}, ...content))
}

function closeMenus(root, except = []) {
  for (const open of root.querySelectorAll("details.menu[open]")) open.open = except.includes(open)
}
