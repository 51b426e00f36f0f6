// Keeps each city's request and view in IndexedDB. docs/architecture.md describes the format.
// They are stored apart, so that moving the map in an idle tab cannot overwrite newer work.

export const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

const isPlace = (place) => place?.length === 2 && place.every?.(Number.isFinite);
const isLine = (line) => line?.length > 0 && line.every?.(isPlace);

// Enough to draw it. The server checks the rest.
const IS_READABLE = {
  views: (view) =>
    (view?.version ?? 1) === 1 && isPlace(view?.centre) && Number.isFinite(view.zoom),
  plans: (request) =>
    request?.version === 1 &&
    [request.via ?? [], request.hidden ?? []].every(Array.isArray) &&
    isLine([request.source, ...(request.via ?? []), request.target]) &&
    Number.isFinite(request.detour ?? request.epsilon) &&
    request.operations?.every?.((each) => {
      if (each?.shape === "preset") return true;
      if (each?.shape === "lines") return Array.isArray(each.deltas);
      const polygons = each?.polygons ?? [each?.rings ?? [each?.points]];
      return polygons.every?.((lines) => lines?.length > 0 && lines.every?.(isLine));
    }),
};

let database;

export async function storeNamed(name, mode) {
  if (!database) {
    const opening = indexedDB.open("wellworn", 1);
    opening.onupgradeneeded = () => {
      for (const each of Object.keys(IS_READABLE)) opening.result.createObjectStore(each);
    };
    database = await settled(opening);
    database.onclose = database.onversionchange = ({ target }) => {
      target.close();
      database = undefined;
    };
  }
  return database.transaction(name, mode).objectStore(name);
}

/** A city's entry in "plans" or "views": `saved`, if any, and `save`. */
export async function storedEntry(name, city, onRefused) {
  async function write(key, value) {
    try {
      const store = await storeNamed(name, "readwrite");
      store.put(value, key);
      store.transaction.commit();
      await settled(store.transaction);
      onRefused(false);
    } catch {
      onRefused(true);
    }
  }

  let saved;
  try {
    saved = await settled((await storeNamed(name, "readonly")).get(city));
  } catch {
    onRefused(true);
  }
  if (saved && !IS_READABLE[name](saved)) {
    await write(`${city}, unreadable on ${new Date().toISOString()}`, saved);
    saved = undefined;
  }

  let waiting;
  let writing = false;
  async function save(value) {
    waiting = value;
    if (writing) return;
    writing = true;
    for (let written; written !== waiting; ) {
      written = waiting;
      await write(city, written);
    }
    writing = false;
  }
  addEventListener("pagehide", () => writing && write(city, waiting));
  return { saved, save };
}
