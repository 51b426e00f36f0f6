// @ts-check
// Shows the chosen route's terrain and directions, which are fetched only while they are open.

/** @import { Phrase } from "../../words.js" */
/** @import { Context } from "../planner.js" */
/** @import { Place } from "../request.js" */
/** @import { ShownRoutes } from "../shown-routes.js" */

import { Course } from "../../along.js";
import { LatestOnly, wait } from "../../calls.js";
import { element, symbolOf } from "../../dom.js";
import { latLngOf } from "../../map/end-pin.js";
import { pointingAt, terrainOf } from "./terrain.js";

/**
 * @typedef {{phrase: Phrase, turn: string, metres: number, preferred: number, points: Place[], remarks: Phrase[]}} Step
 * @typedef {{kind: string, start: number, end: number, slope: number}} Hazard
 *
 * @typedef {object} Details As components/service/page/details.py describes a route.
 * @property {Step[]} steps
 * @property {[string, number][]} surfaces
 * @property {Hazard[]} hazards
 * @property {Phrase[]} remarks
 * @property {(number | null)[]} [heights] At even distances.
 * @property {number} [ascent]
 * @property {number} [descent]
 */

const PAUSE = 150; // milliseconds without a change before asking

/** @param {string} turn As routing/directions names it. */
export const turnIcon = (turn) => element("span", { className: `icon icon-turn turn-${turn}` });

/**
 * @param {Context} context
 * @param {ShownRoutes} routes
 */
export function routeDetails(context, routes) {
  const { part, map, state, words, signal } = context;
  const [panel, list] = [/** @type {HTMLDetailsElement} */ (part("directions")), part("steps")];
  const mark = L.polyline([], { color: "#8b3fb8", weight: 16, opacity: 0.45, interactive: false });
  mark.addTo(map);
  const loading = new LatestOnly(signal);
  let showing = new AbortController();
  /** @type {unknown} The route whose details are shown, or on their way. */
  let shown = false;
  /** @type {unknown} */
  let shownLook;
  let isFirst = false;

  /** @param {Step} step */
  function row({ phrase, turn, metres, preferred, points, remarks }) {
    const whole = { 0: "legend.unpreferred", 1: "legend.preferred" }[preferred];
    const share = whole
      ? words.say(whole)
      : words.preferredShare({ total: 1, unpreferred: 1 - preferred });
    const facts = element("small", {}, metres ? `${words.distance(metres)} · ${share}` : "");
    const caveats = remarks.map((each) =>
      element("small", { className: "caveat" }, words.tell(each)),
    );
    const text = element("span", {}, words.tell(phrase), facts, ...caveats);
    const button = element("button", { className: "step" }, turnIcon(turn), text);
    button.classList.toggle("familiar", preferred >= 0.5);
    return element("li", {}, pointingAt(map, mark, [points.map(latLngOf)], button));
  }

  /** @param {Details} details */
  function show(details) {
    const course = new Course(details.steps.flatMap(({ points }) => points));
    const terrain = course.length
      ? terrainOf(context, details, { course, mark, signal: showing.signal })
      : [];
    part("terrain").replaceChildren(...terrain);
    list.replaceChildren(...details.steps.map(row));
    panel.style.minHeight = "";
    const scrolled = panel.closest(".panel");
    if (isFirst)
      scrolled?.scrollBy(
        0,
        panel.getBoundingClientRect().y - scrolled.getBoundingClientRect().y - 10,
      );
    isFirst = false;
  }

  /** @param {string} text */
  function say(text) {
    part("terrain").replaceChildren();
    list.replaceChildren(element("li", {}, text));
  }

  /** Clears the details of a route that is no longer chosen, and fetches those of the new one. */
  function follow() {
    const { chosen } = routes;
    if (chosen && chosen.look !== shownLook) {
      shownLook = chosen.look;
      part("chosen-symbol").replaceChildren(symbolOf(chosen.look));
      panel.style.setProperty("--route", chosen.look.colour);
    }
    const route = panel.open && state.isCurrent && chosen?.route;
    if (route === shown) return;
    shown = route;
    loading.cancel();
    showing.abort();
    showing = new AbortController();
    mark.setLatLngs([]);
    // The panel keeps its height, so that it does not jump while it waits.
    panel.style.minHeight = panel.open && route !== undefined ? `${panel.offsetHeight}px` : "";
    say(words.say(route === undefined ? "plot.empty" : "directions.waiting"));
    if (!route) return;
    loading.run(
      (signal) =>
        wait(isFirst ? 0 : PAUSE, signal).then(() => routes.ask("directions", route, signal)),
      show,
      (error) => say(words.explain(error)),
    );
  }
  panel.addEventListener("toggle", () => {
    isFirst = true;
    follow();
  });
  state.on("status", follow);
  routes.onChoice.push(follow);
}
