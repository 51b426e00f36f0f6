// Which city the page opens on, and with which request.

import { call } from "../calls.js";
import { byId, setText } from "../dom.js";
import { notify } from "../planner/notices.js";

const FRAGMENT = "#plan=";

export const linkTo = (city, plan) =>
  `?city=${encodeURIComponent(city)}${plan ? FRAGMENT + plan : ""}`;

export const hasLink = () => location.hash.startsWith(FRAGMENT);

export const cityNamed = (name) => call(`city?name=${encodeURIComponent(name)}`);

/** The city of a plan that was opened from a link or a file. */
export async function cityOf({ plan, cityTitle }) {
  const { cities } = await call("cities");
  const city = cities.some(({ name }) => name === plan.city) && (await cityNamed(plan.city));
  if (city && isOn(city, plan) && city.profiles.includes(plan.profile)) return city;
  if (city) throw new Error(`This plan needs another map of ${cityTitle} than this server’s.`);
  const need = `This plan needs the map of ${cityTitle}, which this server does not have.`;
  throw new Error(`${need} Add it as “${plan.city}”, then open the plan again.`);
}

/** The link's `city` and `linked` request; else the city named by `?city=`, or the server's own. */
export async function opening() {
  try {
    if (!hasLink()) return { city: await cityNamed(wantedName()) };
    const opened = await call("opened-links", {
      body: location.hash.slice(FRAGMENT.length) || " ",
    });
    return { city: await cityOf(opened), linked: opened.plan };
  } catch (error) {
    notify("city", error.message);
    const { cities } = await call("cities");
    return { city: await cityNamed(cities.find(({ name }) => name === wantedName())?.name ?? "") };
  }
}

const wantedName = () => new URLSearchParams(location.search).get("city") ?? "";

function isOn({ bounds }, { source, target }) {
  const round = L.latLngBounds(bounds).pad(0.1);
  return [source, target].some(([lng, lat]) => round.contains(L.latLng(lat, lng).wrap()));
}

export function showCity({ title, profiles }) {
  setText(byId("city-title"), title);
  byId("open-city").ariaLabel = `${title}. Open another city`;
  for (const button of document.querySelectorAll("[data-profile]")) {
    button.disabled = !profiles.includes(button.dataset.profile);
  }
}

/** Two maps may share a name. Then the painting stays, but the example's ends are needed. */
export function openingRequest(saved, { example, bounds, profiles }) {
  if (!saved) return example;
  const { source, via = [], target } = isOn({ bounds }, saved) ? saved : example;
  const profile = profiles.includes(saved.profile) ? saved.profile : example.profile;
  return { hidden: [], ...saved, source, via, target, profile };
}
