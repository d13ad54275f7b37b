// What the server sends. The Python that writes each is named beside it.

/** @typedef {string | number | boolean | null} Value A setting's value. */
/** @typedef {Record<string, Value>} Values */
/** @typedef {[string, string][]} Labels Each value, with what it is called on the screen. */
/** @typedef {Record<string, any>} Look Colours and sizes by role (charts/look.py). */
/** @typedef {{label: string, colour: string, path: string, dash: number[]}} Swatch */

/**
 * @typedef {object} Option One control (page/controls.py).
 * @property {"slider" | "number" | "position" | "choice" | "switch"} kind
 * @property {string} key
 * @property {string} symbol
 * @property {string} meaning
 * @property {string} unit
 * @property {[number, number]} span
 * @property {boolean} log
 * @property {boolean} whole
 * @property {Labels} choices
 */

/**
 * @typedef {object} Form What changes only with the model or the look (page/screen.py).
 * @property {string} model
 * @property {Labels} models
 * @property {Labels} lessons
 * @property {Labels} tabs
 * @property {Record<string, Option[]>} places
 * @property {Look} look
 * @property {{title: string, text?: string, tex?: string, points?: string[]}[]} equations
 */

/**
 * @typedef {object} CardText What stands around a plot (page/screen.py).
 * @property {string} title
 * @property {string} help
 * @property {Swatch[]} legend
 * @property {boolean} image
 * @property {boolean} has_ghosts
 * @property {string[]} zoomed The settings that hold its zoom.
 * @property {string[]} gestures Those that mean something on it.
 */

/**
 * @typedef {object} Step The open step of a lesson (page/lesson.py).
 * @property {string} name
 * @property {string} lesson
 * @property {string | null} sequel
 * @property {number} step
 * @property {number} steps
 * @property {string} title
 * @property {{text: string, question: string, answer: string}} html
 */

/**
 * @typedef {object} Page What may change with every frame (page/screen.py).
 * @property {number} heard The number of the last command that `values` and `link` account for.
 * @property {number} answered The number of the last command that the plots account for.
 * @property {string} link
 * @property {Values} values
 * @property {Record<string, string>} hints
 * @property {string[]} hidden
 * @property {Swatch[]} held
 * @property {Step | null} lesson
 * @property {Record<string, CardText>} cards
 * @property {Record<string, {running: boolean, summary: string, progress: number, status: string}>} studies
 * @property {boolean} stale
 * @property {string[]} notices
 * @property {Record<string, {frequency: number, follows: string, lines: string[]}>} filters
 * @property {{label: string, value: string, verdict: string, help: string}[]} readout
 * @property {string} summary
 */

/**
 * @typedef {object} Message (visit/visit.py)
 * @property {string} [page] A `Page`, as JSON.
 * @property {string} [file] The name of a download, whose content is `base64`.
 * @property {string} [base64]
 * @property {string} [copy] A text to copy, under `title`.
 * @property {string} [title]
 * @property {string} [typesetter] MathJax's source.
 * @property {boolean} [pong]
 * @property {boolean} [reload]
 */

/**
 * @typedef {object} Commands How the page asks for a change.
 * @property {(command: string, ...values: unknown[]) => void} command
 * @property {(values: Values) => void} set
 * @property {(key: string, value: Value) => void} drag One of many values in quick succession.
 * @property {() => void} flush The drag is over.
 * @property {(key: string) => boolean} isAhead Whether the page's value would undo a newer one.
 * @property {boolean} busy
 */

/**
 * @typedef {object} Part A piece of the page.
 * @property {HTMLElement} element
 * @property {(page: Page, form: Form) => void} update
 */

export {}
