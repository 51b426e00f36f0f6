// @ts-check
// Groups a request's operations into layers, and edits them. A function that edits returns the
// request's new fields, and changes nothing in place.

/** @import { Operation, Place, Request } from "./planner/request.js" */
/** @import { Phrase } from "./words.js" */

/**
 * @typedef {Pick<Request, "operations" | "hidden">} Layers
 * @typedef {{key: string, title: Phrase, on: boolean, operations: Operation[]}} Layer
 */

export const EXAMPLE = "The example"; // as in components/service/cities/example.py
export const REST = "All other streets";
export const ROLES = ["add", "off", "avoid"]; // the actions Prefer, Keep off and Avoid

const DRAWN = [...ROLES, "erase"]; // what is drawn by hand goes into the layer named by its action
const NUMBERED = /^Painting (\d+)$/; // a drawn layer that has been given another role

/** @param {Operation} operation */
export const layerOf = (operation) => operation.layer ?? operation.action;

/** @param {Layers} request */
export function activeOperations({ operations, hidden }) {
  return operations.filter((each) => !hidden.includes(layerOf(each)));
}

/**
 * Returns the layers, in the order of their first operations.
 * @param {Layers} request
 */
export function layersOf({ operations, hidden }) {
  /** @type {Map<string, Layer>} */
  const layers = new Map();
  for (const operation of operations) {
    const key = layerOf(operation);
    if (!layers.has(key)) {
      const on = !hidden.includes(key);
      layers.set(key, { key, title: titleOf(operation), on, operations: [] });
    }
    layers.get(key)?.operations.push(operation);
  }
  return [...layers.values()];
}

/**
 * @param {Operation} operation
 * @returns {Phrase}
 */
function titleOf({ layer, action, shape, name }) {
  if (layer === EXAMPLE) return { code: "layers.example" };
  if (shape === "rest" || shape === "given") return { code: `layers.${shape}` };
  if (shape === "preset") return { code: `preferred.${name}.title` };
  const number = layer?.match(NUMBERED)?.[1];
  if (number) return { code: "layers.numbered", values: { number } };
  return layer ?? { code: `layers.${action}` };
}

/**
 * Returns a layer's role. Erased parts, "All other streets", what an app has given and a mixture of
 * actions have none.
 * @param {Layer} layer
 */
export function roleOf({ key, operations }) {
  const [{ action, shape }] = operations;
  if (key === REST || shape === "given") return undefined;
  const isUniform = operations.every((each) => each.action === action);
  return isUniform && ROLES.includes(action) ? action : undefined;
}

/**
 * Returns the roles that a layer may have. A street cannot be closed by degrees.
 * @param {Layer} layer
 */
export const rolesFor = ({ operations }) =>
  ROLES.filter((role) => role !== "avoid" || operations[0].shape !== "scores");

/** @param {Operation} operation */
export const isGiven = ({ shape }) => shape === "given";

/** @param {Operation} operation */
export const isRest = ({ shape }) => shape === "rest";

/** @param {Operation} operation */
export const isOff = ({ action }) => action === "off";

/**
 * Returns whether an operation prefers many streets at once: a preset, tracks or a file's shapes.
 * Such a layer goes beneath what is kept off, while a stroke or a single street goes on top.
 * @param {Operation} operation
 */
export const isBulk = ({ action, shape, times }) =>
  action === "add" && (["preset", "areas", "scores", "given"].includes(shape) || Boolean(times));

/**
 * Returns the active operations that prefer streets, without "All other streets".
 * @param {Layers} request
 */
export const preferring = (request) =>
  activeOperations(request).filter((each) => each.action === "add" && !isRest(each));

/** @param {Layers} request */
export const prefersRest = (request) => activeOperations(request).some(isRest);

/**
 * Returns the name of the catalogue's table under `preferred` whose words fit a request.
 *
 * Streets that were painted or travelled are "familiar", a preset goes by its name, and anything
 * else is "chosen". Where all other streets are preferred, it is "~" and what is kept off.
 * @param {Layers} request
 */
export function kindOfPreference(request) {
  const keptOff = activeOperations(request).filter(isOff);
  if (prefersRest(request)) {
    const [kind, ...others] = new Set(keptOff.map((o) => o.name ?? (o.times && "travelled")));
    return `~${kind && !others.length && !preferring(request).length ? kind : "unwanted"}`;
  }
  if (keptOff.length) return "chosen";
  /** @param {Operation} operation */
  const kindOf = ({ shape, name, times }) => {
    if (shape === "preset") return name;
    return shape === "stroke" || shape === "polygon" || times ? "familiar" : "chosen";
  };
  const [kind = "familiar", other] = new Set(preferring(request).map(kindOf));
  return other ? "chosen" : kind;
}

/**
 * Appends operations, and switches their layers on.
 * @param {Layers} request
 * @param {Operation[]} added
 */
export function withOperations({ operations, hidden }, added) {
  return {
    operations: [...operations, ...added],
    hidden: hidden.filter((key) => !added.some((each) => layerOf(each) === key)),
  };
}

/**
 * Adds a layer. A title that is taken gets a number.
 * @param {Layers} request
 * @param {string} title
 * @param {Operation[]} operations
 */
export function withLayer(request, title, operations) {
  const layer = freeName(request, (number) => (number > 1 ? `${title} (${number})` : title));
  const added = operations.map((each) => ({ ...each, layer }));
  const fields = withOperations(request, added);
  const firstOff = request.operations.findIndex(isOff);
  if (firstOff < 0) return fields;
  const [beneath, onTop] = [added.filter(isBulk), added.filter((each) => !isBulk(each))];
  return {
    ...fields,
    operations: [...request.operations.toSpliced(firstOff, 0, ...beneath), ...onTop],
  };
}

/**
 * @param {Layers} request
 * @param {(number: number) => string} nameFor
 */
function freeName({ operations }, nameFor) {
  const taken = new Set([...DRAWN, EXAMPLE, REST, ...operations.map(layerOf)]);
  let number = 1;
  while (taken.has(nameFor(number))) number++;
  return nameFor(number);
}

/**
 * Returns the key that a layer will have after `withRole`. A drawn layer gets a name of its own,
 * since it would otherwise merge with what is drawn in its new role.
 * @param {Layers} request
 * @param {string} key
 */
export function keyWithRole(request, key) {
  return DRAWN.includes(key) ? freeName(request, (number) => `Painting ${number}`) : key;
}

/**
 * Gives a layer another role, and switches it on.
 * @param {Layers} request
 * @param {string} key
 * @param {Operation["action"]} action
 */
export function withRole(request, key, action) {
  const layer = keyWithRole(request, key);
  /** @type {Operation[]} */
  const operations = [];
  for (const old of request.operations) {
    const operation = layerOf(old) === key ? { ...old, action, layer } : old;
    // A bulk layer sinks beneath what is kept off, where one of the two has just got its role. It
    // passes neither paint nor the eraser, since another change of role could not take that back.
    /** @param {Operation} each */
    const blocks = (each) =>
      isOff(each) ? operation === old && each.layer !== layer : each.action !== "avoid";
    const floor = isBulk(operation) ? operations.findLastIndex(blocks) : operations.length;
    operations.splice(floor + 1, 0, operation);
  }
  return { operations, hidden: request.hidden.filter((each) => each !== key && each !== layer) };
}

/**
 * Removes a layer, and any erased parts that then have nothing beneath them.
 * @param {Layers} request
 * @param {string | undefined} key
 */
export function withoutLayer({ operations, hidden }, key) {
  const rest = operations.filter((each) => layerOf(each) !== key);
  const first = rest.findIndex((each) => each.action !== "erase");
  return {
    operations: first < 0 ? [] : rest.slice(first),
    hidden: hidden.filter((each) => each !== key),
  };
}

/**
 * Switches a layer on or off.
 * @param {Layers} request
 * @param {string} key
 * @param {boolean} on
 */
export function switched({ hidden }, key, on) {
  const others = hidden.filter((each) => each !== key);
  return { hidden: on ? others : [...others, key] };
}

/**
 * Returns an operation's polygons, each a list of rings. A stroke's line counts as one ring.
 * @param {Operation} operation
 * @returns {Place[][][]}
 */
export function polygonsOf({ polygons, rings, points }) {
  return polygons ?? (rings ? [rings] : points ? [[points]] : []);
}
