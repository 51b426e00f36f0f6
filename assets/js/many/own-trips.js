// @ts-check
// Brings in a file of trips, which then takes the place of the sample.

/** @import { Context } from "../planner/planner.js" */
/** @import { OwnTrips, Request } from "../planner/request.js" */

import { LatestOnly, pathIn, Refusal } from "../calls.js";
import { element } from "../dom.js";
import { loose } from "../planner/panels/drops.js";
import { fitTrips } from "../planner/view.js";

/** @typedef {{file: File, path: string}[]} Files */

/**
 * Returns the functions that take files, and that update the buttons.
 * @param {Context} context
 * @param {(files: Files) => void} [bringOther] Takes a plan or areas, if the planner can.
 */
export function offerOwnTrips(context, bringOther) {
  const { part, map, city, history, server, notices, words, signal } = context;
  const reading = new LatestOnly(signal);
  /** @type {WeakMap<OwnTrips, string[]>} */
  const remarks = new WeakMap();
  /** @type {OwnTrips | undefined} */
  let shown;

  /** @type {(files: Files, signal: AbortSignal) => Promise<any>} */
  async function send(files, signal) {
    if (files.reduce((sum, { file }) => sum + file.size, 0) > city.mostBytes)
      throw new Refusal({ code: "import.large", values: { most: city.mostBytes / 2 ** 20 } });
    const body = new FormData();
    for (const { file, path } of files) body.append("files", file, path);
    const reply = await server.call(pathIn(history.request, "trips"), { body, signal });
    if (reply.other && !bringOther) throw new Refusal({ code: "many.own.none" });
    return reply;
  }

  /** @param {Files} files */
  function bring(files) {
    notices.clear("refusal");
    notices.show("news", words.say("many.own.reading"));
    reading.run(
      (signal) => send(files, signal),
      (reply) => {
        notices.clear("news");
        if (reply.other) return bringOther?.(files);
        remarks.set(reply.trips, reply.remarks);
        history.change({ trips: reply.trips, asks: "many" });
        fitTrips(map, city, history.request);
      },
      (error) => {
        notices.clear("news");
        notices.show("refusal", words.explain(error));
      },
    );
  }

  const picker = element("input", { type: "file", multiple: true, hidden: true });
  part("trip-sources").append(picker);
  picker.addEventListener("change", () => {
    bring([...(picker.files ?? [])].map(loose));
    picker.value = "";
  });
  part("choose-trips").addEventListener("click", () => picker.click());
  part("sample-trips").addEventListener("click", () => {
    part("choose-trips").focus(); // before this button goes
    history.change({ trips: undefined });
  });

  /** @param {Request} request */
  function show({ trips }) {
    part("sample-trips").hidden = !trips;
    if (trips === shown) return;
    shown = trips;
    const said = (trips && remarks.get(trips)) ?? [];
    part("trips-remarks").replaceChildren(...said.map((each) => element("li", {}, each)));
  }
  return { bring, show };
}
