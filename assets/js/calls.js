// @ts-check
// Makes every call to the server. A refusal is final, and after any other failure it tries again.

/** @import { Phrase } from "./words.js" */

/** @typedef {"lost" | "busy" | `preparing.${string}`} Trouble The last is on a first start. */

/**
 * @typedef {object} CallOptions
 * @property {unknown} [body] FormData goes as it is, and anything else as JSON. A function is asked
 *   anew for each attempt, so that it is the latest question that goes after an outage.
 * @property {string} [method]
 * @property {AbortSignal} [signal] Ends the call, and any waiting.
 * @property {boolean} [once] For a call that starts work on the server, which must not run twice.
 * @property {boolean} [isLong] For a job that may take minutes, and is never taken for dropped.
 * @property {(doing: string, share: number | null) => void} [onProgress] Hears how far a job is.
 * @property {(result: any) => void} [onPartial] Hears each new partial result of a job.
 */

const JSON_LINES = "application/x-ndjson";

/** The pauses between attempts, and the limits on waiting, in milliseconds. */
export const TIMES = {
  firstPause: 300,
  longestPause: 4000,
  check: 1500, // without a reply, after which /healthz tells a slow server from a lost one
  checkTimeout: 4000,
  patience: 30_000, // with a server that is up, before a call counts as dropped
};

/** A refusal by the server, or any other failure whose `phrase` is fit to show. */
export class Refusal extends Error {
  /**
   * @param {Phrase} phrase
   * @param {number} [status]
   */
  constructor(phrase, status) {
    super(typeof phrase === "string" ? phrase : phrase.code);
    this.phrase = phrase;
    this.status = status;
  }
}

/** A failure that may pass. */
export class Outage extends Refusal {
  /** @param {Trouble} trouble */
  constructor(trouble) {
    super({ code: isPreparing(trouble) ? trouble : `call.${trouble}` });
    this.trouble = trouble;
  }
}

/**
 * @param {string | undefined} code
 * @returns {code is `preparing.${string}`}
 */
export function isPreparing(code) {
  return Boolean(code?.startsWith("preparing."));
}

/** @returns {never} */
function lost() {
  throw new Outage("lost");
}

export class Server {
  /** @type {Record<string, string>} These go with every call. */
  headers = {};
  /** @type {Map<object, Trouble>} */
  #troubles = new Map(); // by call
  #recovery = new AbortController(); // ends the pauses of lost calls once any gets through
  /** @type {Promise<boolean> | undefined} */
  #check;

  /**
   * @param {string} base The address of the folder that holds `page/` and `healthz`.
   * @param {(trouble: Trouble | undefined) => void} onTrouble Hears the worst trouble of all calls.
   */
  constructor(base, onTrouble = () => {}, times = TIMES) {
    this.base = base;
    this.onTrouble = onTrouble;
    this.times = times;
  }

  /**
   * Returns the JSON of a route under `page/`, or throws a `Refusal`.
   * @param {string} path
   * @param {CallOptions} [options]
   * @returns {Promise<any>}
   */
  call(path, options = {}) {
    const { body, method = body === undefined ? "GET" : "POST", signal, once } = options;
    const files = body instanceof FormData ? body : undefined;
    const headers = {
      Accept: `application/json, ${JSON_LINES}`,
      "X-Wellworn": "page",
      ...this.headers,
      ...(!files && { "Content-Type": "application/json" }),
    };
    /** @param {AbortSignal} signal */
    const attempt = async (signal) => {
      const sent = files ?? JSON.stringify(typeof body === "function" ? body() : body);
      const request = { method, headers, body: sent, signal };
      const response = await fetch(`${this.base}page/${path}`, request).catch(async () => {
        // A file that has gone, or that a proxy cuts off, would be sent for ever.
        if (files && !signal.aborted && (await this.#isUp()))
          throw new Refusal({ code: "call.file" });
        return lost();
      });
      if (!response.ok) throw failure(response.status, await response.json().catch(() => ({})));
      if (response.headers.get("Content-Type") === JSON_LINES) return followJob(response, options);
      return response.json().catch(lost);
    };
    return this.persist(attempt, {
      signal,
      once,
      isWatched: !files && !once,
      isLong: options.isLong,
    });
  }

  /**
   * Runs `attempt` until it ends in anything but an `Outage`.
   * @template Result
   * @param {(signal: AbortSignal) => Promise<Result>} attempt
   * @param {{signal?: AbortSignal, once?: boolean, isWatched?: boolean, isLong?: boolean}} [options]
   * @returns {Promise<Result>}
   */
  async persist(attempt, { signal, once = false, isWatched = false, isLong = false } = {}) {
    const call = {};
    let { firstPause: pause, patience } = this.times;
    try {
      for (;;) {
        signal?.throwIfAborted();
        const own = new AbortController();
        signal?.addEventListener("abort", () => own.abort(), { signal: own.signal });
        if (isWatched) this.#watch(call, own, isLong ? Number.POSITIVE_INFINITY : patience);
        try {
          const result = await attempt(own.signal);
          signal?.throwIfAborted();
          this.#recovery.abort();
          this.#recovery = new AbortController();
          return result;
        } catch (error) {
          signal?.throwIfAborted();
          if (once || !(error instanceof Outage)) throw error;
          if (own.signal.aborted) patience *= 2;
          else this.#report(call, error.trouble);
        } finally {
          own.abort();
        }
        const isLost = this.#troubles.get(call) === "lost";
        // Jittered, so that those who were refused together do not come back together.
        await wait(pause * (0.75 + Math.random() / 2), signal, isLost && this.#recovery.signal);
        if (!isPreparing(this.#troubles.get(call)))
          pause = Math.min(1.6 * pause, this.times.longestPause);
      }
    } finally {
      this.#report(call, undefined);
    }
  }

  /**
   * Gives up an attempt that hangs: after an outage that it slept through, or when it is overdue.
   * @param {object} call
   * @param {AbortController} attempt
   * @param {number} patience
   */
  async #watch(call, attempt, patience) {
    const [{ signal }, began] = [attempt, performance.now()];
    for (let wasLost = false; ; ) {
      await wait(this.times.check, signal);
      const isUp = !signal.aborted && (await this.#isUp());
      if (signal.aborted) return;
      if (isUp && (wasLost || performance.now() - began > patience)) return attempt.abort();
      wasLost = !isUp;
      if (wasLost) this.#report(call, "lost");
    }
  }

  /** Asks whether the server is up. Calls that ask at about the same time share one check. */
  #isUp() {
    this.#check ??= fetch(`${this.base}healthz`, {
      signal: AbortSignal.timeout(this.times.checkTimeout),
    })
      .then(
        // A server that is still preparing refuses, but in its own format, unlike a proxy.
        ({ ok, headers }) => ok || headers.get("Content-Type") === "application/problem+json",
        () => false,
      )
      .finally(() => {
        setTimeout(() => {
          this.#check = undefined;
        }, this.times.firstPause);
      });
    return this.#check;
  }

  /**
   * Notes a call's trouble, or the end of it.
   * @param {object} call
   * @param {Trouble | undefined} trouble
   */
  #report(call, trouble) {
    const worst = () => [...this.#troubles.values()].sort().at(-1); // "lost" follows "busy"
    const before = worst();
    if (trouble) this.#troubles.set(call, trouble);
    else this.#troubles.delete(call);
    if (worst() !== before) this.onTrouble(worst());
  }
}

/**
 * Passes on the progress of a job, and returns its result (components/service/http/job_replies.py).
 * @param {Response} response
 * @param {CallOptions} listeners
 */
async function followJob(response, { onProgress, onPartial }) {
  for await (const { status, body, progress, share, partial } of jsonLines(response)) {
    if (status >= 400) throw failure(status, body);
    if (status) return body;
    if (progress) onProgress?.(progress, share);
    if (partial !== undefined) onPartial?.(partial);
  }
  return lost();
}

/**
 * Returns the error for a failed call.
 * Only Wellworn sends a `detail`. A proxy says 404, 502 or 504 while the server behind it is away.
 * @param {number} status
 * @param {{detail?: string, phrase?: Phrase}} problem
 */
function failure(status, { detail, phrase }) {
  if (typeof phrase === "object" && isPreparing(phrase.code)) return new Outage(phrase.code);
  if ([408, 429, 503].includes(status)) return new Outage("busy");
  if (typeof detail === "string") return new Refusal(phrase ?? detail, status);
  if (status === 413) return new Refusal({ code: "call.proxy-limit" }, status);
  if (status === 404 || status >= 500) return new Outage("lost");
  return new Refusal({ code: "call.refused", values: { status } }, status);
}

/** @param {Response} response */
async function* jsonLines({ body }) {
  const reader = (body ?? lost()).pipeThrough(new TextDecoderStream()).getReader();
  for (let unfinished = ""; ; ) {
    const { value, done } = await reader.read().catch(lost);
    if (done) return;
    const lines = value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    yield* lines.map((line) => JSON.parse(line));
  }
}

/**
 * Resolves after a time, or as soon as one of the signals aborts.
 * @param {number} milliseconds
 * @param {...(AbortSignal | undefined | false)} signals
 * @returns {Promise<void>}
 */
export function wait(milliseconds, ...signals) {
  return new Promise((resolve) => {
    const timer = setTimeout(end, milliseconds);
    function end() {
      clearTimeout(timer);
      for (const signal of signals) if (signal) signal.removeEventListener("abort", end);
      resolve();
    }
    for (const signal of signals) if (signal) signal.addEventListener("abort", end);
  });
}

/**
 * Returns the path of a route that is about one city, and one profile in it.
 * @param {{city: string, profile: string}} request
 * @param {string} route
 */
export const pathIn = ({ city, profile }, route) =>
  `cities/${encodeURIComponent(city)}/${profile}/${route}`;

/** Runs one task at a time: each ends the one before, whose outcome is dropped. */
export class LatestOnly {
  /** @type {AbortController | undefined} */
  #running;

  /** @param {AbortSignal} [signal] Ends any task for good. */
  constructor(signal) {
    signal?.addEventListener("abort", () => this.cancel());
  }

  /**
   * @template Result
   * @param {(signal: AbortSignal) => Promise<Result>} task
   * @param {(result: Result) => void} show
   * @param {(error: any) => void} fail
   */
  run(task, show, fail) {
    this.cancel();
    this.#running = new AbortController();
    const { signal } = this.#running;
    return task(signal).then(
      (result) => signal.aborted || show(result),
      (error) => signal.aborted || fail(error),
    );
  }

  cancel() {
    this.#running?.abort();
  }
}
