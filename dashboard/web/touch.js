// Tells a tap and a drag from a scroll. The element needs `touch-action: pan-y`.

const SLACK = {mouse: 4, touch: 10} // pixels that a tap may wander

/**
 * A finger drags only if it starts sideways. Otherwise it scrolls, and nothing is called.
 * @param {HTMLElement} element
 * @param {object} actions
 * @param {(event: PointerEvent) => void} actions.tap
 * @param {(event: PointerEvent, start: PointerEvent) => void} actions.drag
 * @param {(isCancelled: boolean) => void} actions.drop
 */
export function follow(element, {tap, drag, drop}) {
  /** @type {PointerEvent | null} */
  let start = null
  let isDragging = false
  element.addEventListener("pointerdown", (event) => {
    if (event.button || !event.isPrimary) return
    ;[start, isDragging] = [event, false]
    element.setPointerCapture(event.pointerId)
  })
  element.addEventListener("pointermove", (event) => {
    if (!start || event.pointerId !== start.pointerId) return
    const [across, up] = [
      Math.abs(event.clientX - start.clientX),
      Math.abs(event.clientY - start.clientY),
    ]
    const isTouch = event.pointerType === "touch"
    if (!isDragging && Math.hypot(across, up) < SLACK[isTouch ? "touch" : "mouse"]) return
    if (!isDragging && isTouch && across < 2 * up) return void (start = null)
    isDragging = true
    drag(event, start)
  })
  for (const kind of /** @type {const} */ (["pointerup", "pointercancel"])) {
    element.addEventListener(kind, (event) => {
      if (start && isDragging) drop(kind === "pointercancel")
      else if (start && kind === "pointerup") tap(event)
      start = null
    })
  }
}

/**
 * Whether the wheel over an element is needed to move the page.
 * @param {Element} element
 */
export function isInScroller(element) {
  const main = element.closest("main")
  return main != null && main.scrollHeight > main.clientHeight + 1
}
