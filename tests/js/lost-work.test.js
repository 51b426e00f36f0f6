// Drives the page's model at random: its layers, its history and its storage, in two tabs.

import "fake-indexeddb/auto";
import assert from "node:assert/strict";
import { mock, test } from "node:test";
import { StoredPlans } from "../../assets/js/explore/stored-plans.js";
import {
  activeOperations,
  EXAMPLE,
  keyWithRole,
  layerOf,
  layersOf,
  prefersRest,
  REST,
  ROLES,
  roleOf,
  switched,
  withLayer,
  withRole,
} from "../../assets/js/layers.js";
import { History } from "../../assets/js/planner/history.js";
import { isSame } from "../../assets/js/planner/request.js";
import { deleteDB, openDB } from "../../assets/vendor/idb.js";
import { dab, historyOf, plan, seeded } from "./plans.js";

const LIMITS = { stops: 9, operations: 999, vertices: 9999, points: 9 };
const EXAMPLE_PLAN = plan({ operations: [dab(0, { layer: EXAMPLE, id: 0, streets: 0b111 })] });
const ALL_STREETS = 2 ** 12 - 1; // a set of streets is a bit for each

// What a browser has round the database. Messages between tabs wait in `deliveries`.
let [channels, deliveries, clock] = [[], [], 0];
globalThis.BroadcastChannel = class {
  constructor() {
    channels.push(this);
  }
  postMessage(data) {
    for (const other of channels) if (other !== this) deliveries.push(other.onmessage?.({ data }));
  }
};
globalThis.addEventListener = () => {};
const persist = mock.fn();
Object.defineProperty(globalThis, "navigator", { value: { storage: { persist } } });
mock.method(performance, "now", () => (clock += 1000)); // so that no write pauses

/** Is wired as explore/main.js wires a planner. */
async function openTab(name) {
  const plans = await new StoredPlans({ name, example: EXAMPLE_PLAN }).open();
  const history = new History(plans.latest ?? EXAMPLE_PLAN, LIMITS, {
    change: (request, before, cause) =>
      cause === "followed" || deliveries.push(plans.save(request, before, cause)),
    refusal: assert.fail,
    exampleOff() {},
  });
  plans.on.elsewhere = (request) => history.follow(request);
  return { plans, history, channel: channels.at(-1) };
}

async function settle() {
  while (deliveries.length) await deliveries.shift();
}

/** Works out what is preferred and avoided, apart from the code under test. */
function meaningOf(request) {
  let [preferred, avoided, hasRest] = [0, 0, false];
  for (const { action, shape, streets } of activeOperations(request)) {
    if (shape === "rest") [preferred, hasRest] = [ALL_STREETS, true];
    else if (action === "avoid") avoided |= streets;
    else if (action === "add" || (action === "erase" && hasRest)) preferred |= streets;
    else preferred &= ~streets;
    if (action === "erase") avoided &= ~streets;
  }
  return { preferred, avoided };
}

let lastId = 0;

/** Returns edits of the layers. Each new operation has an `id` and the `streets` that it covers. */
function editsOf(history, draw) {
  const pick = (items) => items[draw(items.length || 1)];
  const fresh = (action) => ({
    action,
    id: ++lastId,
    streets: draw(ALL_STREETS) & draw(ALL_STREETS),
  });
  const add = (title, fields) =>
    history.change(withLayer(history.request, title, [{ ...fresh(pick(ROLES)), ...fields }]));
  const withAnyLayer = (edit) => () => {
    const layer = pick(layersOf(history.request));
    if (layer) edit(layer);
  };
  return {
    paint: () => history.paint(dab(lastId, fresh(pick(["add", "add", "avoid", "erase"])))),
    preset: () => add("Preset", { shape: "preset", name: `preset ${lastId}` }),
    tracks: () => add("Ride", { shape: "lines", deltas: [lastId, 0], times: [1] }),
    street: () => add(pick(["add", "Painting 1", REST]), { shape: "lines", deltas: [lastId, 0] }),
    areas: () => add("Areas", { shape: "areas", polygons: [[[[lastId, 0]]]] }),
    role: withAnyLayer(
      (layer) => roleOf(layer) && history.change(withRole(history.request, layer.key, pick(ROLES))),
    ),
    tick: withAnyLayer(({ key, on }) => history.change(switched(history.request, key, !on))),
    remove: withAnyLayer(({ key }) => history.removeLayer(key)),
  };
}

/** Returns the layer of each operation that is somebody's work, by its id. */
function workIn({ operations }) {
  const work = operations.filter(({ id, shape }) => id && shape !== "preset");
  return new Map(work.map((each) => [each.id, layerOf(each)]));
}

/** Returns whether a plan has all of some work, with no two of its layers merged or one split. */
function holds(request, work) {
  const now = workIn(request);
  const count = (layers) => new Set(layers).size;
  const ids = [...work.keys()];
  const pairs = count(ids.map((id) => `${work.get(id)} → ${now.get(id)}`));
  return (
    ids.every((id) => now.has(id)) &&
    pairs === count(work.values()) &&
    pairs === count(ids.map((id) => now.get(id)))
  );
}

test("after any edits, roles, undoing and reloads, all work is in a stored plan, as distinct as it was", async () => {
  for (let seed = 0; seed < 15; seed++) {
    channels = [];
    const [draw, name, done] = [seeded(seed), `city ${seed}`, []];
    const tabs = [await openTab(name), await openTab(name)];
    let had = [];
    for (let step = 0; step < 30; step++) {
      const index = draw(2);
      const { history, plans, channel } = tabs[index];
      const edits = editsOf(history, draw);
      /** Undoing one stroke or import takes that back on purpose. */
      function undo() {
        const before = workIn(history.request);
        history.undo();
        const gone = [...before.keys()].filter((id) => !workIn(history.request).has(id));
        if (gone.length === 1)
          had = had.map((work) => new Map([...work].filter(([id]) => id !== gone[0])));
      }
      const acts = Object.entries({
        ...edits,
        paintAgain: edits.paint,
        roleAgain: edits.role,
        undo,
        undoAgain: undo,
        redo: () => history.redo(),
        slide: () => history.change({ epsilon: step / 100 }),
        clear: () => history.clear(),
        example: () => history.replace(EXAMPLE_PLAN),
        file: () =>
          history.replace(plan({ operations: [1, 2].map(() => dab(++lastId, { id: lastId })) })),
        async goBack() {
          const earlier = await plans.earlier();
          if (earlier.length) history.replace(earlier[draw(earlier.length)].request);
        },
        async reload() {
          channels = channels.filter((each) => each !== channel);
          tabs[index] = await openTab(name);
        },
        bothAtOnce() {
          for (const tab of tabs) {
            editsOf(tab.history, draw).paint();
            had.push(workIn(tab.history.request));
          }
        },
      });
      const [act, run] = acts[draw(acts.length)];
      done.push(act);
      await run();
      await settle();
      had.push(workIn(tabs[index].history.request));

      const about = `seed ${seed}: ${done.join(" ")}`;
      const reloaded = await openTab(name);
      channels.pop();
      const earlier = await reloaded.plans.earlier();
      const stored = [reloaded.history.request, ...earlier.map(({ request }) => request)];
      for (const tab of tabs) assert.ok(isSame(tab.history.request, stored[0]), about);
      for (const work of had)
        assert.ok(
          stored.some((each) => holds(each, work)),
          about,
        );
    }
  }
});

test("a role or a tick that is changed and changed back leaves the plan's meaning as it was", () => {
  for (let seed = 0; seed < 150; seed++) {
    const draw = seeded(seed);
    const { history } = historyOf(plan(), LIMITS);
    const edits = Object.entries(editsOf(history, draw));
    for (let step = 0; step < 8; step++) {
      const hadRest = prefersRest(history.request);
      const [name, edit] = edits[draw(edits.length)];
      edit();
      const { request } = history;
      // A person who has switched "All other streets" off may have to do so again.
      if (hadRest && !prefersRest(request) && ["tick", "remove"].includes(name)) break;
      for (const layer of layersOf(request)) {
        const about = `seed ${seed}, ${layer.key} in ${JSON.stringify(request)}`;
        const ticked = historyOf(request, LIMITS).history;
        for (const on of [!layer.on, layer.on])
          ticked.change(switched(ticked.request, layer.key, on));
        assert.deepEqual(meaningOf(ticked.request), meaningOf(request), about);

        for (const role of layer.on && roleOf(layer) ? ROLES : []) {
          const changed = historyOf(request, LIMITS).history;
          changed.change(withRole(request, layer.key, role));
          changed.change(withRole(changed.request, keyWithRole(request, layer.key), roleOf(layer)));
          assert.deepEqual(meaningOf(changed.request), meaningOf(request), `${role}, ${about}`);
        }
      }
    }
  }
});

test("the browser is asked once to keep the storage, when it first holds somebody's work", async () => {
  persist.mock.resetCalls();
  const { history } = await openTab("persisting");
  history.change({ epsilon: 0.5 });
  assert.equal(persist.mock.callCount(), 0);
  for (const lon of [1, 2]) history.paint(dab(lon));
  assert.equal(persist.mock.callCount(), 1);
  await settle();
});

test("a database that failed to open is tried again with the next change", async () => {
  // A database of a later version cannot be opened.
  (await openDB("wellworn", 2)).close();
  const { history, plans } = await openTab("failing");
  const refusals = [];
  plans.on.stored = (isRefused) => refusals.push(isRefused);
  history.paint(dab(1));
  await settle();
  await deleteDB("wellworn");
  history.paint(dab(2));
  await settle();
  assert.deepEqual(refusals, [true, false]);
  assert.deepEqual((await openTab("failing")).history.request, history.request);
});
