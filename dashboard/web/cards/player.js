// Runs an animation while it is in view. Where motion is unwanted it starts paused.

import {button, setText} from "../dom.js"

const FRAME = 30 // ms at the least, which leaves the rest to the sliders

export const prefersStill = () => matchMedia("(prefers-reduced-motion: reduce)").matches

export class Player {
  isPaused = prefersStill()
  button = button(this.isPaused ? "Play" : "Pause", () => this.pause(!this.isPaused))
  isInView = false
  #isRunning = false
  #last = 0
  #advance

  /**
   * @param {Element} element
   * @param {(seconds: number) => void} advance
   */
  constructor(element, advance) {
    this.#advance = advance
    new IntersectionObserver((entries) => {
      this.isInView = entries[entries.length - 1].isIntersecting
      this.#start()
    }).observe(element)
  }

  /** @param {boolean} isPaused */
  pause(isPaused) {
    this.isPaused = isPaused
    setText(this.button, isPaused ? "Play" : "Pause")
    this.#start()
  }

  #start() {
    if (this.#isRunning) return
    this.#last = performance.now()
    this.#frame(this.#last)
  }

  /** @param {number} now */
  #frame(now) {
    this.#isRunning = this.isInView && !this.isPaused
    if (!this.#isRunning) return
    requestAnimationFrame((time) => this.#frame(time))
    if (now - this.#last < FRAME) return
    this.#advance(Math.min(now - this.#last, 200) / 1000)
    this.#last = now
  }
}
