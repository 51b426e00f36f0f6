// @ts-check
// Decides what a plan's layers are compared with, and what the texts call the preferred streets.

/** @import { Operation, Request } from "../planner/request.js" */

import { activeOperations, EXAMPLE, kindOfPreference, preferring } from "../layers.js";

/**
 * Returns whether an operation is a person's own project: paint, a single street or a link.
 * @param {Operation} operation
 */
function isProject({ shape, layer, times }) {
  const isByHand = shape === "stroke" || shape === "polygon" || (shape === "lines" && !times);
  return isByHand && layer !== EXAMPLE;
}

/**
 * Returns the baseline that was fixed, or else the layers without the person's projects.
 * @param {Request} request
 */
export const baselineOf = (request) =>
  request.baseline ?? activeOperations(request).filter((each) => !isProject(each));

/**
 * Returns the kind of preferred streets, as words.js names it. A lane that is painted on top of
 * low-stress streets is meant to be one of them, so projects do not change it.
 * @param {Request} request
 */
export function kindOfStreets(request) {
  const given = { operations: activeOperations(request).filter((o) => !isProject(o)), hidden: [] };
  return kindOfPreference(preferring(given).length ? given : request);
}

/**
 * Returns phrases such as "on low-stress streets" and "off low-stress streets".
 * @param {string} kind
 */
export function phrasesFor(kind) {
  const name = kind.replace("~", "");
  // For these two, a route's card has only an adjective in some languages.
  const table =
    name === "familiar" || name === "lit" ? `many.streets.${name}` : `preferred.${name}`;
  const [on, off] = ["on", "off"].map((which) => ({ code: `${table}.${which}` }));
  return name === kind ? { on, off } : { on: off, off: on };
}

/**
 * Returns the fields for the usual question: by bicycle, on low-stress streets, with 25% detour.
 * @param {{profiles: string[]}} city
 * @returns {Partial<Request>}
 */
export const onLowStress = ({ profiles }) => ({
  ...(profiles.includes("bike") && { profile: "bike" }),
  operations: [{ action: "add", shape: "preset", name: "low-stress", layer: "Low-stress streets" }],
  hidden: [],
  epsilon: 0.25,
  detour: undefined,
});
