// @ts-check
// The page's IndexedDB, with a store of plans and one of views. docs/architecture.md has the format.
// They are stored apart, so that moving the map never writes a plan.

/** @typedef {"plans" | "views"} StoreName */

/** @type {(place: any) => boolean} */
const isPlace = (place) => place?.length === 2 && place.every?.(Number.isFinite);
/** @type {(line: any) => boolean} */
const isLine = (line) => line?.length > 0 && line.every?.(isPlace);

/** @param {any} operation */
function isOperation(operation) {
  if (operation?.shape === "preset") return typeof operation.name === "string";
  if (operation?.shape === "rest") return true;
  if (operation?.shape === "lines") return Array.isArray(operation.deltas);
  const polygons = operation?.polygons ?? [operation?.rings ?? [operation?.points]];
  return polygons.every?.((/** @type {any} */ lines) => lines?.length > 0 && lines.every?.(isLine));
}

/** @type {Record<StoreName, (entry: any) => boolean>} Enough to draw it. The server checks the rest. */
export const IS_READABLE = {
  views: (view) =>
    (view?.version ?? 1) === 1 && isPlace(view?.centre) && Number.isFinite(view.zoom),
  plans: (request) =>
    [1, 2].includes(request?.version) &&
    [request.via ?? [], request.hidden ?? []].every(Array.isArray) &&
    isLine([request.source, ...(request.via ?? []), request.target]) &&
    Number.isFinite(request.detour ?? request.epsilon) &&
    request.operations?.every?.(isOperation),
};

/**
 * @template Result
 * @param {IDBRequest<Result>} request
 * @returns {Promise<Result>}
 */
export const resultOf = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** @type {Promise<IDBDatabase> | undefined} */
let database;

async function opened() {
  const opening = indexedDB.open("wellworn", 1);
  opening.onupgradeneeded = () => {
    for (const each of Object.keys(IS_READABLE)) opening.result.createObjectStore(each);
  };
  const connection = await resultOf(opening);
  connection.onclose = connection.onversionchange = () => {
    connection.close();
    database = undefined;
  };
  return connection;
}

/**
 * Runs `work` in one transaction, and gives its result once all of it is stored.
 * @template Result
 * @param {StoreName} name
 * @param {(store: IDBObjectStore) => Result} work
 */
export async function transact(name, work) {
  database ??= opened();
  const transaction = (await database).transaction(name, "readwrite");
  const stored = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const [result] = await Promise.all([work(transaction.objectStore(name)), stored]);
  return result;
}

/**
 * A city's entry, if it has one that can be read. Any other is moved out of harm's way.
 * @param {StoreName} name
 * @param {string} city
 */
export function storedEntry(name, city) {
  return transact(name, async (store) => {
    const entry = await resultOf(store.get(city));
    if (entry === undefined || IS_READABLE[name](entry)) return entry;
    store.put(entry, unreadableKey(city));
    store.delete(city);
    return undefined;
  });
}

/** @param {string} city */
export const unreadableKey = (city) => `${city}, unreadable on ${new Date().toISOString()}`;
