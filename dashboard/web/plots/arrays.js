// The arrays that charts/cards.py packs.

/** @param {string} base64 */
function bytes(base64) {
  const text = atob(base64)
  const array = new Uint8Array(text.length)
  for (let n = 0; n < text.length; n++) array[n] = text.charCodeAt(n)
  return array.buffer
}

/** @param {string} base64 */
export function doubles(base64) {
  return new Float64Array(bytes(base64))
}

/** @param {string} base64 */
export function singles(base64) {
  return new Float32Array(bytes(base64))
}
