// Handing files and texts to the visitor.

function save(name, blob) {
  const href = URL.createObjectURL(blob)
  h("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}

function saveEncoded(name, base64) {
  save(name, new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]))
}

// The plot's canvas, with the title, legend and parameters that the page writes around it.
function savePicture(name, plotView, card, page, look) {
  const plot = plotView.export("png").canvas
  const scale = window.devicePixelRatio
  const line = parseInt(look.type) * 1.6
  const entries = [...card.legend, ...(card.has_ghosts ? page.held : [])]
  const letters = Math.floor(plot.width / scale / (0.36 * line))
  const foot = (page.studies[name.split("-")[0]] ?? page).summary.match(RegExp(`\\S.{0,${letters}}(,|$)|\\S.*`, "g"))
  const rows = entries.length + foot.length + 2
  const canvas = h("canvas", {width: plot.width, height: plot.height + scale * line * rows})
  const pen = canvas.getContext("2d")
  pen.fillStyle = look.card
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.drawImage(plot, 0, scale * line * 1.5)
  pen.scale(scale, scale)
  const write = (text, x, y, weight = "") => {
    pen.font = `${weight} ${look.type} ${look.font}`
    pen.fillStyle = look.ink
    pen.fillText(text, x, y, plot.width / scale - x - 8)
  }
  write(card.title, 8, line, "bold")
  let y = plot.height / scale + line * 2.2
  for (const {label, colour, dash, path} of entries) {
    Object.assign(pen, {strokeStyle: look[colour], lineWidth: look.thick})
    pen.setLineDash(dash)
    const sample = new Path2D()
    sample.addPath(new Path2D(path), {e: 12, f: y - 9})
    pen.stroke(sample)
    write(label, 42, y)
    y += line
  }
  foot.forEach((text, row) => write(text, 8, y + row * line))
  canvas.toBlob((blob) => save(`corrcore-${name}.png`, blob))
}

// Shown as well as copied: a page served to a class over plain HTTP has no clipboard API.
function copyDialog() {
  const title = h("h2")
  const text = h("textarea", {readOnly: true, spellcheck: false, wrap: "off", "aria-label": "Text to copy"})
  const status = h("span.meaning", {role: "status"})
  const copy = async () => {
    text.select()
    const done = await navigator.clipboard?.writeText(text.value).then(() => true, () => false)
    setText(status, done || document.execCommand("copy") ? "Copied." : "Press Copy, or Ctrl+C.")
    text.scrollTop = 0
  }
  const actions = h(".row", {}, status, button("Copy", copy), button("Close", () => element.close()))
  const element = h("dialog", {}, title, text, actions)
  const open = (heading, content) => {
    setText(title, heading)
    text.value = content
    text.rows = Math.min(24, content.split("\n").length + 1)
    element.showModal()
    copy()
  }
  return {element, open}
}
