import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { LatestOnly, Server } from "../../assets/js/calls.js";

const TIMES = { firstPause: 1, longestPause: 4, check: 1e6, checkTimeout: 1e4, patience: 1e6 };

const cut = (response) => response.destroy();
const hang = () => {};
const status =
  (code, body = "<html>") =>
  (response) =>
    response.writeHead(code).end(body);
const ok = status(200, '{"fine": true}');

/** A server on loopback that meets the calls and health checks in turn as its lists say. */
async function serving(context, replies, { health = [], ...times } = {}) {
  const [bodies, troubles] = [[], []];
  const http = createServer(async (request, response) => {
    if (request.url === "/healthz") return (health.shift() ?? ok)(response);
    let body = "";
    for await (const chunk of request) body += chunk;
    bodies.push(body);
    (replies.shift() ?? cut)(response);
  }).listen(0, "127.0.0.1");
  await once(http, "listening");
  context.after(() => http.close().closeAllConnections());
  const base = `http://127.0.0.1:${http.address().port}/`;
  const server = new Server(base, (trouble) => troubles.push(trouble), { ...TIMES, ...times });
  return { server, bodies, troubles };
}

test("a cut line, a proxy's errors and a busy server are waited out, and told", async (context) => {
  const failures = [cut, status(502), status(404), status(200, "{"), status(503), status(429)];
  const { server, bodies, troubles } = await serving(context, [...failures, ok]);
  let attempt = 0;
  assert.deepEqual(await server.call("x", { body: () => ++attempt }), { fine: true });
  assert.equal(bodies.join(""), "1234567");
  assert.deepEqual(troubles, ["lost", "busy", undefined]);
});

test("a refusal is final, in the server's own words where it has them", async (context) => {
  const replies = [status(404, '{"detail": "No such city."}'), status(403)];
  const { server, bodies, troubles } = await serving(context, replies);
  await assert.rejects(server.call("x"), { phrase: "No such city.", status: 404 });
  await assert.rejects(server.call("x"), {
    phrase: { code: "call.refused", values: { status: 403 } },
  });
  assert.deepEqual([bodies.length, troubles], [2, []]);
});

test("a call that starts work is not made twice", async (context) => {
  const { server, bodies } = await serving(context, [cut, ok]);
  await assert.rejects(server.call("x", { once: true }), { phrase: { code: "call.lost" } });
  assert.equal(bodies.length, 1);
});

test("a call that hangs through an outage is made again when the server is back", async (context) => {
  const { server, troubles } = await serving(context, [hang, ok], { check: 20, health: [cut] });
  assert.deepEqual(await server.call("x"), { fine: true });
  assert.deepEqual(troubles, ["lost", undefined]);
});

test("a call that is overdue at a server that is up is made again, untold", async (context) => {
  const { server, troubles } = await serving(context, [hang, ok], { check: 20, patience: 200 });
  assert.deepEqual([await server.call("x"), troubles], [{ fine: true }, []]);
});

test("a file is sent again after an outage, but not for ever to a server that is up", async (context) => {
  const body = new FormData();
  body.append("files", new Blob(["track"]));
  const away = await serving(context, [cut, ok], { health: [cut] });
  assert.deepEqual(await away.server.call("x", { body }), { fine: true });
  const up = await serving(context, [cut, ok]);
  await assert.rejects(up.server.call("x", { body }), { phrase: { code: "call.file" } });
});

const lines =
  (...objects) =>
  (response) =>
    response
      .writeHead(200, { "Content-Type": "application/x-ndjson" })
      .end(objects.map((each) => `${JSON.stringify(each)}\n`).join(""));

test("a job's news is passed on, and one that breaks off begins again", async (context) => {
  const step = { progress: "Reading", share: 0.5 };
  const whole = lines({}, { ...step, partial: 6 }, { status: 200, body: 7 });
  const { server } = await serving(context, [lines(step), whole]);
  const news = [];
  const onProgress = (_, share) => news.push(share);
  assert.equal(await server.call("x", { onProgress, onPartial: (each) => news.push(each) }), 7);
  assert.deepEqual(news, [0.5, 0.5, 6]);
});

test("a job's last line counts as its status does", async (context) => {
  const ends = [503, 422].map((status) => lines({}, { status, body: { detail: "No." } }));
  const { server, troubles } = await serving(context, ends);
  await assert.rejects(server.call("x"), { phrase: "No.", status: 422 });
  assert.deepEqual(troubles, ["busy", undefined]);
});

test("a newer task ends the waiting of the one before, whose outcome is dropped", async (context) => {
  const { server, troubles } = await serving(context, []);
  const [latest, outcomes] = [new LatestOnly(), []];
  const keep = (outcome) => outcomes.push(outcome);
  const first = latest.run((signal) => server.call("x", { signal }), keep, keep);
  while (!troubles.length) await new Promise(setImmediate);
  await Promise.all([first, latest.run(async () => "second", keep, keep)]);
  assert.deepEqual([outcomes, troubles], [["second"], ["lost", undefined]]);
});
