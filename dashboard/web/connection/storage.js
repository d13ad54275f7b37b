// Notes that outlast a reload of this tab. A browser may forbid them, and then they are lost.

/**
 * @param {string} name
 * @param {unknown} value
 */
export function keep(name, value) {
  try {
    sessionStorage.setItem(`corrcore ${location.pathname} ${name}`, JSON.stringify(value))
  } catch {
    // forbidden, or full
  }
}

/**
 * Returns a note, or null.
 * @param {string} name
 */
export function read(name) {
  try {
    return JSON.parse(sessionStorage.getItem(`corrcore ${location.pathname} ${name}`) ?? "null")
  } catch {
    return null
  }
}

/**
 * Returns a note, and deletes it.
 * @param {string} name
 */
export function take(name) {
  const value = read(name)
  keep(name, null)
  return value
}
