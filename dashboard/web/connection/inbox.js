// Hands on the server's messages in step with the screen.

/** @import {Message} from "../types.js" */

const HIDDEN_PAUSE = 100 // ms between two deliveries in a hidden tab, which has no frames

/**
 * Returns a function that takes each message as it arrives.
 *
 * Two workers often finish together. Each page gets an animation frame of its own, so that both
 * are seen. But only one page may wait, so that a slow device skips pages and does not lag.
 * @param {(messages: Message[]) => void} deliver Called at most once in a frame.
 */
export function inbox(deliver) {
  /** @type {Message[]} */
  const waiting = []
  let [frame, timer] = [0, 0]
  const schedule = () => {
    frame = requestAnimationFrame(next)
    timer = setTimeout(next, HIDDEN_PAUSE)
  }
  const next = () => {
    cancelAnimationFrame(frame)
    clearTimeout(timer)
    try {
      deliver(waiting.splice(0, Math.max(1, waiting.length - 1)))
    } finally {
      if (waiting.length) schedule()
    }
  }
  return (/** @type {Message} */ message) => {
    if (waiting.push(message) === 1) schedule()
  }
}
