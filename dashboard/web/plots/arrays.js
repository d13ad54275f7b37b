// The arrays that charts/browser.py packs.

/** @param {string} base64 */
export function bytes(base64) {
  const native = Reflect.get(Uint8Array, "fromBase64") // ten times faster, in a recent browser
  if (native) return /** @type {ArrayBuffer} */ (native(base64).buffer)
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

/**
 * Returns a whole table, which may have come as the lower triangle of a symmetric one.
 * @param {string} base64
 * @param {number} columns
 * @param {number} rows
 */
export function table(base64, columns, rows) {
  const values = singles(base64)
  if (values.length === columns * rows) return values
  const whole = new Float32Array(columns * rows)
  for (let i = 0, n = 0; i < columns; i++) {
    for (let j = 0; j <= i; j++, n++) whole[i * rows + j] = whole[j * rows + i] = values[n]
  }
  return whole
}
