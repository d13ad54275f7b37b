// The two pictures beside a run's histogram: the apparatus now, and the recent past.

/** @import {Surface} from "../../plots/surface.js" */
/** @import {RunText} from "../../types.js" */
/** @import {Click, Recording, Sample} from "./recording.js" */
import {clamped, written} from "../../plots/scales.js"

/**
 * @typedef {object} Flight A photon on the screen.
 * @property {Click} click
 * @property {number} progress It flies from 0 to 1, and its pairs fall from 1 to 2.
 */

/**
 * Returns the height of the source's state, from 0 to 1: its mean level, or else its brightness
 * against the mean.
 */
const heightOf = (/** @type {Sample} */ {populations, brightness}, /** @type {number} */ wait) =>
  populations.length
    ? populations.reduce((sum, share, n) => sum + n * share, 0) / (populations.length - 1)
    : Math.tanh(0.4 * brightness * wait)

/**
 * @param {Surface} surface
 * @param {RunText} text
 * @param {Recording} recording
 * @param {Flight[]} flights
 * @param {Click | null} latest The photon whose way stays marked.
 */
export function paintApparatus(surface, text, recording, flights, latest) {
  const {em, width, height, look} = surface
  const size = clamped(Math.min(height / 9, width / 26), [0.8 * em, 2.2 * em])
  const names = Math.max(0, ...text.levels.map((name) => surface.widthOf(name))) + em
  const source = Math.max(names + 2 * size, surface.widthOf(text.source, true) / 2 + 4)
  const counter = width - Math.max(3 * em, 1.5 * size)
  const splitter = (source + counter) / 2
  const spread = Math.min((height - 3 * em - 2 * size) / 2, 2.2 * size)
  const arms = [height / 2 - spread, height / 2 + spread]
  const [top, bottom] = arms
  const ways = [
    [source + 1.9 * size, top, counter - size, top],
    [source + 1.9 * size, top, splitter, top, splitter, bottom, counter - size, bottom],
  ]
  for (const way of ways) surface.line(way, "rule", 2 * look.thick)
  if (latest) surface.line(ways[latest.counter - 1], "attention", 2 * look.thick)
  const [a, b, c, d] = [
    splitter - 0.8 * size,
    top - 0.8 * size,
    splitter + 0.8 * size,
    top + 0.8 * size,
  ]
  surface.line([a, b, c, b, c, d, a, d, a, b, c, d], "ink", look.thick)
  surface.line(
    [splitter - 0.7 * size, bottom - 0.5 * size, splitter + 0.5 * size, bottom + 0.7 * size],
    "muted",
    2 * look.thick,
  )
  surface.write(text.sorts ? "sorter" : "beam splitter", splitter, top - size - 0.7 * em, {
    colour: "muted",
  })
  surface.write(
    text.source,
    source,
    (text.levels.length ? bottom : top + 0.8 * size) + size + 0.7 * em,
    {bold: true},
  )
  paintSource(surface, text.levels, recording, source, arms, size)
  arms.forEach((y, n) => {
    const colour = `filter${n + 1}`
    const isLit =
      flights.some(
        ({click, progress}) => click.counter === n + 1 && 1 <= progress && progress < 1.6,
      ) || latest?.counter === n + 1
    surface.disc(counter, y, size, colour)
    if (!isLit) surface.disc(counter, y, size - 1.5 * look.thick, "card")
    surface.write(`${n + 1}`, counter, y, {colour: isLit ? "card" : colour, bold: true})
    surface.write(`counter ${n + 1}`, counter, y + (n ? 1 : -1) * (size + 0.7 * em), {
      colour,
      bold: true,
    })
  })
  for (const {click, progress} of flights.filter((flight) => flight.progress < 1)) {
    const [x, y] = along(ways[click.counter - 1], progress)
    surface.disc(x, y, 0.5 * size + 1.5, "ink")
    surface.disc(x, y, 0.5 * size, "attention")
  }
}

/**
 * Paints the source as levels, each with a disc whose area is its population, and which is lit
 * only if a photon can come.
 * Any other source glows with its brightness.
 * @param {Surface} surface
 * @param {string[]} levels
 * @param {Recording} recording
 * @param {number} x
 * @param {number[]} arms The heights of the two beams.
 * @param {number} size A counter's radius.
 */
function paintSource(surface, levels, {samples, wait}, x, [top, bottom], size) {
  const [now, across] = [samples[samples.length - 1], 2 * size]
  if (!levels.length) {
    surface.disc(x, top, size * (0.5 + 1.3 * heightOf(now, wait)), "attention")
    return surface.disc(x, top, 0.25 * size, "ink")
  }
  const yOf = (/** @type {number} */ n) => bottom - ((bottom - top) * n) / (levels.length - 1)
  levels.forEach((name, n) => {
    const radius = 0.32 * across * Math.sqrt(now.populations[n])
    surface.line([x - 0.8 * across, yOf(n), x + 0.8 * across, yOf(n)], "ink", surface.look.thick)
    surface.write(name, x - across, yOf(n), {
      align: "right",
      bold: now.populations[n] > 0.5,
      colour: now.populations[n] > 0.5 ? "ink" : "muted",
    })
    surface.disc(x, yOf(n), radius + 1.5 * Math.min(radius, 1), "ink")
    surface.disc(x, yOf(n), radius, n && now.brightness ? "attention" : "card")
  })
}

/**
 * Returns the place that lies this share of the way along a line.
 * @param {number[]} points x, y, x, y, …
 * @param {number} share
 */
function along(points, share) {
  const legs = Array.from({length: points.length / 2 - 1}, (_, n) => points.slice(2 * n, 2 * n + 4))
  const lengths = legs.map(([x, y, toX, toY]) => Math.hypot(toX - x, toY - y))
  let left = share * lengths.reduce((sum, length) => sum + length)
  const n = lengths.findIndex((length) => (left -= length) <= 0)
  const [x, y, toX, toY] = legs[n]
  return [toX + ((toX - x) * left) / lengths[n], toY + ((toY - y) * left) / lengths[n]]
}

/**
 * Paints the source's state over the counters' clicks, on one axis of time, with the newest pairs.
 * @param {Surface} surface
 * @param {RunText} text
 * @param {Recording} recording
 * @param {Click[]} arrived
 * @param {boolean} showsPairs
 */
export function paintRecentPast(
  surface,
  {levels},
  {samples, span, wait, elapsed},
  arrived,
  showsPairs,
) {
  const {em, width, height, look} = surface
  const names = levels.length ? levels : ["dark", "bright"]
  const left = Math.max(...[...names, "counter 1"].map((name) => surface.widthOf(name, true))) + em
  const right = width - 1.2 * em
  const x = (/** @type {number} */ time) => right - ((elapsed - time) / span) * (right - left)
  const unit = Math.min((height - 2.2 * em) / 5.2, 3.2 * em)
  const top = (height - 5.2 * unit - 2.2 * em) / 2 + 0.8 * em
  const floor = top + 1.5 * unit
  const bases = [top + 3.1 * unit, top + 5.2 * unit]
  names.forEach((name, n) => {
    const y = floor - (n * (floor - top)) / (names.length - 1)
    surface.line([left, y, right, y], "grid", look.thin)
    if (n % (names.length - 1) === 0 || unit > 1.5 * em)
      surface.write(name, left - 0.5 * em, y, {colour: "muted", align: "right"})
  })
  bases.forEach((base, n) => {
    surface.line([left, base, right, base], "rule", look.thin)
    surface.write(`counter ${n + 1}`, left - 0.5 * em, base - 0.45 * unit, {
      colour: `filter${n + 1}`,
      bold: true,
      align: "right",
    })
  })
  surface.write("← earlier", left, bases[1] + 0.8 * em, {colour: "muted", align: "left"})
  surface.write("now", right + 0.5 * em, bases[1] + 0.8 * em, {colour: "muted", align: "right"})
  const placeOf = (/** @type {Sample} */ sample) => [
    x(sample.time),
    floor - (floor - top) * heightOf(sample, wait),
  ]
  const state = samples.flatMap(placeOf)
  const shining = samples.flatMap((sample) =>
    sample.brightness ? placeOf(sample) : [x(sample.time), floor],
  )
  const newest = showsPairs ? arrived.at(-1) : null
  const between = bases[0] + 0.6 * unit
  surface.within([left, 0, width, height], () => {
    surface.fill([state[0], floor, ...shining, right, floor], "attention")
    surface.line(state, "ink", look.thin)
    if (newest) {
      const endOf = (/** @type {number} */ counter) =>
        bases[counter - 1] - (counter === 1 ? 0.9 * unit : 0)
      for (const {earlier} of newest.pairs) {
        const bracket = [
          x(earlier),
          endOf(3 - newest.counter),
          x(earlier),
          between,
          x(newest.time),
          between,
          x(newest.time),
          endOf(newest.counter),
        ]
        surface.line(bracket, "attention", 3 * look.thick)
      }
    }
    for (const {time, counter} of arrived) {
      surface.line([x(time), floor, x(time), bases[counter - 1]], "rule", look.thin, [2, 3])
      surface.line(
        [x(time), bases[counter - 1], x(time), bases[counter - 1] - 0.9 * unit],
        `filter${counter}`,
        1.5 * look.thick,
      )
    }
  })
  const [longest] = newest?.pairs ?? []
  if (longest) {
    const label = `τ = ${written(longest.delay, 2)}`
    const end = Math.max(x(longest.earlier) - 0.6 * em, left + surface.widthOf(label, true))
    surface.write(label, end, between, {bold: true, backing: "attention", align: "right"})
  }
}
