// A reload while the server is away would end on the browser's own error page, and stay there.

const TIMEOUT = 5000

/** @param {number} seconds */
export function sleep(seconds) {
  return new Promise((resolve) => setTimeout(resolve, 1000 * seconds))
}

/** Asks for a file, since asking for the page would build one. */
export async function serverAnswers() {
  const own = [...document.scripts].find(({src}) => src.startsWith(location.origin))
  const request = {
    method: "HEAD",
    cache: /** @type {const} */ ("no-store"),
    signal: AbortSignal.timeout(TIMEOUT),
  }
  const answer = await fetch(own?.src ?? location.href, request).catch(() => null)
  return answer != null && answer.status < 500
}

/** Between two tries, at random so that a whole class does not come at once. */
export function pause() {
  return sleep(1 + 2 * Math.random())
}
