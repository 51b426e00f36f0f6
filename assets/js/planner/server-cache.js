// Remembers what the server was sent, so that a question need not repeat it. The server's side is
// in components/service/cities/paintings.py.

import { activeOperations } from "../layers.js";

/** Up to how many requests to resend the server's copies of each kind are relied on. */
const TRUST = { paintings: 0, operations: 1 };

export class ServerCache {
  // A tree of paintings: each has the server's key, if known, and those one operation further.
  #blank = { next: new WeakMap() };
  #names = new WeakMap(); // of large operations

  /** Returns a question, and the operations that it holds in full or by name. */
  shortened(request, resends = 0) {
    const operations = activeOperations(request);
    let [known, base, painting] = [0, undefined, this.#blank];
    for (const [i, operation] of resends > TRUST.paintings ? [] : operations.entries()) {
      painting = painting?.next.get(operation);
      if (painting?.key) [known, base] = [i + 1, painting.key];
    }
    const sent = operations.slice(known);
    const nameOf = (each) => (resends <= TRUST.operations && this.#names.get(each)) || each;
    const { trips, baseline, ...rest } = request; // which are large, and which few questions need
    const question = { request: { ...rest, operations: sent.map(nameOf), hidden: [] }, base };
    return { question, sent };
  }

  /** Notes the keys that the server has given to a painting and to its large operations. */
  learn(request, sent, { painting: key, names }) {
    let painting = this.#blank;
    for (const operation of activeOperations(request)) {
      if (!painting.next.has(operation)) painting.next.set(operation, { next: new WeakMap() });
      painting = painting.next.get(operation);
    }
    painting.key = key;
    for (const [i, name] of names.entries()) if (name) this.#names.set(sent[i], name);
  }
}
