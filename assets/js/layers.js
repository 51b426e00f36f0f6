// The layers of a request (see server/request.py). Each function that changes gives new fields.

const DRAWN = { add: "Painting", avoid: "Avoided areas", erase: "Erased parts" };
const EXAMPLE = "The example"; // as in server/cities/example.py

export const layerOf = (operation) => operation.layer ?? operation.action;

export function activeOperations({ operations, hidden }) {
  return operations.filter((each) => !hidden.includes(layerOf(each)));
}

/** In the order in which they were begun. */
export function layersOf({ operations, hidden }) {
  const layers = new Map();
  for (const operation of operations) {
    const key = layerOf(operation);
    const title = operation.layer ?? DRAWN[key];
    if (!layers.has(key))
      layers.set(key, { key, title, on: !hidden.includes(key), operations: [] });
    layers.get(key).operations.push(operation);
  }
  return [...layers.values()];
}

/** What is added to a layer that was switched off switches it on. */
export function withOperations({ operations, hidden }, added) {
  return {
    operations: [...operations, ...added],
    hidden: hidden.filter((key) => !added.some((each) => layerOf(each) === key)),
  };
}

/** A title that is taken gets a number. The example gives way to a person's first own layer. */
export function withLayer(request, title, operations) {
  const taken = new Set([...Object.entries(DRAWN).flat(), ...request.operations.map(layerOf)]);
  let layer = title;
  for (let number = 2; taken.has(layer); number++) layer = `${title} (${number})`;
  const isFirst =
    request.operations.length && request.operations.every((each) => each.layer === EXAMPLE);
  return withOperations(
    isFirst ? { ...request, hidden: [EXAMPLE] } : request,
    operations.map((each) => ({ ...each, layer })),
  );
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
