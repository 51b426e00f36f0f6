// @ts-check
// Opens the page's IndexedDB, which stores plans and views. docs/architecture.md has the format.
// They are stored apart, so that moving the map never writes a plan.

/** @import { IDBPDatabase, IDBPObjectStore } from "idb" */

import { openDB } from "../../vendor/idb.js";

/**
 * @typedef {"plans" | "views"} StoreName
 * @typedef {IDBPObjectStore<unknown, [StoreName], StoreName, "readwrite">} Store
 */

/** @type {(place: any) => boolean} */
const isPlace = (place) => place?.length === 2 && place.every?.(Number.isFinite);
/** @type {(line: any) => boolean} */
const isLine = (line) => line?.length > 0 && line.every?.(isPlace);

/** @param {any} operation */
function isOperation(operation) {
  if (operation?.shape === "preset") return typeof operation.name === "string";
  if (operation?.shape === "rest") return true;
  if (["lines", "scores"].includes(operation?.shape)) return Array.isArray(operation.deltas);
  const polygons = operation?.polygons ?? [operation?.rings ?? [operation?.points]];
  return polygons.every?.((/** @type {any} */ lines) => lines?.length > 0 && lines.every?.(isLine));
}

/**
 * Checks that an entry is whole enough to be drawn. The server checks the rest.
 * @type {Record<StoreName, (entry: any) => boolean>}
 */
export const IS_READABLE = {
  views: (view) =>
    (view?.version ?? 1) === 1 && isPlace(view?.centre) && Number.isFinite(view.zoom),
  plans: (request) =>
    [1, 2, 3].includes(request?.version) &&
    [request.via ?? [], request.hidden ?? []].every(Array.isArray) &&
    isLine([request.source, ...(request.via ?? []), request.target]) &&
    Number.isFinite(request.detour ?? request.epsilon) &&
    request.operations?.every?.(isOperation),
};

/** @type {Promise<IDBPDatabase> | undefined} */
let database;

/** Opens the database unless it is open. After a failure or a closing, the next call tries again. */
function connection() {
  const forget = () => {
    database = undefined;
  };
  database ??= openDB("wellworn", 1, {
    upgrade(created) {
      for (const name of Object.keys(IS_READABLE)) created.createObjectStore(name);
    },
    blocking() {
      database?.then((open) => open.close());
      forget();
    },
    terminated: forget,
  });
  database.catch(forget);
  return database;
}

/**
 * Runs `work` in one transaction, and returns its result once all of it is stored.
 * @template Result
 * @param {StoreName} name
 * @param {(store: Store) => Result} work
 */
export async function transact(name, work) {
  const { store, done } = (await connection()).transaction(name, "readwrite");
  const [result] = await Promise.all([work(store), done]);
  return result;
}

/**
 * Returns a city's entry. One that cannot be read is moved to another key, where it is safe.
 * @param {StoreName} name
 * @param {string} city
 */
export function storedEntry(name, city) {
  return transact(name, async (store) => {
    const entry = await store.get(city);
    if (entry === undefined || IS_READABLE[name](entry)) return entry;
    await Promise.all([store.put(entry, unreadableKey(city)), store.delete(city)]);
    return undefined;
  });
}

/** @param {string} city */
export const unreadableKey = (city) => `${city}, unreadable on ${new Date().toISOString()}`;
