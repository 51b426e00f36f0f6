// @ts-check
// Decides which city the page opens on, and with which request.

/** @import { Server } from "../calls.js" */
/** @import { City, OpenedPlan } from "../planner/planner.js" */
/** @import { Request } from "../planner/request.js" */

import { Refusal } from "../calls.js";
import { isOnMap } from "../planner/view.js";
import { keepIn, keptIn } from "../web-storage.js";

const FRAGMENT = "#plan=";
const LAST_CITY = "wellworn city";

/**
 * @param {string} city
 * @param {string} [packed] A plan, as routing/plans/sharing.py packs it.
 */
export const linkTo = (city, packed) =>
  `?city=${encodeURIComponent(city)}${packed ? FRAGMENT + packed : ""}`;

export const hasLink = () => location.hash.startsWith(FRAGMENT);

/**
 * @param {Server} server
 * @param {string} name Empty for the server's own.
 * @returns {Promise<City & {serversOwn: string}>}
 */
const cityNamed = (server, name) => server.call(`city?name=${encodeURIComponent(name)}`);

/**
 * @param {Server} server
 * @param {string} name
 */
async function hasCity(server, name) {
  /** @type {{cities: {name: string}[]}} */
  const { cities } = await server.call("cities");
  return cities.some((each) => each.name === name);
}

/**
 * Returns the city of a plan from a link or a file, and refuses one that this server lacks.
 * @param {Server} server
 * @param {OpenedPlan} opened
 */
export async function cityOf(server, { plan, cityTitle }) {
  const city = (await hasCity(server, plan.city)) && (await cityNamed(server, plan.city));
  if (city && isOnMap(city, plan) && city.profiles.includes(plan.profile)) return city;
  const code = city ? "plan.other-map" : "plan.no-map";
  throw new Refusal({ code, values: { city: cityTitle, name: plan.city } });
}

/**
 * Returns the link's city and request; or else the city that `?city=` names, or the last one used.
 * @param {Server} server
 * @returns {Promise<{city: City & {serversOwn: string}, linked?: Request, refusal?: Refusal}>}
 */
export async function opening(server) {
  const wanted = new URLSearchParams(location.search).get("city") ?? "";
  try {
    if (!hasLink()) return { city: await (wanted ? cityNamed(server, wanted) : lastCity(server)) };
    const body = location.hash.slice(FRAGMENT.length) || " ";
    const opened = await server.call("opened-links", { body });
    return { city: await cityOf(server, opened), linked: opened.plan };
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    return {
      city: await cityNamed(server, (await hasCity(server, wanted)) ? wanted : ""),
      refusal,
    };
  }
}

/**
 * Returns the city last used, unless the server has since been started on another map.
 * @param {Server} server
 */
async function lastCity(server) {
  const own = await cityNamed(server, "");
  const last = history.state?.city ?? keptIn("localStorage", LAST_CITY);
  const isOther = last?.version === 1 && last.serversOwn === own.name && last.name !== own.name;
  if (!isOther || !(await hasCity(server, last.name))) return own;
  history.replaceState(history.state, "", linkTo(last.name));
  return cityNamed(server, last.name);
}

/**
 * Notes the city for the next visit, and in the tab's history, so that Back returns to it.
 * @param {{name: string, serversOwn: string}} city
 */
export function rememberCity({ name, serversOwn }) {
  const city = { version: 1, name, serversOwn };
  keepIn("localStorage", LAST_CITY, city);
  history.replaceState({ ...history.state, city }, "");
}

/**
 * Returns the stored plan, or else the example. If the plan's ends lie off the map, as they do
 * where two maps share a name, it keeps its layers and takes the example's ends.
 * @param {Request | undefined} saved
 * @param {City} city
 * @returns {Request}
 */
export function openingRequest(saved, city) {
  if (!saved) return city.example;
  const { source, via, target } = isOnMap(city, saved) ? saved : city.example;
  const profile = city.profiles.includes(saved.profile) ? saved.profile : city.example.profile;
  return { ...saved, source, via, target, profile };
}
