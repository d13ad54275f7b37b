// The live page: the screen, kept up with what the server sends.

/** @import {Message, Page} from "./types.js" */
/** @import {Typeset} from "./parts/maths.js" */
import {Shell, typesetterFrom} from "./adapter.js"
import {acceptDrops} from "./cards/data/upload.js"
import {addressWriter} from "./connection/address.js"
import {inbox} from "./connection/inbox.js"
import {Playback} from "./connection/playback.js"
import {markSeen} from "./connection/progress.js"
import {Restorer} from "./connection/restore.js"
import {Watch} from "./connection/watch.js"
import {LATE, Wire} from "./connection/wire.js"
import {h, setAttribute} from "./dom.js"
import {buildScreen} from "./screen.js"
import {copyDialog} from "./sharing/copy.js"
import {saveEncoded} from "./sharing/files.js"

const LOST =
  "The connection is lost. This page comes back by itself, as it was, once the server answers."
const KERNEL_SILENT =
  "The kernel does not answer. If it is running a cell, the app goes on when that ends. If it " +
  "was restarted, run this cell again. For this state, pass to dashboard.app the link "
const BULKY = ["typesetter", "report", "numbers", "figure", "lesson-file"]

/** @param {ConstructorParameters<typeof Shell>[0]} component */
export function render(component) {
  const shell = new Shell(component)
  /** @type {Page} */
  const page = JSON.parse(shell.firstPage)
  /** @type {Typeset | null | undefined} Null once it is asked for. */
  let typeset

  const wire = new Wire((message) => {
    shell.send(message)
    setAttribute(screen.root, "aria-busy", true)
    setTimeout(() => wire.isLate && update(), LATE + 20)
    if (BULKY.includes(message.command)) watch.awaitsBulk = true
    restorer?.noteSoon()
  })
  const dialog = copyDialog()
  const address = shell.ownsPage ? `${location.origin}${location.pathname}?` : ""
  const typesetter = () => {
    // What is sent before the first answer gets lost.
    if (typeset === undefined && wire.answered >= 1) {
      typeset = null
      wire.command("typesetter")
    }
    return typeset ?? null
  }
  const screen = buildScreen(wire, {
    copyLink: () => dialog.open("The link to this state", address + page.link),
    address,
    ownsPage: shell.ownsPage,
    typesetter,
  })
  screen.root.append(dialog.element)
  acceptDrops(screen.root, wire)
  const writeAddress = shell.ownsPage ? addressWriter(wire) : () => {}
  const update = () => {
    screen.update(playback.page ?? page)
    writeAddress(page)
    if (page.lesson) markSeen(page.lesson.name, page.lesson.step)
    if (page.lesson?.has_maths) typesetter() // so that it is there before the step that needs it
  }
  const playback = new Playback(wire, update)
  stopAtAnyTouch(playback, shell.ownsPage ? document.body : screen.root)

  const isWaiting = () => wire.busy || Object.values(page.studies).some(({running}) => running)
  const watch = watchOver(shell, screen.root, isWaiting, () => page.link)
  const restorer = shell.isServed ? new Restorer(wire, page, shell.ownsPage) : null
  if (shell.ownsPage) {
    document.head.append(
      h("meta", {name: "viewport", content: "width=device-width, initial-scale=1"}),
    )
  }

  shell.withPlots(
    (plots) => screen.cards.mount(plots),
    (plot, x, y) => plot.startsWith("sweep") && wire.command("pick", plot, x, y),
  )
  /** @param {Message} message */
  const take = (message) => {
    if (message.file || message.typesetter || message.typesetterAt) watch.awaitsBulk = false
    if (message.reload) location.reload()
    if (message.page) {
      wire.receive(Object.assign(page, JSON.parse(message.page)))
      restorer?.follow()
      if (!wire.busy && !page["record:unfinished"].length) watch.awaitsBulk = false
    }
    if (message.file) saveEncoded(message.file, message.base64 ?? "")
    if (message.copy) dialog.open(message.title ?? "", message.copy)
    if (message.typesetter) typeset = typesetterFrom(message.typesetter)
    if (message.typesetterAt) fetchTypesetter(message.typesetterAt)
  }
  const receive = inbox((messages) => {
    messages.forEach(take)
    update()
    playback.follow(page)
  })
  shell.onMessage((message) => {
    watch.heard()
    if (!message.pong) receive(message)
  })
  /** @param {string} url */
  const fetchTypesetter = async (url) => {
    typeset = await fetch(url)
      .then(async (answer) => typesetterFrom(await answer.text()))
      .catch(() => undefined)
    if (typeset) update()
  }
  update()
  wire.command("ready", true)
  restorer?.follow()
  window.dispatchEvent(new Event("corrcore:started"))
  return screen.root
}

/**
 * @param {Playback} playback
 * @param {HTMLElement} page
 */
function stopAtAnyTouch(playback, page) {
  let wasPlaying = false
  for (const kind of ["pointerdown", "keydown", "wheel"])
    page.addEventListener(kind, () => (wasPlaying = playback.stop()), {
      capture: true,
      passive: true,
    })
  // The press that stops it must not start it again.
  const isOnPlay = (/** @type {Event} */ event) =>
    event.composedPath().some((one) => one instanceof Element && one.matches(".play"))
  page.addEventListener(
    "click",
    (event) => wasPlaying && isOnPlay(event) && event.stopPropagation(),
    {capture: true},
  )
}

/**
 * Returns the watch that lays a banner over the page while its server or its kernel is silent.
 * @param {Shell} shell
 * @param {HTMLElement} root
 * @param {() => boolean} isWaiting Whether the page expects a message.
 * @param {() => string} link
 */
function watchOver(shell, root, isWaiting, link) {
  const banner = h("div.lost", {role: "alert"})
  /** @param {boolean} isLost */
  const show = (isLost) => {
    banner.textContent = shell.isServed ? LOST : `${KERNEL_SILENT}"${link()}"`
    if (root.classList.toggle("offline", isLost)) root.append(banner)
    else banner.remove()
  }
  const watch = new Watch(() => shell.send("ping"), show, shell.isServed ? null : isWaiting)
  if (shell.isServed) shell.onClosed(() => watch.closed())
  return watch
}
