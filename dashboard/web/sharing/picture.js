// A plot's canvas as a PNG, with the title, legend and parameters that the page writes around it.

/** @import {Page} from "../types.js" */
import {h} from "../dom.js"
import {save} from "./files.js"

/**
 * @param {string} name
 * @param {HTMLCanvasElement} plot
 * @param {Page} page
 */
export function savePicture(name, plot, page) {
  const [card, {look}] = [page[`card:${name}`], page.form]
  const hasGhosts = page[`data:${name}`]?.series?.some((/** @type {{colour: string}} */ one) => one.colour === "ghost")
  const scale = window.devicePixelRatio
  const line = parseInt(look.type) * 1.6
  const entries = [...(card.legend ?? []), ...(hasGhosts ? page.held : [])]
  const letters = Math.floor(plot.width / scale / (0.36 * line))
  const {summary} = page.studies[name.split("-")[0]] ?? page
  const foot = summary.match(RegExp(`\\S.{0,${letters}}(,|$)|\\S.*`, "g")) ?? []
  const rows = entries.length + foot.length + 2
  const canvas = h("canvas", {width: plot.width, height: plot.height + scale * line * rows})
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"))
  pen.fillStyle = look.card
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.drawImage(plot, 0, scale * line * 1.5)
  pen.scale(scale, scale)
  /** @type {(text: string, x: number, y: number, weight?: string) => void} */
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
  canvas.toBlob((blob) => blob && save(`corrcore-${name}.png`, blob))
}
