// @ts-check
// Stores a city's plan, by one rule: a plan is overwritten only by an edit of itself.
// Whatever else takes its place sets it aside, in a list of earlier plans.

/** @import { Cause } from "../planner/history.js" */
/** @import { Request } from "../planner/request.js" */
/** @import { Store } from "./storage.js" */

import { wait } from "../calls.js";
import { DECIDES_THE_FRONT, differs, isSame } from "../planner/request.js";
import { IS_READABLE, storedEntry, transact, unreadableKey } from "./storage.js";

/**
 * @typedef {object} Listener
 * @property {(request: Request) => void} [elsewhere] Another tab has changed the plan.
 * @property {() => void} [listed] The earlier plans may have changed.
 * @property {() => void} [setAside] This tab has just set a plan aside.
 * @property {(isRefused: boolean) => void} [stored]
 */

/** @type {(entry: any) => Request} A stored plan may leave out what is empty. */
const whole = (entry) => entry && { via: [], hidden: [], ...entry };

const DETOUR_PAUSE = 500; // milliseconds between two writes that change only the detour

let lastMoment = 0;

export class StoredPlans {
  /** @type {Listener} */
  on = {};
  /** @type {Request | undefined} The city's plan, as far as this tab knows. */
  latest;
  /** @type {Request | undefined} What the store is expected to hold. */
  #stored;
  /** @type {Request[]} Waiting to be set aside. */
  #asides = [];
  #wasReplaced = false; // since the list was last cleared of copies
  /** @type {Promise<void> | undefined} */
  #writing;
  #writtenAt = -DETOUR_PAUSE;
  #asksToPersist = false; // Firefox shows a prompt, so it is asked once, and only for real work
  #otherTabs = new BroadcastChannel("wellworn plans");
  #life = new AbortController();
  #city;
  #example;

  /** @param {{name: string, example: Request}} city */
  constructor({ name, example }) {
    this.#city = name;
    this.#example = example;
  }

  /** Reads the plan into `latest`, and follows other tabs until it is closed. */
  async open() {
    try {
      this.latest = this.#stored = whole(await storedEntry("plans", this.#city));
    } catch {
      this.on.stored?.(true);
    }
    this.#otherTabs.onmessage = ({ data }) => data === this.#city && this.#catchUp();
    const { signal } = this.#life;
    // A tab that the browser had frozen may have missed a message.
    addEventListener("visibilitychange", () => document.hidden || this.#catchUp(), { signal });
    addEventListener("pagehide", () => this.#isUnsaved && this.#write(), { signal });
    return this;
  }

  /** Stops following other tabs. What was saved is still written. */
  close() {
    this.on = {};
    this.#otherTabs.onmessage = null;
    this.#life.abort();
  }

  /**
   * Stores a plan, and sets aside any that it displaces. Resolves once that is written.
   * @param {Request} request
   * @param {Request | undefined} before The plan that it was made from, or that it replaces.
   * @param {Cause} cause
   */
  save(request, before, cause) {
    const outgoing = [!isSame(before, this.latest) && this.latest, cause !== "edit" && before];
    for (const plan of outgoing) if (plan && this.#holdsWork(plan)) this.#asides.push(plan);
    this.latest = request;
    this.#wasReplaced ||= cause !== "edit";
    if (!this.#asksToPersist && this.#holdsWork(request)) {
      this.#asksToPersist = true;
      // A browser may otherwise evict the storage, as Safari does after a week without a visit.
      navigator.storage?.persist();
    }
    this.#writing ??= this.#writeAll();
    return this.#writing;
  }

  /** Returns the earlier plans, latest first, each with a way to `forget` and then `restore` it. */
  async earlier() {
    const found = await transact("plans", (store) => this.#setAsideIn(store)).catch(() => []);
    return found.map(({ key, request }) => ({
      request,
      date: new Date(key.slice(this.#prefix.length)),
      forget: () => transact("plans", (store) => store.delete(key)).then(() => this.#announce()),
      restore: () =>
        transact("plans", (store) => store.put(request, key)).then(() => this.#announce()),
    }));
  }

  get #prefix() {
    return `${this.#city}, set aside on `;
  }

  get #isUnsaved() {
    return this.latest !== this.#stored || this.#asides.length > 0;
  }

  get #changesOnlyTheDetour() {
    const { latest } = this;
    return latest && !this.#asides.length && !differs(latest, this.#stored, DECIDES_THE_FRONT);
  }

  /** @param {Request} plan */
  #holdsWork({ operations, source, via, target }) {
    const example = this.#example;
    const hasOwnEnds = !isSame([source, via, target], [example.source, [], example.target]);
    return hasOwnEnds || (operations.length > 0 && !isSame(operations, example.operations));
  }

  /** Writes until all is stored, one write at a time, so that a slider does not queue hundreds. */
  async #writeAll() {
    let [isStored, hasSetAside] = [true, false];
    do {
      const pause = this.#writtenAt + DETOUR_PAUSE - performance.now();
      if (pause > 0 && this.#changesOnlyTheDetour) await wait(pause, this.#life.signal);
      this.#writtenAt = this.#changesOnlyTheDetour ? performance.now() : -DETOUR_PAUSE;
      hasSetAside ||= this.#asides.length > 0;
      isStored = await this.#write();
    } while (isStored && this.#isUnsaved);
    this.#writing = undefined;
    this.on.stored?.(!isStored);
    if (!isStored) return;
    if (!hasSetAside && !this.#wasReplaced) return this.#otherTabs.postMessage(this.#city);
    this.#wasReplaced = false;
    await this.#dropCopies().catch(() => "a copy too many does no harm");
    this.#announce();
    if (hasSetAside) this.on.setAside?.();
  }

  /** Writes once, and returns whether it worked. If not, the next write tries all of it again. */
  async #write() {
    const [request, expected, asides] = [this.latest, this.#stored, this.#asides.splice(0)];
    try {
      const [overwritten] = await transact("plans", (store) => {
        const requests = [
          store.get(this.#city),
          store.put(request, this.#city),
          ...asides.map((plan) => store.put(plan, this.#keyFor(plan))),
        ];
        store.transaction.commit(); // at once, so that a reload cannot come between
        return Promise.all(requests);
      });
      this.#stored = request;
      // Another tab wrote in the same moment.
      if (overwritten && !isSame(whole(overwritten), expected)) this.#asides.push(overwritten);
      return true;
    } catch {
      this.#asides.unshift(...asides);
      return false;
    }
  }

  /** @param {Request} plan */
  #keyFor(plan) {
    if (!IS_READABLE.plans(plan)) return unreadableKey(this.#city);
    lastMoment = Math.max(Date.now(), lastMoment + 1);
    return this.#prefix + new Date(lastMoment).toISOString();
  }

  /** Removes each earlier plan that is the current one again, or is in the list twice. */
  #dropCopies() {
    return transact("plans", async (store) => {
      const kept = [whole(await store.get(this.#city))];
      for (const { key, request } of await this.#setAsideIn(store)) {
        if (kept.some((each) => isSame(each, request))) await store.delete(key);
        else kept.push(request);
      }
    });
  }

  /** @param {Store} store */
  async #setAsideIn(store) {
    const range = IDBKeyRange.bound(this.#prefix, `${this.#prefix}\uffff`);
    const [keys, plans] = await Promise.all([store.getAllKeys(range), store.getAll(range)]);
    return keys.map((key, i) => ({ key: `${key}`, request: whole(plans[i]) })).reverse();
  }

  #announce() {
    this.#otherTabs.postMessage(this.#city);
    this.on.listed?.();
  }

  async #catchUp() {
    const known = this.latest;
    const found = await transact("plans", (store) => store.get(this.#city)).catch(() => undefined);
    this.on.listed?.();
    // If this tab has changed the plan meanwhile, its write sets the other's aside.
    if (known !== this.latest || this.#isUnsaved || !IS_READABLE.plans(found)) return;
    if (isSame(whole(found), known)) return;
    this.latest = this.#stored = whole(found);
    this.on.elsewhere?.(this.latest);
  }
}
