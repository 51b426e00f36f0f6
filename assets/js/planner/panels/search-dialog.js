// Finds a street to prefer, or a place: a street, pasted coordinates, or where the person is.

import { LatestOnly } from "../../calls.js";
import { element, setText } from "../../dom.js";
import { lonLatOf } from "../../map/end-pin.js";
import { modalDialog } from "../dialog.js";

const ENDS = ["source", "stop", "target"];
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

export function searchDialog({ part, map, city, server, words, signal }, onChosen) {
  const ends = ENDS.filter((end) => part(`tool-${end}`));
  const bounds = L.latLngBounds(city.bounds);
  const say = (text) => setText(part("search-state"), text);
  const field = element("input", { type: "text", autocomplete: "off" });
  field.placeholder = field.ariaLabel = words.say("search.field");
  part("search-form").append(field);

  let prefersOnly = false; // where it was opened to add a street

  /** `locate` gives the place, in time. */
  function row(name, aside, locate, isStreet = false) {
    const button = (end, key) => {
      const choose = async () => {
        const place = await locate();
        if (!place) return;
        if (!bounds.pad(0.1).contains(place.toReversed())) return say(words.say("search.outside"));
        dialog.close();
        onChosen(end, place, name);
      };
      const ariaLabel = `${words.say(key)}: ${name}`;
      return element("button", { className: "button", onclick: choose, ariaLabel }, words.say(key));
    };
    const label = element("span", {}, name, element("small", {}, aside));
    return element(
      "li",
      { className: "result" },
      label,
      ...(prefersOnly && isStreet ? [] : ends).map((end) => button(end, `button.tool-${end}`)),
      isStreet && part("layers") ? button("street", "areas.prefer") : "",
    );
  }

  const myLocation = () =>
    new Promise((resolve) => {
      say(words.say("search.locating"));
      const refused = () =>
        resolve(say(words.say(isSecureContext ? "search.no-location" : "search.no-https")));
      const found = ({ coords }) =>
        resolve(lonLatOf({ lng: coords.longitude, lat: coords.latitude }));
      if (navigator.geolocation)
        navigator.geolocation.getCurrentPosition(found, refused, { timeout: 15_000 });
      else refused();
    });

  async function rowsFor(text, signal) {
    const [place, here] = [typedPlace(text, bounds), words.say("search.here")];
    if (place) return [row(text, words.say("search.coordinates"), () => place)];
    if (!text && prefersOnly) return [];
    const meansHere = text.length > 5 && here.toLowerCase().startsWith(text.toLowerCase());
    if (!text || meansHere) return [row(here, "", myLocation)];
    const body = [text, lonLatOf(map.getCenter())];
    const path = `cities/${encodeURIComponent(city.name)}/streets`;
    const away = (metres) => words.say("search.away", { distance: words.distance(metres) });
    const streets = await server.call(path, { body, signal });
    return streets.map((each) => row(each.name, away(each.metres), () => each.place, true));
  }

  const searching = new LatestOnly(signal);
  const search = (text) =>
    searching.run(
      (signal) => rowsFor(text, signal),
      (rows) => {
        part("search-results").replaceChildren(...rows);
        say(rows.length || !field.value ? "" : words.say("search.nothing"));
      },
      (error) => say(words.explain(error)),
    );
  field.addEventListener("input", () => search(field.value.trim()));
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    part("search-results").querySelector("button")?.focus();
  });
  part("street-by-name")?.addEventListener("click", () => {
    part("open-search").click();
    prefersOnly = true;
    search("");
  });
  const dialog = modalDialog(part, "search", () => {
    prefersOnly = false;
    field.value = "";
    field.focus();
    search("");
  });
  dialog.addEventListener("close", () => dialog.open || searching.cancel());
}
