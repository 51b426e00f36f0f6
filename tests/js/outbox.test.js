import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Outbox } from "../../assets/js/study/outbox.js";

const sample = (name) => readFileSync(new URL(`../samples/${name}`, import.meta.url), "utf8");
const [ENTRY, LOG] = [sample("study-browser-v1.json"), sample("study-log-v1.json")];
const { token, answer, painting } = JSON.parse(ENTRY);
const CONSENT = { position: 0, value: true };

/** Opens a link in a browser that has stored these entries. `sent` lists its calls. */
function opened(search, entries) {
  const storage = Object.create({
    getItem: (key) => storage[key] ?? null,
    setItem: (key, text) => Object.assign(storage, { [key]: text }),
    removeItem: (key) => delete storage[key],
  });
  Object.defineProperties(globalThis, {
    localStorage: { value: Object.assign(storage, entries), configurable: true },
    location: { value: { search, hash: "" }, configurable: true },
  });
  const sent = [];
  async function call(path, { body }) {
    sent.push({ to: path.split("/").at(-1), ...JSON.parse(JSON.stringify(body)) });
    return { screen: { position: body.token ? 3 : 0 } };
  }
  return { outbox: new Outbox("town", { server: { call } }), sent, storage };
}

test("what a release stored is delivered, under whichever key it had", async () => {
  for (const [search, key] of [
    ["", "town "],
    ["?participant=21", "town 21"],
    ["?participant=21", "v1: town 21"],
    ["?workerId=W1", "town W1"],
    ["?PROLIFIC_PID={{%PROLIFIC_PID%}}", "town "],
  ]) {
    const entries = { [`wellworn study ${key}`]: ENTRY, [`wellworn log ${key}`]: LOG };
    const { outbox, sent, storage } = opened(search, entries);
    await outbox.deliver();
    const [first] = sent;
    assert.deepEqual([first.token, first.answer, first.painting], [token, answer, painting], key);
    assert.deepEqual(first.events, JSON.parse(LOG).events);
    assert.deepEqual([outbox.kept.answer, outbox.kept.painting], [undefined, painting]);
    assert.doesNotMatch(`${Object.keys(storage)}`, /v1:/);
  }
});

test("an entry that is damaged or of a later version is not sent", async () => {
  for (const text of ["{damaged", "null", ENTRY.replace('"version": 1', '"version": 2')]) {
    const { outbox, sent } = opened("", { "wellworn study town ": text });
    await outbox.answer(CONSENT);
    assert.notEqual(sent[0].token, token);
    assert.equal(outbox.kept.token, sent[0].token);
  }
});

test("a record that was here before takes no events until somebody says it is theirs", () => {
  const { outbox } = opened("", { "wellworn study town ": JSON.stringify({ version: 1, token }) });
  outbox.note("hidden");
  assert.deepEqual([outbox.isUnclaimed, outbox.kept.events], [true, undefined]);
  outbox.claim(token);
  outbox.note("hidden");
  assert.deepEqual([outbox.isUnclaimed, outbox.kept.events.length], [false, 1]);
});

test("the next person's consent first delivers and closes the last one's record", async () => {
  const entries = { "wellworn study town 21": ENTRY, "wellworn study other 21": ENTRY };
  const { outbox, sent, storage } = opened("?participant=22", entries);
  await outbox.answer(CONSENT);
  assert.deepEqual(
    sent.map((each) => [each.to, each.parameters.participant, each.token === token, each.answer]),
    [
      ["submissions", "21", true, answer],
      ["handover", "21", true, undefined],
      ["submissions", "22", false, CONSENT],
    ],
  );
  const keys = ["wellworn log town 22", "wellworn study other 21", "wellworn study town 22"];
  assert.deepEqual(Object.keys(storage).sort(), keys);
});

test("a record that is handed over while offline is closed at once, and loses nothing", async () => {
  const before = opened("", { "wellworn study town ": ENTRY });
  await before.outbox.handOver();
  const { outbox, sent, storage } = opened("", { ...before.storage });
  assert.deepEqual([before.sent, outbox.kept], [[], {}]);
  await outbox.deliver();
  assert.deepEqual([sent[0].answer, sent[1].to, Object.keys(storage)], [answer, "handover", []]);
});
