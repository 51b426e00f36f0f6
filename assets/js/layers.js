// The layers of a request (see routing/plans/request.py). Each function that changes gives new fields.

const DRAWN = ["add", "off", "avoid", "erase"]; // what is drawn by hand has a layer for each action
export const EXAMPLE = "The example"; // as in components/service/cities/example.py
export const REST = "All other streets";
export const ROLES = ["add", "off", "avoid"]; // keep to, keep off and closed, as actions

export const layerOf = (operation) => operation.layer ?? operation.action;

export function activeOperations({ operations, hidden }) {
  return operations.filter((each) => !hidden.includes(layerOf(each)));
}

/** In the order in which they were begun. A `title` is a phrase for words.js. */
export function layersOf({ operations, hidden }) {
  const layers = new Map();
  for (const operation of operations) {
    const key = layerOf(operation);
    if (!layers.has(key)) {
      layers.set(key, {
        key,
        title: titleOf(operation),
        on: !hidden.includes(key),
        operations: [],
      });
    }
    layers.get(key).operations.push(operation);
  }
  return [...layers.values()];
}

function titleOf({ layer, action, shape, name }) {
  if (layer === EXAMPLE) return { code: "layers.example" };
  if (shape === "rest") return { code: "layers.rest" };
  if (shape === "preset") return { code: `preferred.${name}.title` };
  return layer ?? { code: `layers.${action}` };
}

const isRest = ({ shape }) => shape === "rest";
const isOff = ({ action }) => action === "off";
const isWideChoice = ({ action, shape, times }) =>
  action === "add" && (shape === "preset" || Boolean(times));
const preferring = (request) =>
  activeOperations(request).filter((each) => each.action === "add" && !isRest(each));

export const prefersRest = (request) => activeOperations(request).some(isRest);

/**
 * The fields that go with a change to what is kept off. A first such layer switches the example
 * off, and "All other streets" on unless the person keeps to streets of their own. That layer
 * goes with the last one, and gives way to a preset or tracks to keep to, whichever came first.
 */
export function forKeepingOff(request, before) {
  const { operations, hidden } = request;
  if (operations === before.operations) return {};
  const [has, had] = [request, before].map((each) => each.operations.some(isOff));
  const others = {
    operations: operations.filter((each) => !isRest(each)),
    hidden: hidden.filter((key) => key !== REST),
  };
  const [keeps, kept] = [request, before].map((each) => each.operations.some(isWideChoice));
  if (has === had && (!has || keeps === kept)) return {};
  if (!has) return others;
  if (preferring(request).some(({ layer }) => layer === EXAMPLE)) others.hidden.push(EXAMPLE);
  if (preferring(others).length) return others;
  return {
    ...others,
    operations: [{ action: "add", shape: "rest", layer: REST }, ...others.operations],
  };
}

/** Gives a layer another role. One that was drawn by hand joins what was drawn in that role. */
export function withRole({ operations, hidden }, key, action) {
  const changed = operations.map((each) => (layerOf(each) === key ? { ...each, action } : each));
  const now = DRAWN.includes(key) ? action : key;
  return { operations: changed, hidden: hidden.filter((each) => each !== key && each !== now) };
}

/** Whether a change brings a person's first own streets into a plan where the example is on. */
export function mixesInExample(request, before) {
  if (request.operations === before.operations && request.hidden === before.hidden) return false;
  const isExample = ({ layer }) => layer === EXAMPLE;
  const [now, then] = [request, before].map(preferring);
  return then.length > 0 && then.every(isExample) && now.some(isExample) && !now.every(isExample);
}

/**
 * What a request prefers, as a table of the catalogue: streets that were painted or travelled are
 * "familiar", a preset goes by its name, and anything else or a mixture is "chosen".
 * Where all other streets are preferred, it is "~" and what is kept off.
 */
export function kindOfPreference(request) {
  const kindOf = ({ shape, name, times }) => {
    if (shape === "preset") return name;
    return shape === "stroke" || shape === "polygon" || times ? "familiar" : "chosen";
  };
  if (prefersRest(request)) {
    const kinds = activeOperations(request)
      .filter(isOff)
      .map(({ name, times }) => name ?? (times && "travelled"));
    const [kind, ...others] = new Set(kinds);
    return `~${kind && !others.length && !preferring(request).length ? kind : "unwanted"}`;
  }
  if (activeOperations(request).some(isOff)) return "chosen";
  const [kind = "familiar", other] = new Set(preferring(request).map(kindOf));
  return other ? "chosen" : kind;
}

/** What is added to a layer that was switched off switches it on. */
export function withOperations({ operations, hidden }, added) {
  return {
    operations: [...operations, ...added],
    hidden: hidden.filter((key) => !added.some((each) => layerOf(each) === key)),
  };
}

/** A title that is taken gets a number. Presets to keep off stay above wide choices. */
export function withLayer(request, title, operations) {
  const taken = new Set([...DRAWN, EXAMPLE, REST, ...request.operations.map(layerOf)]);
  let layer = title;
  for (let number = 2; taken.has(layer); number++) layer = `${title} (${number})`;
  const added = operations.map((each) => ({ ...each, layer }));
  const fields = withOperations(request, added);
  const at = request.operations.findIndex((each) => each.shape === "preset" && isOff(each));
  if (at < 0 || !added.every(isWideChoice)) return fields;
  return { ...fields, operations: request.operations.toSpliced(at, 0, ...added) };
}

export function withoutLayer({ operations, hidden }, key) {
  const rest = operations.filter((each) => layerOf(each) !== key);
  const first = rest.findIndex((each) => each.action !== "erase");
  return {
    operations: first < 0 ? [] : rest.slice(first), // nothing is left for those before to erase
    hidden: hidden.filter((each) => each !== key),
  };
}

export function switched({ hidden }, key, on) {
  return { hidden: on ? hidden.filter((each) => each !== key) : [...hidden, key] };
}

/** The polygons of an operation, each a list of rings. A stroke's line counts as one. */
export function polygonsOf({ polygons, rings, points }) {
  return polygons ?? (rings ? [rings] : points ? [[points]] : []);
}
