// The line to the server.

// A drag sends its newest value at a steady pace, so that the server always has the next state to
// solve while the browser paints. Once answers fall behind, the pace drops and no queue can grow.
class Wire {
  static PACE = {keepingUp: 45, behind: 300} // ms between values
  static BEHIND = 7 // unanswered commands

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
    if (this.timer == null) this.pace()
  }

  pace() {
    const {keepingUp, behind} = Wire.PACE
    const pause = this.sent - this.answered < Wire.BEHIND ? keepingUp : behind
    this.timer = Object.keys(this.waiting).length ? setTimeout(() => this.pace(), pause) : null
    this.flush()
  }

  receive({heard, answered}) {
    Object.assign(this, {heard, answered})
  }

  flush() {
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

// Changing the address is slow, and Safari rations it, so that waits for a pause in a drag.
function addressWriter() {
  let timer = null
  let wanted = null
  return (link) => {
    if (link === wanted) return
    wanted = link
    clearTimeout(timer)
    timer = setTimeout(() => history.replaceState(history.state, "", `?${link}`), 200)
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
