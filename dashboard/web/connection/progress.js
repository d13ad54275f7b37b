// Which steps of each lesson this browser has shown. Where it may store nothing, this page still
// knows.

/** @type {Map<string, number[]>} */
const seenHere = new Map()
/** @type {[string, number] | null} */
let lastHere = null

const LAST_STEP = "corrcore last step"

/**
 * Returns the lesson and the step that were shown last, if any was.
 * @returns {[string, number] | null}
 */
export function lastSeen() {
  try {
    const [lesson, step] = lastHere ?? JSON.parse(localStorage.getItem(LAST_STEP) ?? "[]")
    return Number.isInteger(step) && step >= 0 ? [`${lesson}`, step] : null
  } catch {
    return null
  }
}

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
  if (lastHere?.[0] === lesson && lastHere[1] === step) return
  lastHere = [lesson, step]
  seenHere.set(lesson, [...(seenHere.get(lesson) ?? []), step])
  try {
    localStorage.setItem(LAST_STEP, JSON.stringify(lastHere))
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
