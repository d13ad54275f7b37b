// The checks behind legibility.py. A box is {left, top, right, bottom}, in the window's pixels.

const SLACK = 1.5 // pixels that a letter's box may lose, since it is wider than its ink
const SMALLEST_TYPE = 9
const SMALLEST_CANVAS = {width: 140, height: 70}
const SMALLEST_AXES = {width: 80, height: 50}
const LAYERS = ".sheet, .tip, dialog, .lost, footer, .actions" // these cover others on purpose
const FRAMES = ".card, button, .sheet, .chip" // text must stay inside these
const MAY_SCROLL_SIDEWAYS = ".maths, textarea, nav"
const RAW_SUBSCRIPT = /(?<![A-Za-z\d_])\p{L}_[\p{L}\d]+(?![\p{L}\d_]|\.\p{L})/u

/* exported faults */
async function faults(page) {
  await watchCanvases(page)
  const canvases = descendants(page).filter((one) => one.matches("canvas") && isShown(one))
  const texts = [...writtenTexts(page), ...canvases.flatMap(paintedTexts)]
  const found = [
    ...texts.flatMap(textFaults),
    ...overprinted(texts),
    ...shown(page, "input.typed, select").flatMap(fieldFaults),
    ...shown(page, ".card").flatMap(cardFaults),
    ...shown(page, ".tab, .study, .absent, .sheet").flatMap((part) =>
      part.innerText.trim() ? [] : `the ${part.className} is blank`,
    ),
    ...shown(page, "[aria-label], [title]").flatMap(labelFaults),
    ...sidewaysFaults(page),
  ]
  return [...new Set(found)]
}

function isShown(element) {
  return element.checkVisibility({visibilityProperty: true, opacityProperty: true})
}

function shown(root, selector) {
  return [...root.querySelectorAll(selector)].filter(isShown)
}

/** Returns all the elements inside one, also in shadow roots, where Bokeh has its canvases. */
function descendants(root) {
  const own = [...root.querySelectorAll("*")]
  return [...own, ...own.flatMap((one) => (one.shadowRoot ? descendants(one.shadowRoot) : []))]
}

/** Returns an element and all those around it, from the inside out. */
function ancestors(element) {
  const parent = element.parentElement ?? element.getRootNode().host
  return parent ? [element, ...ancestors(parent)] : [element]
}

/** Returns the name of the card, or of the part of the page, that an element is in. */
function placeOf(element) {
  const part = ancestors(element).find((one) => one.matches(".card, aside, .top, main > *"))
  return part?.dataset.plot ?? (part?.className || part?.localName || "page")
}

/** Returns how far a box reaches out of another, sideways and up or down. */
function excess(box, room) {
  return {
    x: Math.max(room.left - box.left, box.right - room.right),
    y: Math.max(room.top - box.top, box.bottom - room.bottom),
  }
}

function common(one, other) {
  return {
    left: Math.max(one.left, other.left),
    top: Math.max(one.top, other.top),
    right: Math.min(one.right, other.right),
    bottom: Math.min(one.bottom, other.bottom),
  }
}

/** Returns each line of the page's and the drawings' text, with the box of its ink. */
function writtenTexts(page) {
  const [walker, texts] = [document.createTreeWalker(page, NodeFilter.SHOW_TEXT), []]
  while (walker.nextNode()) {
    const [node, element] = [walker.currentNode, walker.currentNode.parentElement]
    const isFolded = element.matches("details:not([open])")
    if (!node.data.trim() || isFolded || element.closest("select, textarea, style")) continue
    // An element with `display: contents` has no box of its own to be visible.
    const boxed = ancestors(element).find((one) => getComputedStyle(one).display !== "contents")
    // Chromium calls a shape visible even if its group is not displayed.
    const groups = element.closest("g") ? ancestors(element) : []
    const isUndisplayed = groups.some((one) => getComputedStyle(one).display === "none")
    if (!isShown(boxed) || isUndisplayed) continue
    const matrix = element.getScreenCTM?.()
    const scale = matrix ? Math.hypot(matrix.a, matrix.b) : 1
    const type = element.closest("sub, sup, tspan, .maths, .tex")
      ? Infinity
      : scale * parseFloat(getComputedStyle(element).fontSize)
    const range = new Range()
    range.selectNodeContents(node)
    for (const {left, top, right, bottom, width, height} of range.getClientRects()) {
      const box = {left, right, top: top + 0.22 * height, bottom: bottom - 0.22 * height}
      const owner = element.closest("text") ?? node
      if (width) texts.push({words: node.data.trim(), element, owner, box, type})
    }
  }
  return texts
}

/** Makes every canvas keep, as `painted`, the texts that were written since it was last cleared. */
async function watchCanvases(page) {
  const pen = CanvasRenderingContext2D.prototype
  if (pen.isWatched) return
  pen.isWatched = true
  const before = (name, note) => {
    const original = pen[name]
    pen[name] = function (...values) {
      note(this, ...values)
      return original.apply(this, values)
    }
  }
  const boxOf = (context, left, top, right, bottom) => {
    const corners = [left, right].flatMap((x) =>
      [top, bottom].map((y) => context.getTransform().transformPoint({x, y})),
    )
    const [xs, ys] = [corners.map(({x}) => x), corners.map(({y}) => y)]
    const [low, high] = [(all) => Math.min(...all), (all) => Math.max(...all)]
    return {left: low(xs), top: low(ys), right: high(xs), bottom: high(ys)}
  }
  for (const name of ["fillRect", "clearRect"]) {
    before(name, (context, x, y, width, height) => {
      const {canvas} = context
      const whole = {left: 0, top: 0, right: canvas.width, bottom: canvas.height}
      const rest = excess(whole, boxOf(context, x, y, x + width, y + height))
      if (Math.max(rest.x, rest.y) < 3) canvas.painted = []
    })
  }
  before("beginPath", (context) => (context.lastRect = null))
  before("rect", (context, x, y, w, h) => (context.lastRect = boxOf(context, x, y, x + w, y + h)))
  before("save", (context) => (context.savedClips ??= []).push(context.clipBox))
  before("clip", (context) => (context.clipBox = context.lastRect))
  before("restore", (context) => (context.clipBox = context.savedClips?.pop()))
  before("fillText", (context, words, x, y) => {
    const ink = context.measureText(words)
    const [left, right] = [x - ink.actualBoundingBoxLeft, x + ink.actualBoundingBoxRight]
    const [top, bottom] = [y - ink.actualBoundingBoxAscent, y + ink.actualBoundingBoxDescent]
    const box = boxOf(context, left, top, right, bottom)
    ;(context.canvas.painted ??= []).push({words: `${words}`, box, clip: context.clipBox})
  })
  for (const margin of ["5px", ""]) {
    for (const slot of page.querySelectorAll(".slot")) slot.style.marginRight = margin
    for (let n = 0; n < 4; n++) await new Promise(requestAnimationFrame)
  }
}

/** Returns the texts on a canvas, with the `room` that each was painted in. */
function paintedTexts(canvas) {
  const place = canvas.getBoundingClientRect()
  const scale = place.width / canvas.width
  const inWindow = ({left, top, right, bottom}) => ({
    left: place.left + scale * left,
    top: place.top + scale * top,
    right: place.left + scale * right,
    bottom: place.top + scale * bottom,
  })
  return (canvas.painted ?? [])
    .filter(({words}) => words.trim())
    .map(({words, box, clip}) => ({
      words,
      element: canvas,
      owner: box,
      box: inWindow(box),
      room: clip ? common(inWindow(clip), place) : place,
      type: Infinity,
    }))
    .filter(({box, room}) => hasArea(common(box, room))) // what is wholly out of view is no text
}

function hasArea({left, top, right, bottom}, least = 0) {
  return right - left > least && bottom - top > least
}

function textFaults(text) {
  const name = `"${text.words.slice(0, 40)}" in ${placeOf(text.element)}`
  const isRaw = RAW_SUBSCRIPT.test(text.words) && !text.element.closest("code")
  return [
    isClipped(text) && `${name} is clipped`,
    text.type < SMALLEST_TYPE && `${name} has type of only ${text.type.toFixed(1)} px`,
    isRaw && `${name} shows a subscript raw`,
  ].filter(Boolean)
}

/** Returns whether a text reaches out of its room, in a way that no scrolling brings back. */
function isClipped({element, box, room}) {
  if (room) return Math.max(...Object.values(excess(box, room))) > SLACK
  const isFree = {x: false, y: false}
  for (const around of ancestors(element)) {
    const style = getComputedStyle(around)
    if (["inline", "contents"].includes(style.display) && !around.matches("svg")) continue
    const over = excess(box, around.getBoundingClientRect())
    for (const axis of ["x", "y"]) {
      const overflow = style.getPropertyValue(`overflow-${axis}`)
      isFree[axis] ||= ["auto", "scroll"].includes(overflow)
      const isFrame = overflow !== "visible" || around.matches(FRAMES)
      if (!isFree[axis] && isFrame && over[axis] > SLACK) return true
    }
    if (around.matches(".page")) break
  }
  return false
}

/** Returns a fault for each two texts that cover each other. */
function overprinted(texts) {
  const inView = texts.map((text) => {
    const around = ancestors(text.element)
    const scroller = around.find((one) => /auto|scroll/.test(getComputedStyle(one).overflowY))
    return {
      ...text,
      // Texts of one scroller meet wherever it is scrolled to, and others never do.
      layer: around.find((one) => one.matches(LAYERS) || one === scroller),
    }
  })
  return inView.flatMap((one, n) =>
    inView
      .slice(n + 1)
      .filter((other) => one.layer === other.layer && one.owner !== other.owner)
      .filter((other) => hasArea(common(one.box, other.box), SLACK))
      .map(({words}) => `"${one.words}" and "${words}" overprint in ${placeOf(one.element)}`),
  )
}

function fieldFaults(field) {
  const name = `the field ${field.name || field.ariaLabel} in ${placeOf(field)}`
  if (field.matches("input")) {
    return field.scrollWidth > field.clientWidth + 1 ? `${name} clips "${field.value}"` : []
  }
  const words = field.selectedOptions[0]?.text
  if (!words) return `${name} is blank`
  if (RAW_SUBSCRIPT.test(words)) return `${name} shows a subscript raw`
  const pen = new OffscreenCanvas(1, 1).getContext("2d")
  const {fontSize, fontFamily} = getComputedStyle(field)
  pen.font = `${fontSize} ${fontFamily}`
  const arrow = 16
  return pen.measureText(words).width > field.clientWidth - arrow ? `${name} clips "${words}"` : []
}

/** Returns the faults of an element's tooltip and spoken name. A formula's name is its TeX. */
function labelFaults(element) {
  return ["title", "aria-label", "aria-valuetext"]
    .map((name) => element.getAttribute(name) ?? "")
    .filter((words) => RAW_SUBSCRIPT.test(words) && !element.matches(".maths, .tex"))
    .map((words) => `the label "${words.slice(0, 40)}" shows a subscript raw`)
}

function cardFaults(card) {
  const [name, inside] = [`the card ${card.dataset.plot}`, card.querySelector(".slot") ?? card]
  const canvases = descendants(inside).filter((one) => one.matches("canvas") && isShown(one))
  if (card.matches(".awaited") && !card.closest(".stale")) return `${name} is blank`
  const hasContent =
    inside.innerText.trim() || shown(inside, "svg > *").length || canvases.some(isPainted)
  const axes = shown(inside, ".plot").flatMap(({plot}) => (plot?.axes ? plot.axes : []))
  const lengthOf = (axis) => Math.abs(axis.to(axis.ends[1]) - axis.to(axis.ends[0]))
  const sizes = [
    ...canvases.map((canvas) => [canvas.getBoundingClientRect(), SMALLEST_CANVAS]),
    ...axes.map(({x, y}) => [{width: lengthOf(x), height: lengthOf(y)}, SMALLEST_AXES]),
  ]
  const small = sizes
    .filter(([size, least]) => size.width < least.width || size.height < least.height)
    .map(([{width, height}]) => `${name} has a plot of only ${width | 0} × ${height | 0} px`)
  return hasContent ? small : [`${name} is blank`]
}

/** Returns whether a canvas has more than one colour. */
function isPainted(canvas) {
  if (!canvas.width || !canvas.height) return false
  // A copy, since the browser warns of a canvas that is read often.
  const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d")
  pen.drawImage(canvas, 0, 0)
  const pixels = new Uint32Array(pen.getImageData(0, 0, canvas.width, canvas.height).data.buffer)
  return pixels.some((pixel) => pixel !== pixels[0])
}

function sidewaysFaults(page) {
  const scrollers = shown(page, `:not(${MAY_SCROLL_SIDEWAYS})`).filter((one) =>
    /auto|scroll/.test(getComputedStyle(one).overflowX),
  )
  return [document.documentElement, page, ...scrollers]
    .filter((one) => one.scrollWidth > one.clientWidth + 1)
    .map((one) => `${one.className || one.localName} overflows sideways`)
}
