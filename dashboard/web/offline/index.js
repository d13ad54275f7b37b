// The index of an exported folder. It alone knows which lessons are there, so it also leads
// from one to the next.

/** @import {Listing} from "../types.js" */
/** @import {Opener} from "../parts/course.js" */
import {h} from "../dom.js"
import {courseList} from "../parts/course.js"

/** @type {Listing[]} */
const lessons = JSON.parse(document.getElementById("content")?.textContent ?? "")
const root = /** @type {HTMLElement} */ (document.querySelector(".page"))

/** @type {(lesson: Listing, step: number) => string} */
const address = ({name}, step) => `./${encodeURIComponent(name)}.html${step ? `#${step + 1}` : ""}`

const finished = new URLSearchParams(location.hash.slice(1)).get("after")
const sequel = lessons.find((_, n) => lessons[n - 1]?.name === finished)
if (sequel) location.replace(address(sequel, 0))

/** @type {Opener} */
const link = (lesson, step, label) => h("a.button", {href: address(lesson, step)}, label)
const show = () => root.querySelector("ol")?.replaceWith(courseList(lessons, link))
show()
// The Back button may bring this page from the browser's cache, with the progress as it was.
addEventListener("pageshow", (event) => event.persisted && show())
