// The line that says what the times count, with a field for a cyclist's or a walker's pace.

import { byId, element, setText } from "../dom.js";

/** `paces` holds the usual, least and most km/h by profile. Gives a function to show a request. */
export function paceControl(paces, history, city) {
  const field = element("input", { type: "number", step: "any", ariaLabel: "Your pace in km/h" });
  const label = element("label", {}, "At ", field, " km/h");
  const caveat = element("span");
  byId("pace").append(label, caveat);
  field.addEventListener("change", () => {
    const { profile, pace } = history.request;
    if (field.value && field.reportValidity()) {
      history.change({ pace: { ...pace, [profile]: field.valueAsNumber } });
    }
  });
  return ({ profile, pace }) => {
    const [usual, min, max] = paces[profile] ?? [];
    label.hidden = !usual;
    if (usual) Object.assign(field, { min, max, value: pace?.[profile] ?? usual });
    setText(caveat, [whatCounts(profile, city), ...city.remarks].join(" "));
  };
}

/** For a rider or a walker, it goes on from the pace. */
function whatCounts(profile, { timing, hasOwnTimes, hasElevation }) {
  if (profile === "drive" && hasOwnTimes) return "Times are those of the map’s own file.";
  if (timing === "free-flow") {
    return `${profile === "drive" ? "At the speed limit" : ""}, without delays, hills or traffic.`;
  }
  if (profile === "drive") return "Times count turns, junctions and mapped lights, but no jams.";
  const waits = `${profile === "bike" ? "turns" : "crossings"} and mapped lights`;
  return hasElevation
    ? ` on the flat, plus hills, ${waits}.`
    : `, plus ${waits}. No hills on this map.`;
}
