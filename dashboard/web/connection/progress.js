// Which steps of each lesson this browser has shown. Where it may store nothing, this page still
// knows.

/** @type {Map<string, number[]>} */
const seenHere = new Map()

/**
 * @param {string} lesson
 * @returns {number[]}
 */
export function seenSteps(lesson) {
  return [...new Set([...stored(lesson), ...(seenHere.get(lesson) ?? [])])]
}

/**
 * @param {string} lesson
 * @param {number} step
 */
export function markSeen(lesson, step) {
  if (seenHere.get(lesson)?.includes(step)) return
  seenHere.set(lesson, [...(seenHere.get(lesson) ?? []), step])
  try {
    localStorage.setItem(keyOf(lesson), JSON.stringify(seenSteps(lesson)))
  } catch {
    // forbidden, or full
  }
}

/** @param {string} lesson */
function stored(lesson) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(lesson)) ?? "[]").filter(Number.isInteger)
  } catch {
    return []
  }
}

/** @param {string} lesson */
function keyOf(lesson) {
  return `corrcore lesson ${lesson}`
}
