// Keeps the state's link in the address bar. Each step of a lesson is an entry in the browser's
// history, so that Back goes to the step before.

/** @import {Commands, Page} from "../types.js" */

// Changing the address is slow, and Safari rations it, so that waits for a pause in a drag.
const PAUSE = 200

/**
 * Returns the function that takes each new page.
 * @param {Commands} commands
 */
export function addressWriter(commands) {
  let timer = 0
  let wanted = ""
  let isFirst = true
  const write = () => {
    clearTimeout(timer)
    timer = 0
    history.replaceState(history.state, "", `?${wanted}`)
  }
  /** @type {[string, number] | null} That of the page, which lags behind Back for a moment. */
  let shown = null
  addEventListener("popstate", ({state}) => {
    clearTimeout(timer)
    timer = 0
    if (state?.step) commands.command("lesson", ...state.step)
    else commands.command("link", location.search)
  })
  /** @param {Page} page */
  return ({link, lesson}) => {
    if (link === wanted) return
    /** @type {[string, number] | null} */
    const step = lesson && [lesson.name, lesson.step]
    const isElsewhere = `${step}` !== `${history.state?.step ?? null}`
    if (isElsewhere && !isFirst && `${step}` === `${shown}`) return // Back is not answered yet
    if (isElsewhere && timer) write()
    if (isElsewhere) history[isFirst ? "replaceState" : "pushState"]({step}, "", `?${link}`)
    ;[wanted, shown, isFirst] = [link, step, false]
    clearTimeout(timer)
    timer = setTimeout(write, PAUSE)
  }
}
