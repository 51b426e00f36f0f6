// Directions for the best route within the detour. They are fetched only while they are open.

import { LatestOnly, wait } from "../../calls.js";
import { element } from "../../dom.js";

const PAUSE = 150; // milliseconds without a change before asking

export function directionsPanel({ part, map, state, words, signal }, results) {
  const [panel, list] = [part("directions"), part("steps")];
  const mark = L.polyline([], { color: "#8b3fb8", weight: 16, opacity: 0.45, interactive: false });
  mark.addTo(map);

  function row({ phrase, metres, preferred, points, remarks }) {
    const line = points.map((point) => point.toReversed());
    const percent = Math.round(100 * preferred);
    const whole = { 0: "legend.unpreferred", 100: "legend.preferred" }[percent];
    const share = words.say(whole ?? "directions.share", { share: words.percent(preferred, 0) });
    const facts = element("small", {}, metres ? `${words.distance(metres)} · ${share}` : "");
    const button = element("button", { className: "step" }, words.tell(phrase), facts);
    button.append(
      ...remarks.map((each) => element("small", { className: "caveat" }, words.tell(each))),
    );
    button.classList.toggle("familiar", percent >= 50);
    button.onpointerenter = button.onfocus = () => mark.setLatLngs(line).bringToFront();
    button.onpointerleave = (event) => event.pointerType === "mouse" && mark.setLatLngs([]);
    button.onblur = () => mark.setLatLngs([]);
    button.onclick = () => map.fitBounds(line, { maxZoom: 17, padding: [60, 60] });
    return element("li", {}, button);
  }

  const loading = new LatestOnly(signal);
  const say = (text) => list.replaceChildren(element("li", {}, text));
  let shown; // the route whose steps are listed, or on their way
  let isFirst;

  /** The steps of a route that is no longer the answer go at once, and the new ones are waited for. */
  function follow() {
    const route = panel.open && state.isCurrent && results.best;
    if (route === shown) return;
    shown = route;
    loading.cancel();
    mark.setLatLngs([]);
    // So that the panel does not jump while it waits.
    list.style.minHeight = panel.open && route !== undefined ? `${list.offsetHeight}px` : "";
    say(words.say(route === undefined ? "plot.empty" : "directions.waiting"));
    if (!route) return;
    const { request } = state;
    loading.run(
      (signal) =>
        wait(isFirst ? 0 : PAUSE, signal).then(() =>
          state.gate.call("directions", request, signal),
        ),
      (steps) => {
        list.replaceChildren(...steps.map(row));
        list.style.minHeight = "";
        const scrolled = panel.closest(".panel");
        if (isFirst)
          scrolled.scrollBy(
            0,
            panel.getBoundingClientRect().y - scrolled.getBoundingClientRect().y - 10,
          );
        isFirst = false;
      },
      (error) => say(words.explain(error)),
    );
  }
  panel.addEventListener("toggle", () => {
    isFirst = true;
    follow();
  });
  state.on("status", follow);
}
