// Calls the server's plain routes, those of server/endpoints.py.

/** The reply, or an Error whose message is fit to show. A `body` that is no file is sent as JSON. */
export async function call(path, { body, method = body ? "POST" : "GET", signal } = {}) {
  const isFile = body instanceof Blob;
  const headers = {
    "X-Wellworn": "page",
    "Content-Type": isFile ? "application/octet-stream" : "application/json",
  };
  const sent = isFile ? body : JSON.stringify(body);
  const response = await fetch(`page/${path}`, { method, headers, body: sent, signal }).catch(
    () => {
      throw new Error(signal?.aborted ? "Cancelled." : "The server does not answer.");
    },
  );
  const reply = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(reply.detail ?? "Something went wrong on the server.");
  return reply;
}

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
