// What the server sends. The Python that writes each is named beside it.

/** @typedef {string | number | boolean | null} Value A setting's value. */
/** @typedef {Record<string, Value>} Values */
/** @typedef {[string, string][]} Labels Each value, with what it is called on the screen. */
/** @typedef {Record<string, any>} Look Colours and sizes by role (charts/look.py). */
/** @typedef {{label: string, colour: string, path: string, dash: number[]}} Swatch */

/**
 * Why something has nothing to show, and the button that mends that (state/needs.py).
 * @typedef {{label: string, values: Values, model: string}} Shortcut
 * @typedef {{reason: string, remedy: Shortcut | null}} Absent
 */

/**
 * @typedef {object} Option One control (page/controls.py).
 * @property {"slider" | "number" | "position" | "choice" | "switch"} kind
 * @property {string} key
 * @property {string} symbol
 * @property {string} name In words, or "".
 * @property {number[]} [marks]
 * @property {number[]} [stops] The only values of a slider, if it has few.
 * @property {string} meaning
 * @property {string} unit
 * @property {[number, number]} span
 * @property {boolean} log
 * @property {boolean} whole
 * @property {Labels} choices
 */

/**
 * @typedef {object} Form What changes only with the model or the look (page/content.py).
 * @property {string} model
 * @property {Labels} models
 * @property {Listing[]} lessons
 * @property {Labels} tabs
 * @property {string[]} playable The sliders that can run by themselves.
 * @property {Record<string, Option[]>} places
 * @property {Look} look
 * @property {{title: string, text?: string, tex?: string, points?: string[]}[]} equations
 */

/** @typedef {{number: number, centre: number, width: number, outline: number[][]}} Band */
/** @typedef {{x: number, y: number, text: string, meaning: string}} Label */
/**
 * @typedef {{name: string, text: string, axis: "x" | "y" | "sum" | "difference",
 *   at: number}} Feature
 */
/** @typedef {{ends: [number, number], keys: [string, string], span: [number, number]}} Window */
/**
 * @typedef {{card: string, text: string, x: number | null, y: number | null, part: string}} Pointer
 */
/** @typedef {[keyof SVGElementTagNameMap, Record<string, string | number>, ...any[]]} Shape */

/** @typedef {{size: number[], type: number, shapes: Shape[]}} Sketch (drawings/emitters.py) */

/**
 * @typedef {object} CardText What every card has (charts/browser.py).
 * @property {"plot" | "drawing" | "histogram" | "run" | "data" | "trains" | "populations"
 *   | "why" | "editor" | "figure"} kind
 * @property {string} title
 * @property {string} help
 * @property {string} [usage]
 * @property {string} [caution] Why its curves mislead in this state.
 * @property {string} summary For a screen reader.
 * @property {Absent | null} [absent]
 * @property {Shortcut | null} [shortcut] A button that leads to another view.
 * @property {Swatch[]} [legend]
 * @property {boolean} [has_image] Only where it has numbers to download.
 * @property {boolean} [has_menu] False while there is nothing to download.
 * @property {Window[]} [windows]
 * @property {Label[]} [labels]
 * @property {[number, number]} [limits] Of a map's colours.
 */

/**
 * @typedef {CardText & {x_label: string, y_label: string, log_y: boolean, is_correlation: boolean,
 *   drags_filters: boolean, shows_order: boolean, windows: Window[], bands: Band[],
 *   labels: Label[], features: Feature[], symbols?: string[], log_x?: boolean,
 *   shades?: {low: number, high: number, colour: string}[],
 *   y_ends: [number, number] | null}} PlotText
 * @typedef {CardText & {size: number[], type?: number, shapes: Shape[],
 *   alternatives?: {size: number[], shapes: Shape[]}[]}} DrawingText
 * @typedef {CardText & {x_label: string, shows_exact: boolean}} BarsText
 * @typedef {BarsText & {time_unit: string, seconds: number | null, efficiency: string,
 *   is_rate_assumed: boolean}} HistogramText
 * @typedef {BarsText & {source: string, sorts: boolean, levels: string[]}} RunText
 * @typedef {CardText} TrainsText
 * @typedef {CardText & {delay: number, time_unit: string, photons: number,
 *   has_filters: boolean}} PopulationsText
 */

/**
 * @typedef {object} PlotData Its arrays are in base64.
 * @property {string[]} axes
 * @property {{label: string, axis: number, y: string, colour: string, dash: number[],
 *   is_guide: boolean, is_holdable?: boolean, is_dots?: boolean}[]} series
 * @property {{x: string, y: string, values: string, veil?: string,
 *   bounds: [[number, number], [number, number]]}} [image]
 */

/**
 * @typedef {PlotData & {ends: [number, number], means: number[], is_resolved: boolean}} BarsData
 * Its series are the held curves and the exact one, whose `means` are over each bin.
 */
/** @typedef {BarsData & {chance: number}} HistogramData */
/** @typedef {BarsData & {rates: number[], process: JumpProcess}} RunData */
/** @typedef {{rows: number[], columns: number[], values: string}} SparseMatrix */
/**
 * @typedef {{step: number, propagator: SparseMatrix,
 *   jumps: {operator: SparseMatrix, counters: number[]}[], start: string,
 *   levels: SparseMatrix}} JumpProcess (compute/jumps.py) The rows of `levels` are their bras.
 */
/**
 * @typedef {{names: string[], before: number[], tau: number[], after: number[][],
 *   i2: number[]}} PopulationsData
 */
/**
 * A level scheme, with the keys of its file, and what the editor shows of it (cards/editor.py).
 * @typedef {{levels: Record<string, number | string>, parameters?: Record<string, any>}
 *   & Partial<Record<"laser" | "decay" | "pump" | "coupling" | "dephasing",
 *   Record<string, any>[]>>} SchemeTable
 * @typedef {{table: SchemeTable, energies: Record<string, number>,
 *   mistakes: {text: string, places: [string, string | number][]}[]}} SchemeData
 */
/**
 * @typedef {object} WhySide The terms for one sign of the delay (cards/why.py).
 * @property {number} counter The one that clicks first.
 * @property {string} title
 * @property {string} tau In base64, as `total` and each cause's `values` are.
 * @property {string} total
 * @property {{text: string, size: string, levels: string[], values: string}[]} causes
 * @property {string} rest The most that all other terms add, or "" if that is nothing.
 */
/**
 * @typedef {{rows: {label: string, colour: string, times: number[], note: string}[],
 *   wait: number}} TrainsData
 */

/**
 * @typedef {object} Measurement A visitor's own histogram (page/measured.py).
 * @property {string} name Of its file, or "" if there is none.
 * @property {boolean} is_example
 * @property {Labels} examples
 * @property {Values} corrections What the reader was told.
 * @property {string[]} notes
 * @property {string} activity
 * @property {string} problem
 * @property {Labels} variables
 * @property {string[]} usual The variables that are ticked at first.
 * @property {string} assumptions
 * @property {boolean} is_comb
 * @property {FitResult | null} fit
 */

/**
 * @typedef {object} FitResult
 * @property {Labels} rows
 * @property {number} leading How many of the rows are the numbers to report.
 * @property {string[]} cautions
 * @property {boolean} is_current
 * @property {string} offer A model that fits where this one does not, or "".
 */

/**
 * @typedef {object} Around What a card needs from the page.
 * @property {Look} look
 * @property {Values} values
 * @property {Pointer[]} pointers
 * @property {Record<string, Filter>} [filters]
 * @property {Measurement} [measured]
 * @property {{name: string, file?: string}} [earlier] A fit that another file has replaced.
 * @property {string} scene It changes with the model and with the step.
 */

/**
 * @typedef {object} View What fills a card.
 * @property {HTMLElement} element
 * @property {(text: any, data: any, around: Around) => void} show
 * @property {HTMLElement[]} [tools]
 * @property {(names: string[]) => void} [lightFeatures]
 * @property {() => unknown} [record] What a printed figure needs, and only the browser knows.
 */

/**
 * @typedef {object} Listing A lesson in the list of them (page/course.py).
 * @property {string} name
 * @property {string} title
 * @property {string} summary
 * @property {Labels | null} needs The lessons to take first, or null if its file can't say.
 * @property {number} steps 0 for an exported file that does not say.
 * @property {number} minutes
 */

/**
 * Where a lesson's last step leads.
 * @typedef {{label: string, title: string, go: () => void}} Onward
 */

/**
 * @typedef {object} Demonstration What a step asks to be done before its answer (page/lesson.py).
 * @property {Values} start The step's own physics.
 * @property {Values[]} moves In turn.
 * @property {boolean} needs_bars Whether the bars must also have grown.
 * @property {string} task All that in words, or "" if there is nothing to do.
 */

/**
 * @typedef {object} Step The open step of a lesson (page/lesson.py).
 * @property {string} name
 * @property {string} lesson
 * @property {number} format
 * @property {string} sequel The name of the lesson that follows, or "".
 * @property {number} step
 * @property {number} steps
 * @property {string} title
 * @property {{text: string, question: string, answer: string}} html
 * @property {{html: string, reply: string}[]} choices The right one has no reply.
 * @property {{text: string, done: string, goals: string[], solution: Values} | null} challenge
 * @property {Demonstration} demonstration
 * @property {string[]} mistakes In a lecturer's own file.
 * @property {string[]} equations
 * @property {boolean} has_maths Whether any step of its lesson needs the typesetter.
 * @property {boolean} can_focus
 * @property {Values} everything What "Show everything" sets.
 * @property {string} [hint] For the foot of the page.
 * @property {Option[]} controls
 * @property {Pointer[]} pointers
 */

/**
 * @typedef {object} Filter
 * @property {number} frequency
 * @property {string} follows
 * @property {string} caution If most of its light is not that of the line which it follows.
 * @property {string} meaning
 * @property {Labels} lines
 * @property {[string, number][]} places The frequency of each line, strongest first.
 */

/**
 * What idle time has given (page/previews.py). A lesson's file has none of it.
 * @typedef {{x: number[], y: (number | null)[], stray: number[]}} Preview `stray` holds indices.
 * @typedef {{curves: Record<string, Preview>, is_log: boolean}} Previews
 * @typedef {{text: string, remedy: Shortcut | null}} Doubt
 */

/**
 * @typedef {object} Content (page/content.py and page/screen.py)
 * @property {Form} form
 * @property {number} heard The number of the last command that `values` and `link` account for.
 * @property {number} partly_answered The number of the last command that has a coarse answer at
 *   least.
 * @property {number} answered The number of the last command that the full plots account for.
 * @property {string[]} lagging The cards that still show an earlier state than the spectrum does.
 * @property {string} link
 * @property {Values} values
 * @property {Record<string, string>} hints
 * @property {string[]} hidden The controls with no effect, as keys or as "place/key".
 * @property {Record<string, Absent>} reasons Why a slider in front is hidden, by its key.
 * @property {string} accuracy The route and the error of the readout, for the Method tab.
 * @property {Absent | null} why_no_previews
 * @property {Absent | null} left_out Why the tab lacks some of its cards.
 * @property {Sketch | null} sketch
 * @property {string} [failure] Why the state can't be computed, or "".
 * @property {boolean} can_reset Whether any setting but the view's differs from its default.
 * @property {(Swatch & {is_fixed?: boolean})[]} held A fixed one is the step's own, and can't be
 *   let go.
 * @property {boolean} can_hold Whether any card in view has a curve that can be held.
 * @property {Step | null} lesson
 * @property {boolean} is_focused Whether only what the step names is shown.
 * @property {boolean} has_left_step Whether there is anything for Reset to undo in a lesson.
 * @property {boolean[]} goals Which of the challenge's are met.
 * @property {boolean} shows_the_answer Whether the plots are of the state that it speaks of.
 * @property {string[]} shown The live cards.
 * @property {string[]} figures The cards of the studies.
 * @property {Record<string, StudyBar>} studies
 * @property {boolean} is_busy_with_data Whether the measured data are being read or fitted.
 * @property {boolean} stale
 * @property {boolean} can_undo
 * @property {boolean} can_redo
 * @property {string[]} notices
 * @property {Record<string, Filter>} filters
 * @property {Measurement} [measured]
 * @property {Previews} [previews]
 * @property {string[]} [stale_previews]
 * @property {Record<string, Doubt>} [doubts] By the name of a number of the readout.
 * @property {{name: string, label: string, value: string, verdict: string, help: string}[]} readout
 */

/**
 * @typedef {object} StudyBar How a study stands (page/notices.py).
 * @property {boolean} running
 * @property {boolean} is_cancelled
 * @property {number} progress
 * @property {string} status
 * @property {Absent | null} absent
 */

/**
 * What rebuilds the session after a reload (`_record` in server/session.py).
 * @typedef {{"record:history": unknown, "record:studies": unknown,
 *   "record:data": {file?: string, earlier?: {name: string, file?: string}} | null,
 *   "record:unfinished": {command: string, arguments: unknown[]}[]}} SessionRecord
 */

/**
 * @typedef {Content & SessionRecord & Record<`card:${string}`, CardText>
 *   & Record<`data:${string}`, any>} Page
 */

/**
 * @typedef {object} Message (server/session.py)
 * @property {string} [page] The keys of the `Page` that have changed, as JSON.
 * @property {string} [file] The name of a download, whose content is `base64`.
 * @property {string} [base64]
 * @property {string} [copy] A text to copy, under `title`.
 * @property {string} [title]
 * @property {string} [typesetter] MathJax's source.
 * @property {string} [typesetterAt] Or its address.
 * @property {boolean} [pong]
 * @property {boolean} [reload]
 */

/**
 * @typedef {object} Commands How the page asks for a change.
 * @property {(command: string, ...values: unknown[]) => void} command
 * @property {(values: Values) => void} set
 * @property {(values: Values) => void} drag One of many changes in quick succession.
 * @property {() => void} flush The drag is over.
 * @property {(key: string) => boolean} isAhead Whether the page's value would undo a newer one.
 * @property {(command: string) => boolean} isUnheard Whether the page lags behind such a command.
 * @property {(key: string) => boolean} offers Whether a setting can be changed at all.
 * @property {boolean} busy
 * @property {boolean} isLate Whether a change has had no answer for so long that every plot is
 *   behind.
 */

/**
 * @typedef {object} StoredStep A step in a file (offline/pack.py). Numbers are places in the
 *   `pool`.
 * @property {{key: string, values: Value[]}[]} sliders The step's own value comes first.
 * @property {boolean} is_one_at_a_time
 * @property {Record<string, Record<string, number>>} pages By the places of the sliders' values.
 */

/**
 * @typedef {{steps: StoredStep[], pool: any[], looks: Record<string, Look>,
 *   typesetter: string[]}} Stored
 */

/**
 * @typedef {object} Part A piece of the page.
 * @property {HTMLElement} element
 * @property {(page: Page) => void} update
 */

export {}
