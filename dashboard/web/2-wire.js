// The line to the server.

// A drag makes values faster than frames. The newest waits until the last is answered, which
// happens before that frame is painted: so the server solves while the browser paints.
class Wire {
  static PATIENCE = 250 // ms

  constructor(model, onsend) {
    Object.assign(this, {model, onsend, sent: 0, heard: 0, answered: -1, waiting: {}, edits: {}})
  }

  get busy() {
    return this.answered < this.sent || Object.keys(this.waiting).length > 0
  }

  // Whether the server's value for a key would undo a newer one from here.
  isAhead(key) {
    return key in this.waiting || this.edits[key] > this.heard
  }

  command(command, ...args) {
    this.flush()
    this.send(command, args)
  }

  set(values) {
    Object.assign(this.waiting, values)
    this.flush()
  }

  drag(key, value) {
    this.waiting[key] = value
    if (this.answered >= this.sent) this.flush()
    else this.timer ??= setTimeout(() => this.flush(), Wire.PATIENCE)
  }

  receive({heard, answered}) {
    Object.assign(this, {heard, answered})
    if (answered >= this.sent) this.flush()
  }

  flush() {
    clearTimeout(this.timer)
    this.timer = null
    const values = this.waiting
    if (Object.keys(values).length === 0) return
    this.waiting = {}
    for (const key in values) this.edits[key] = this.sent + 1
    this.send("set", [values])
  }

  send(command, args) {
    this.model.send_msg({number: ++this.sent, command, arguments: args})
    this.onsend()
  }
}

// Safari allows only so many changes of the address a second, so a drag writes the last.
function addressWriter() {
  let timer = null
  let wanted = null
  const write = () => {
    timer = null
    if (location.search !== wanted) history.replaceState(history.state, "", wanted)
  }
  return (link) => {
    wanted = `?${link}`
    timer ??= setTimeout(write, 150)
  }
}

// The address holds the whole state, so once the server answers again a reload restores it.
function reloadWhenBack() {
  const script = document.querySelector("script[src*='bokeh']").src
  const attempt = async () => {
    const answer = await fetch(script, {method: "HEAD", cache: "no-store"}).catch(() => null)
    if (answer?.ok) location.reload()
    else later()
  }
  const later = () => setTimeout(attempt, 1000 + 2000 * Math.random()) // not a whole class at once
  later()
}
