// Directions for the best route within the detour. They are fetched only while they are open.

import { latestOnly } from "../calls.js";
import { byId, element } from "../dom.js";
import { distance } from "../words.js";

const PAUSE = 150; // milliseconds without a change before asking

export function directionsPanel(map, askForSteps) {
  const [panel, list] = [byId("directions"), byId("steps")];
  const mark = L.polyline([], { color: "#8b3fb8", weight: 16, opacity: 0.45, interactive: false });
  mark.addTo(map);

  function row({ text, metres, preferred, points, remarks }) {
    const line = points.map((point) => point.toReversed());
    const percent = Math.round(100 * preferred);
    const familiar = { 0: "unfamiliar", 100: "familiar" }[percent] ?? `${percent}% familiar`;
    const facts = element("small", {}, metres ? `${distance(metres)} · ${familiar}` : "");
    const button = element("button", { className: "step" }, text, facts);
    button.append(...remarks.map((remark) => element("small", { className: "caveat" }, remark)));
    button.classList.toggle("familiar", percent >= 50);
    button.onpointerenter = button.onfocus = () => mark.setLatLngs(line).bringToFront();
    button.onpointerleave = (event) => event.pointerType === "mouse" && mark.setLatLngs([]);
    button.onblur = () => mark.setLatLngs([]);
    button.onclick = () => map.fitBounds(line, { maxZoom: 17, padding: [60, 60] });
    return element("li", {}, button);
  }

  const load = latestOnly(
    askForSteps,
    (steps) => {
      const isFirst = !list.querySelector(".step");
      list.replaceChildren(...steps.map(row));
      if (isFirst) panel.scrollIntoView({ block: "start" });
    },
    (error) => list.replaceChildren(element("li", {}, error.message)),
  );
  panel.addEventListener("toggle", () => {
    if (!panel.open) return;
    list.replaceChildren(element("li", {}, "Working them out…"));
    load();
  });

  let shown;
  let timer;
  return {
    follow(route) {
      if (route === shown) return;
      shown = route;
      mark.setLatLngs([]);
      clearTimeout(timer);
      if (panel.open) timer = setTimeout(load, PAUSE);
    },
  };
}
