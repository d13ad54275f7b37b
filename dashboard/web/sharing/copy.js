// A text is shown as well as copied: a page served to a class over plain HTTP has no clipboard API.

import {button, h, setText} from "../dom.js"

export function copyDialog() {
  const title = h("h2")
  const text = h("textarea", {
    readOnly: true,
    spellcheck: false,
    wrap: "off",
    "aria-label": "Text to copy",
  })
  const status = h("span.meaning", {role: "status"})
  const copy = async () => {
    text.select()
    const isDone = await navigator.clipboard?.writeText(text.value).then(
      () => true,
      () => false,
    )
    setText(status, isDone || document.execCommand("copy") ? "Copied." : "Press Copy, or Ctrl+C.")
    text.scrollTop = 0
  }
  const element = h("dialog", {}, title, text)
  element.append(
    h(
      "div.row",
      {},
      status,
      button("Copy", copy),
      button("Close", () => element.close()),
    ),
  )
  /** @type {(heading: string, content: string) => void} */
  const open = (heading, content) => {
    setText(title, heading)
    text.value = content
    text.rows = Math.min(24, content.split("\n").length + 1)
    element.showModal()
    copy()
  }
  return {element, open}
}
