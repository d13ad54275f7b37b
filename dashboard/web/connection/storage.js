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
 * A note can be taken once.
 * @param {string} name
 */
export function take(name) {
  try {
    const value = JSON.parse(
      sessionStorage.getItem(`corrcore ${location.pathname} ${name}`) ?? "null",
    )
    keep(name, null)
    return value
  } catch {
    return null
  }
}
