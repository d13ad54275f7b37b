// Keeps the state's link in the address bar.

// Changing the address is slow, and Safari rations it, so that waits for a pause in a drag.
const PAUSE = 200

export function addressWriter() {
  let timer = 0
  let wanted = ""
  /** @param {string} link */
  return (link) => {
    if (link === wanted) return
    wanted = link
    clearTimeout(timer)
    timer = setTimeout(() => history.replaceState(history.state, "", `?${link}`), PAUSE)
  }
}
