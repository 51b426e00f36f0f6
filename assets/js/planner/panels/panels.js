// @ts-check
// Starts those of a planner's optional panels that its layout has.

/** @import { Files } from "../../many/own-trips.js" */
/** @import { Context, OpenedPlan } from "../planner.js" */
/** @import { Operation, Place, Request } from "../request.js" */
/** @import { Results } from "../results.js" */
/** @import { ShownRoutes } from "../shown-routes.js" */
/** @import { Tools } from "../tools.js" */

import { pathIn, Refusal } from "../../calls.js";
import { layersOf, switched, withLayer } from "../../layers.js";
import { startManyTrips } from "../../many/many-trips.js";
import { mapFigure } from "../../map/map-figure.js";
import { isOnMap, showOperations } from "../view.js";
import { comparedTrip } from "./compared-trip.js";
import { listenForDrops } from "./drops.js";
import { endFields } from "./end-fields.js";
import { offerFollowing } from "./following.js";
import { Importer } from "./importer.js";
import { LayerList } from "./layer-list.js";
import { modeChoice } from "./mode-choice.js";
import { paceControl } from "./pace.js";
import { PlaceField } from "./place-field.js";
import { reachPanel } from "./reach.js";
import { routeDetails } from "./route-details.js";
import { shareDialog } from "./share-dialog.js";

/**
 * @typedef {object} Parts Of the planner.
 * @property {Tools} tools
 * @property {Results} results
 * @property {ShownRoutes} routes
 * @property {(request: Request) => void} open
 * @property {() => void} fit
 * @property {(request: Request) => void} fitAhead
 * @property {() => Promise<Blob>} picture Of the map.
 */

/**
 * @param {Context} context
 * @param {Parts} planner
 */
export function startPanels(context, planner) {
  const { tools, results, routes, open } = planner;
  const { part, map, city, history, server, notices, words, signal } = context;

  /**
   * @param {Place} place
   * @param {string} name Empty for whichever street is at the place.
   */
  async function preferStreet(place, name) {
    try {
      const path = pathIn(history.request, "street");
      const { title, operation } = await server.call(path, { body: [name, place], signal });
      const { request } = history;
      const line = `${operation.deltas}`;
      const known = layersOf(request).find(({ operations }) => `${operations[0].deltas}` === line);
      if (known) history.change(switched(request, known.key, true));
      else history.change(withLayer(request, title || words.say("layers.nameless"), [operation]));
      if (name) showOperations(map, [operation]);
    } catch (error) {
      notices.show("refusal", words.explain(/** @type {Error} */ (error)));
    }
  }

  /** @param {OpenedPlan} opened */
  async function openFile(opened) {
    const { plan, cityTitle } = opened;
    if (context.hasOwnNetwork) throw new Refusal({ code: "plan.own-network" });
    if (plan.city !== city.name && context.openElsewhere) return context.openElsewhere(opened);
    if (plan.city !== city.name || !isOnMap(city, plan) || !city.profiles.includes(plan.profile)) {
      throw new Refusal({ code: "plan.other-map", values: { city: cityTitle } });
    }
    open(plan);
  }

  /** @type {Importer | undefined} */
  let importer;
  const bringOther = part("layers")
    ? (/** @type {Files} */ files) => importer?.bring(files)
    : undefined;
  const many = part("many") ? startManyTrips(context, planner.fitAhead, bringOther) : undefined;
  const reach = part("reach") ? reachPanel(context, () => results.choose("mpup")) : undefined;

  /** Returns a picture of the map, which for reach and many trips is a figure with a caption. */
  async function picture() {
    const { asks = "" } = history.request;
    const caption = await { many, reach, loops: undefined, "": undefined }[asks]?.caption();
    const plain = await planner.picture();
    return caption ? mapFigure(plain, caption, context) : plain;
  }

  /**
   * Takes dropped files as trips, if those are shown and the card of layers is not.
   * @param {Files} files
   */
  function dropped(files) {
    const areTrips = many && history.request.asks === "many" && part("layers")?.hidden !== false;
    if (areTrips) many.bring(files);
    return areTrips;
  }

  if (many && !part("layers")) listenForDrops(context, dropped);
  if (part("layers")) {
    const layers = new LayerList(context);
    tools.onStreet = (/** @type {Place} */ place) => preferStreet(place, "");
    const byName = new PlaceField(context, words.say("search.street"), preferStreet, {
      onlyStreets: true,
    });
    part("street-by-name").append(byName.element);
    const compare = comparedTrip(context, results);
    importer = new Importer(context, {
      dropped,
      begin: () => layers.open(),
      added: (/** @type {Operation[]} */ operations) => showOperations(map, operations),
      plan: openFile,
      compared(/** @type {Parameters<typeof compare>[0]} */ recorded) {
        part("close-layers").click();
        compare(recorded);
      },
    });
  }
  if (part("end-fields")) endFields(context, planner);
  if (part("share-dialog"))
    shareDialog(
      context,
      { ...planner, picture },
      many && { ...many.files, flows: ["many-trips.png", picture] },
    );
  if (part("mode")) modeChoice(context);
  if (part("directions")) {
    routeDetails(context, routes);
    offerFollowing(context, planner);
  }
  return { showCity: part("pace") ? paceControl(context) : () => {} };
}
