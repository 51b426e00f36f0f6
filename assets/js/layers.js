// The layers of a request (see server/request.py). Each function that changes gives new fields.

const DRAWN = ["add", "avoid", "erase"]; // what is drawn by hand has a layer for each action
export const EXAMPLE = "The example"; // as in server/cities/example.py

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
  if (shape === "preset") return { code: `preferred.${name}.title` };
  return layer ?? { code: `layers.${action}` };
}

const preferring = (request) => activeOperations(request).filter(({ action }) => action === "add");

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
 */
export function kindOfPreference(request) {
  const kindOf = ({ shape, name, times }) => {
    if (shape === "preset") return name;
    return shape === "stroke" || shape === "polygon" || times ? "familiar" : "chosen";
  };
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

/** A title that is taken gets a number. */
export function withLayer(request, title, operations) {
  const taken = new Set([...DRAWN, EXAMPLE, ...request.operations.map(layerOf)]);
  let layer = title;
  for (let number = 2; taken.has(layer); number++) layer = `${title} (${number})`;
  return withOperations(
    request,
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
