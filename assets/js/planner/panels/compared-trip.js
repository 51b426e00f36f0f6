// @ts-check
// Sets a recorded trip against the plan: as a line, as a point in the plot, and in a sentence.

/** @import { Costs } from "../../words.js" */
/** @import { Context } from "../planner.js" */
/** @import { Place, Request } from "../request.js" */
/** @import { Results } from "../results.js" */

import { LatestOnly } from "../../calls.js";
import { setText } from "../../dom.js";
import { latLngOf } from "../../map/end-pin.js";
import { DECIDES_THE_FRONT, differs, isSame } from "../request.js";
import { fitView } from "../view.js";

/**
 * As components/service/page/comparing.py gives them.
 * @typedef {{title: string, count: number, profile: string, trip: object}} Recorded
 * @typedef {{status: string, fits?: string, lines: Place[][], own?: Costs, shortest?: Costs, best?: Costs, pace?: number}} Verdict
 */

const NOTICED = 5000; // milliseconds
const SAME_PACE = 0.6; // km/h: a pace is estimated only to the half

/**
 * @param {Context} context
 * @param {Results} results
 * @returns {(recorded: Recorded) => void} Begins a comparison.
 */
export function comparedTrip(context, results) {
  const { root, part, map, city, state, history, words, signal } = context;
  const look = { color: "#8b3fb8", weight: 11, opacity: 0.45, className: "compared-trip" };
  const line = L.polyline([], { ...look, interactive: false }).addTo(map);
  const asking = new LatestOnly(signal);
  /** @type {Recorded | undefined} */
  let recorded;
  /** @type {{source: Place, target: Place} | undefined} The trip's, once the plan has taken them. */
  let ends;

  function ask() {
    asking.run(
      (signal) =>
        state.client.call("compared-trips", state.request, signal, { trip: recorded?.trip }),
      show,
      (error) => setText(part("compared-verdict"), words.explain(error)),
    );
  }

  /** @param {Verdict} verdict */
  function show({ status, fits, lines, own, shortest, best, pace }) {
    const isFirst = line.isEmpty();
    line.setLatLngs(lines.map((points) => points.map(latLngOf))).bringToBack();
    results.compareWith(best && own);
    const text =
      own && shortest && best
        ? sentences(own, shortest, best)
        : words.say(`compare.status.${status}`);
    const advice = fits ? ` ${words.say(`compare.fits.${fits}`)}` : "";
    setText(part("compared-verdict"), text + advice);
    const { profile, pace: paces } = state.request;
    const isNew = pace && Math.abs(pace - (paces?.[profile] ?? 0)) >= SAME_PACE;
    part("own-pace").hidden = !isNew || Boolean(context.hasOwnNetwork);
    setText(part("own-pace"), pace ? words.say("compare.pace", { pace }) : "");
    part("own-pace").onclick = () =>
      pace && history.change({ pace: { ...paces, [profile]: pace } });
    if (best && !ends) {
      ends = { source: lines[0][0], target: lines[0][lines[0].length - 1] };
      history.replace({ ...state.request, ...ends, via: [], asks: undefined });
    }
    if (!isFirst || !lines.length) return;
    const [first] = lines[0];
    fitView(map, { ...state.request, source: first, via: [], target: first }, line.getBounds());
    part("compared").scrollIntoView({ block: "nearest" });
  }

  /** @type {(own: Costs, shortest: Costs, best: Costs) => string} */
  function sentences(own, shortest, best) {
    const more = words.difference(own.total, shortest.total);
    const less = words.difference(own.unpreferred, best.unpreferred);
    return [
      words.say(own.total - shortest.total < NOTICED ? "compare.shortest" : "compare.longer", {
        more,
      }),
      words.say(own.unpreferred - best.unpreferred < NOTICED ? "compare.best" : "compare.excess", {
        less,
      }),
    ].join(" ");
  }

  function end() {
    asking.cancel();
    recorded = ends = undefined;
    line.setLatLngs([]);
    results.compareWith(undefined);
    part("compared").hidden = true;
  }

  /** @param {Request} request */
  const isElsewhere = ({ source, via, target, asks }) =>
    ends && (!isSame({ source, target }, ends) || via.length || asks);
  state.on("request", (request, before) => {
    if (recorded && isElsewhere(request)) end();
    else if (recorded && differs(request, before, DECIDES_THE_FRONT)) ask();
  });
  part("close-compared").addEventListener("click", () => {
    root.focus({ preventScroll: true });
    end();
  });
  return (given) => {
    end();
    const { title, count, profile } = given;
    if (profile !== state.request.profile && city.profiles.includes(profile))
      history.change({ profile });
    recorded = given;
    setText(
      part("compared-title"),
      count > 1 ? words.say("compare.first", { title, count }) : title,
    );
    setText(part("compared-verdict"), words.say("directions.waiting"));
    part("own-pace").hidden = true;
    part("compared").hidden = false;
    ask();
  };
}
