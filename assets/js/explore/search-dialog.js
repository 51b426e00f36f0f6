// Finds a street to prefer, or a place: a street, pasted coordinates, or where the person is.

import { call, latestOnly } from "../calls.js";
import { byId, element, setText } from "../dom.js";
import { lonLatOf } from "../map/end-pin.js";
import { modalDialog } from "../planner/dialog.js";
import { distance } from "../words.js";

const ENDS = { source: "Start", stop: "Stop", target: "Destination" };
const DEGREES = String.raw`(-?\d+(?:\.\d+)?)°?\s*(?:(\d+(?:\.\d+)?)['′]\s*)?(?:(\d+(?:\.\d+)?)["″]\s*)?([NSEW])?`;
const PAIR = new RegExp(String.raw`^[(\s]*${DEGREES}[,;\s]+${DEGREES}[)\s]*$`, "i");

/** [lon, lat] from "57.7, 11.95" or 57°42'N 11°57'E, in whichever order lies in the city. */
function typedPlace(text, bounds) {
  const found = text.match(PAIR);
  if (!found) return undefined;
  const [lat, lon] = [1, 5].map((i) => {
    const [degrees, minutes = 0, seconds = 0, side = ""] = found.slice(i, i + 4);
    const size = Math.abs(degrees) + minutes / 60 + seconds / 3600;
    return degrees.startsWith("-") || /[SW]/i.test(side) ? -size : size;
  });
  const isSwapped = !bounds.contains([lat, lon]) && bounds.contains([lon, lat]);
  return isSwapped ? [lat, lon] : [lon, lat];
}

export function searchDialog(map, city, onChosen) {
  const bounds = L.latLngBounds(city.bounds);
  const say = (text) => setText(byId("search-state"), text);
  const field = element("input", { type: "text", autocomplete: "off" });
  field.placeholder = field.ariaLabel = "A street’s name, or coordinates";
  byId("search-form").append(field);

  let prefersOnly = false; // where it was opened to add a street

  /** `locate` gives the place, in time. */
  function row(name, aside, locate, isStreet = false) {
    const button = (end, words) => {
      const choose = async () => {
        const place = await locate();
        if (!place) return;
        if (!bounds.pad(0.1).contains(place.toReversed())) return say("That is outside this map.");
        dialog.close();
        onChosen(end, place, name);
      };
      const ariaLabel = `${words}: ${name}`;
      return element("button", { className: "button", onclick: choose, ariaLabel }, words);
    };
    const label = element("span", {}, name, element("small", {}, aside));
    return element(
      "li",
      { className: "result" },
      label,
      ...Object.entries(prefersOnly && isStreet ? {} : ENDS).map((end) => button(...end)),
      isStreet ? button("street", "Prefer") : "",
    );
  }

  const myLocation = () =>
    new Promise((resolve) => {
      say("Asking the browser where you are…");
      const refused = () =>
        resolve(
          say(`The browser gives no location${isSecureContext ? "" : " to a page without HTTPS"}.`),
        );
      const found = ({ coords }) =>
        resolve(lonLatOf({ lng: coords.longitude, lat: coords.latitude }));
      if (navigator.geolocation)
        navigator.geolocation.getCurrentPosition(found, refused, { timeout: 15_000 });
      else refused();
    });

  const search = latestOnly(
    async (text) => {
      const place = typedPlace(text, bounds);
      if (place) return [row(text, "coordinates", () => place)];
      if (!text && prefersOnly) return [];
      if (!text || /^my loc/i.test(text)) return [row("My location", "", myLocation)];
      const body = [text, lonLatOf(map.getCenter())];
      const streets = await call(`cities/${encodeURIComponent(city.name)}/streets`, { body });
      return streets.map((each) =>
        row(each.name, `${distance(each.metres)} away`, () => each.place, true),
      );
    },
    (rows) => {
      byId("search-results").replaceChildren(...rows);
      say(rows.length || !field.value ? "" : "No street of this map has that in its name.");
    },
    (error) => say(error.message),
  );
  field.addEventListener("input", () => search(field.value.trim()));
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    byId("search-results").querySelector("button")?.focus();
  });
  byId("street-by-name").addEventListener("click", () => {
    byId("open-search").click();
    prefersOnly = true;
    search("");
  });
  const dialog = modalDialog("search", () => {
    prefersOnly = false;
    field.value = "";
    field.focus();
    search("");
  });
}
