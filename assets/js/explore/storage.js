// Keeps each city's request and view in IndexedDB. docs/architecture.md describes the format.

const STORE = "plans";

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

/** Gives `saved`, if there is one, and `save`. Where the browser refuses, `onRefused` is told. */
export async function openStorage(city, onRefused) {
  let database;
  let saved;
  try {
    const opening = indexedDB.open("wellworn", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    database = await settled(opening);
    saved = await settled(database.transaction(STORE).objectStore(STORE).get(city));
  } catch {
    onRefused();
    return { save() {} };
  }

  function write(key, value) {
    const transaction = database.transaction(STORE, "readwrite");
    transaction.objectStore(STORE).put(value, key);
    transaction.commit();
    return settled(transaction).catch(onRefused);
  }

  if (saved && !isReadable(saved.request)) {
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

/** Enough to draw it. The server checks the rest. */
function isReadable(request) {
  const isPlace = (place) => place?.length === 2 && place.every?.(Number.isFinite);
  const isLine = (line) => line?.length > 0 && line.every?.(isPlace);
  return (
    request?.version === 1 &&
    isLine([request.source, request.target]) &&
    Number.isFinite(request.detour ?? request.epsilon) &&
    request.operations?.every?.((each) => (each?.rings ?? [each?.points]).every(isLine))
  );
}
