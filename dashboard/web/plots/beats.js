// Beats that are too fast for the pixels, as a band around a slow line.

const FEWEST_TURNS = 8

/**
 * @param {number[]} points x, y, x, y, … in pixels, with x ascending.
 * @param {number} period In pixels. Strokes that are any closer run together, and make
 *   false patterns.
 * @returns {{line: number[], bands: number[][]}} The line takes the middle of each band's polygon.
 */
export function withBands(points, period) {
  const turns = []
  for (let n = 2, way = 0; n < points.length; n += 2) {
    const next = Math.sign(points[n + 1] - points[n - 1]) || way
    if (next * way < 0) turns.push(n - 2)
    way = next
  }
  /** @type {number[][]} The first and the last point of each fast stretch. */
  const stretches = []
  for (let first = 0, last = 0; last < turns.length; last++) {
    if (points[turns[last + 2]] - points[turns[last]] <= period) continue
    const before = stretches.at(-1)
    const [from, to] = [turns[first], turns[Math.min(last + 1, turns.length - 1)]]
    if (last - first >= FEWEST_TURNS && before && points[from] - points[before[1]] < 3 * period)
      before[1] = to
    else if (last - first >= FEWEST_TURNS) stretches.push([from, to])
    first = last + 1
  }
  /** @type {number[]} */
  let line = []
  let done = 0
  const bands = stretches.map(([from, to]) => {
    const columns = envelope(points, from, to, 0.6 * period)
    line = line.concat(
      points.slice(done, from + 2),
      columns.flatMap(([x, top, bottom]) => [x, (top + bottom) / 2]),
    )
    done = to
    return [
      ...columns.flatMap(([x, top]) => [x, top]),
      ...columns.reverse().flatMap(([x, , bottom]) => [x, bottom]),
    ]
  })
  return {line: line.concat(points.slice(done)), bands}
}

/**
 * Columns [x, top, bottom] between two points. Each looks as far as its neighbours' centres, and
 * so holds a whole period.
 * @param {number[]} points
 * @param {number} from
 * @param {number} to
 * @param {number} spacing
 */
function envelope(points, from, to, spacing) {
  const width = points[to] - points[from]
  const count = Math.max(1, Math.round(width / spacing))
  const columns = Array.from({length: count + 1}, (_, n) => [
    points[from] + (width * n) / count,
    Infinity,
    -Infinity,
  ])
  for (let n = from; n <= to; n += 2) {
    const left = Math.min(
      Math.floor(((points[n] - points[from]) / (width || 1)) * count),
      count - 1,
    )
    for (const column of columns.slice(left, left + 2)) {
      column[1] = Math.min(column[1], points[n + 1])
      column[2] = Math.max(column[2], points[n + 1])
    }
  }
  return columns.filter(([, top]) => Number.isFinite(top))
}
