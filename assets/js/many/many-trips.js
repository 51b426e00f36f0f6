// @ts-check
// Runs the mode "Many trips" in the elements of components/planner/many_trips.py.

/** @import { Caption } from "../map/map-figure.js" */
/** @import { Context } from "../planner/planner.js" */
/** @import { Request } from "../planner/request.js" */
/** @import { Files } from "./own-trips.js" */

import { Refusal } from "../calls.js";
import { element } from "../dom.js";
import { prefersRest } from "../layers.js";
import { ADDED, addedStreets } from "./added-streets.js";
import { kindOfStreets, phrasesFor } from "./baseline.js";
import { TripsClient } from "./client.js";
import { FlowLayer, OFF, ON } from "./flow-layer.js";
import { sentencesOn, startHeadline } from "./headline.js";
import { LINK, LinkList } from "./link-list.js";
import { offerOwnTrips } from "./own-trips.js";
import { startSharePlot } from "./share-plot.js";
import { startTripPicker } from "./trip-picker.js";

const FILES = {
  report: "report.html",
  trips: "trips.csv",
  streets: "streets.geojson",
  links: "links.geojson",
};
const NAMED_LINKS = 5; // in the figure

/**
 * Starts the mode, and returns what the rest of the planner needs of it.
 * @param {Context} context
 * @param {(request: Request) => void} fitAhead
 * @param {(files: Files) => void} [bringOther] Takes dropped files that are no trips.
 */
export function startManyTrips(context, fitAhead, bringOther) {
  const { root, part, map, city, state, words, signal } = context;
  const client = new TripsClient(state.client, signal, show);
  const flows = new FlowLayer(map);
  const links = new LinkList(context, client);
  const showAdded = addedStreets(map);
  const showHeadline = startHeadline(context, client);
  const showPlot = startSharePlot(context);
  const picker = startTripPicker(context, client, fitAhead);
  const ownTrips = offerOwnTrips(context, bringOther);
  /** @type {(() => void)[]} Each is called once nothing more is asked. */
  const waiting = [];

  function keys() {
    const { on, off } = phrasesFor(kindOfStreets(state.request));
    return [
      { colour: ON, text: words.say("many.keys.flow", { where: on }) },
      { colour: OFF, text: words.say("many.keys.flow", { where: off }) },
      { colour: LINK, text: words.say("many.keys.link") },
      { colour: ADDED, text: words.say("many.keys.added") },
    ];
  }

  function show() {
    const [{ request }, { results, running }] = [state, client];
    const isOn = request.asks === "many";
    flows.show(isOn ? results.flows : undefined);
    showAdded(isOn ? results.share?.baseline?.lines : undefined);
    links.show(request);
    picker.show(request);
    if (!running) for (const resolve of waiting.splice(0)) resolve();
    if (!isOn) return;
    showHeadline(request);
    showPlot(results.share ?? results.estimate, request);
    ownTrips.show(request);
    root.classList.toggle("stale-flows", !client.isCurrent("flows"));
    part("many-details").dataset.working = running?.stage ?? "";
    part("flow-keys").replaceChildren(
      ...keys().map(({ colour, text }) => element("li", { style: `--colour: ${colour}` }, text)),
    );
  }
  state.on("request", (request) => client.follow(request));
  part("save-many").addEventListener("click", () => part("open-share").click());

  /** @returns {Promise<Caption>} Once all is worked out and drawn. */
  async function caption() {
    if (client.running) await new Promise((resolve) => waiting.push(() => resolve(undefined)));
    const { share, flows: drawn, links: found } = client.results;
    if (!share || !drawn || !client.isCurrent("flows"))
      throw client.failure?.error ?? new Refusal({ code: "many.failed" });
    await flows.whenDrawn();
    picker.hide();
    links.stopPointing();
    const { headline, basis, comparison = "" } = sentencesOn(words, state.request, share, false);
    const best = (found?.links ?? []).slice(0, NAMED_LINKS);
    return {
      title: `${city.title}: ${headline}`,
      subtitle: `${basis} ${comparison}`.trim(),
      keys: keys().filter(
        ({ colour }) =>
          (colour !== LINK || best.length) && (colour !== ADDED || share.baseline?.lines),
      ),
      notes: [
        words.say("many.keys.width", { count: Math.round(drawn.busiest) }),
        ...(prefersRest(state.request) ? [] : [words.say("many.keys.unused")]),
        ...best.map((link, i) => links.inWords(link, i)),
      ],
    };
  }

  /** @type {(name: string) => () => Promise<{text: string}>} */
  const fetchFile = (name) => () => {
    const preferred = encodeURIComponent(kindOfStreets(state.request));
    return client.call(`files/${name}?preferred=${preferred}`, state.request, { signal });
  };
  const files = Object.fromEntries(
    Object.entries(FILES).map(([kind, name]) => [
      kind,
      /** @type {const} */ ([name, fetchFile(name)]),
    ]),
  );
  return { caption, files, bring: ownTrips.bring };
}
