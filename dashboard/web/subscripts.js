// Finds the subscripts in running text, which the server writes as "ω_vib".

// They follow a single letter, so a key such as max_phonons has none, and nor has a file's name.
const SUBSCRIPT = /(?<=(?<![A-Za-z\d_])\p{L})_([\p{L}\d]+)(?![\p{L}\d_]|\.\p{L})/u

const LETTERS = "aehijklmnoprstuvx0123456789"
const LOWERED = "ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ₀₁₂₃₄₅₆₇₈₉"

/**
 * Returns the pieces of a text, of which every second is a subscript.
 * @param {string} text
 */
export function splitAtSubscripts(text) {
  return text.split(SUBSCRIPT)
}

/**
 * Returns a text for where there is no markup: a select, a tooltip or a canvas. A subscript is in
 * Unicode's low letters if it has them all, and otherwise follows on the line, as in "ωvib".
 * @param {string} text
 */
export function withoutMarkup(text) {
  if (!text.includes("_")) return text
  const lowered = (/** @type {string} */ subscript) => {
    const letters = [...subscript].map((letter) => LOWERED[LETTERS.indexOf(letter)])
    return letters.every(Boolean) ? letters.join("") : subscript
  }
  return splitAtSubscripts(text)
    .map((piece, n) => (n % 2 ? lowered(piece) : piece))
    .join("")
}
