// A visitor's own file, kept in this browser so that a reload can send it to the server again.

const STORE = "files"
const LONGEST_STAY = 7 * 24 * 3600 * 1000 // ms, for the file of a tab that was closed

/** @type {Map<string, Uint8Array>} Those of this page, in case the browser may store nothing. */
const atHand = new Map()

/**
 * Keeps a file's content, and returns its id. An id starts with the time, so they sort by age.
 * @param {Uint8Array} content
 */
export function keepFile(content) {
  const id = `${Date.now()} ${Math.random()}`
  atHand.set(id, content)
  inStore((store) => store.put(content, id))
  return id
}

/**
 * Returns the content that was kept under an id. It is empty if the browser has lost it.
 * @param {string} id
 * @returns {Promise<Uint8Array>}
 */
export async function keptFile(id) {
  return atHand.get(id) ?? (await inStore((store) => store.get(id))) ?? new Uint8Array()
}

/** @param {string} id */
export function deleteFile(id) {
  atHand.delete(id)
  inStore((store) => store.delete(id))
}

/** Deletes the files that are older than a week. */
export function deleteOldFiles() {
  inStore((store) => store.delete(IDBKeyRange.upperBound(`${Date.now() - LONGEST_STAY}`)))
}

/**
 * Returns the result of one request to the store, or undefined if that is forbidden or full.
 * @param {(store: IDBObjectStore) => IDBRequest} ask
 * @returns {Promise<any>}
 */
async function inStore(ask) {
  /** @type {(request: IDBRequest) => Promise<any>} */
  const answerTo = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result)
      request.onerror = () => reject(request.error)
    })
  try {
    const opening = indexedDB.open("corrcore")
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE)
    /** @type {IDBDatabase} */
    const database = await answerTo(opening)
    const answer = answerTo(ask(database.transaction(STORE, "readwrite").objectStore(STORE)))
    database.close()
    return await answer
  } catch {
    return undefined
  }
}
