// Calls the server's plain routes, those of server/endpoints.py.

const PAUSES_WHILE_BUSY = [500, 1000, 2000, 4000, 8000, 8000]; // milliseconds

export const wait = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** So that those who were refused together do not come back together. */
export const jittered = (pause) => pause * (0.75 + Math.random() / 2);

/** The reply, or an Error whose message is fit to show. A `body` that is no file is sent as JSON. */
export async function call(path, options) {
  const response = await send(path, options);
  return response.json().catch(() => lost(options?.signal));
}

/** For a route that tells its progress, as server/page/streaming.py does. */
export async function callWithProgress(path, options, onProgress) {
  const response = await send(path, options);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let unfinished = ""; ; ) {
    const { value, done } = await reader.read().catch(() => lost(options.signal));
    if (done) lost(options.signal);
    const lines = value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    for (const { result, problem, progress, share } of lines.map((line) => JSON.parse(line))) {
      if (problem) throw new Error(problem);
      if (result) return result;
      onProgress(progress, share);
    }
  }
}

async function send(
  path,
  { body, method = body ? "POST" : "GET", signal, onBusy, pauses = PAUSES_WHILE_BUSY } = {},
) {
  const isFile = body instanceof Blob || body instanceof FormData;
  const headers = { "X-Wellworn": "page", ...(!isFile && { "Content-Type": "application/json" }) };
  const sent = isFile ? body : JSON.stringify(body);
  const once = () =>
    fetch(`page/${path}`, { method, headers, body: sent, signal }).catch(() => lost(signal));
  let response = await once();
  for (const pause of isFile ? [] : pauses) {
    if (response.status !== 503) break;
    onBusy?.();
    await wait(jittered(pause));
    response = await once();
  }
  if (response.ok) return response;
  const { detail } = await response.json().catch(() => ({}));
  const { status } = response;
  throw Object.assign(new Error(detail ?? "Something went wrong on the server."), { status });
}

function lost(signal) {
  throw new Error(signal?.aborted ? "Cancelled." : "The server does not answer.");
}

/** The path of a route that is about one city, and one profile in it. */
export const pathIn = ({ city, profile }, route) =>
  `cities/${encodeURIComponent(city)}/${profile}/${route}`;

/** Wraps an async function so that only its latest call goes on to `show` or `fail`. */
export function latestOnly(work, show, fail) {
  let calls = 0;
  return (...values) => {
    const own = ++calls;
    work(...values).then(
      (result) => own === calls && show(result),
      (error) => own === calls && fail(error),
    );
  };
}
