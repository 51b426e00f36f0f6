// Which city the page opens on, and with which request.

import { call } from "../calls.js";
import { byId, setText } from "../dom.js";
import { notify } from "./notices.js";

/** The one named by `?city=`, or else the server's own. */
export function wantedCity() {
  const name = new URLSearchParams(location.search).get("city") ?? "";
  return call(`city?name=${encodeURIComponent(name)}`).catch((error) => {
    notify("city", error.message);
    return call("city");
  });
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
  const isHere = (end) => L.latLngBounds(bounds).contains(end.toReversed());
  const { source, target } = [saved.source, saved.target].some(isHere) ? saved : example;
  const profile = profiles.includes(saved.profile) ? saved.profile : example.profile;
  return { ...saved, source, target, profile };
}
