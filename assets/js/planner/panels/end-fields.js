// @ts-check
// Shows a trip's ends and stops by name, each in a field that finds another place for it.

/** @import { Context } from "../planner.js" */
/** @import { Place, Request } from "../request.js" */
/** @import { Tools } from "../tools.js" */

import { LatestOnly } from "../../calls.js";
import { element, icon } from "../../dom.js";
import { differs } from "../request.js";
import { isPinInSight } from "../view.js";
import { removeButton } from "./layer-list.js";
import { PlaceField } from "./place-field.js";

/**
 * @param {Context} context
 * @param {{tools: Tools, fitAhead: (request: Request) => void}} planner
 */
export function endFields(context, { tools, fitAhead }) {
  const { root, part, map, names, state, history, words, signal } = context;
  const naming = new LatestOnly(signal);
  /** @type {PlaceField[]} */
  const stops = [];
  let isAdding = false; // While the tool for stops is chosen, there is an empty field for one.

  /**
   * @param {string} label
   * @param {HTMLElement} mark
   * @param {(place: Place) => void} put
   */
  function field(label, mark, put) {
    const made = new PlaceField(context, label, (place, name) => {
      if (name) names.set(place, name);
      put(place);
      if (!isPinInSight(map, place)) fitAhead({ ...history.request, operations: [] });
      // On a phone, the keys on the screen would hide the routes.
      if (matchMedia("(pointer: coarse)").matches && made !== source) focusRoutes();
      else if (made === source && !target.element.hidden) target.input.focus();
    });
    made.element.prepend(mark);
    return made;
  }
  const focusRoutes = () => root.focus({ preventScroll: true });
  const source = field(
    words.say("search.source"),
    part("tool-source") ?? icon("circle-dot"),
    (place) => history.place("source", place),
  );
  const target = field(words.say("search.target"), part("tool-target") ?? icon("flag"), (place) =>
    history.place("target", place),
  );
  part("end-fields").append(source.element, target.element);
  source.input.dataset.key = "/";
  source.input.disabled = !part("tool-source");
  target.input.disabled = !part("tool-target");

  /** @param {number} index */
  function stopField(index) {
    const label = words.say("search.stop", { number: index + 1 });
    const made = field(label, element("b", {}, `${index + 1}`), (place) => {
      const { via } = history.request;
      if (index < via.length) return history.change({ via: via.with(index, place) });
      history.place("stop", place);
      tools.choose("pan");
    });
    made.input.disabled = !part("tool-stop");
    if (!part("tool-stop")) return made;
    const remove = () => {
      const { via } = history.request;
      focusRoutes(); // before its button goes
      if (index < via.length) history.change({ via: via.toSpliced(index, 1) });
      else tools.choose("pan");
    };
    made.input.after(removeButton(words, label, remove));
    return made;
  }

  /** @param {Request} request */
  function show(request) {
    const { via } = request;
    for (const gone of stops.splice(via.length + Number(isAdding))) gone.element.remove();
    while (stops.length < via.length + Number(isAdding)) {
      stops.push(stopField(stops.length));
      target.element.before(stops[stops.length - 1].element);
    }
    const places = [request.source, ...via, request.target];
    const fields = [source, ...stops.slice(0, via.length), target];
    for (const [i, each] of fields.entries()) each.show(names.get(places[i]) ?? "");
    stops[via.length]?.show("");
    if (places.every((place) => names.get(place))) return;
    naming.run(
      (signal) => names.load(places, signal),
      () => show(history.request),
      reportError,
    );
  }

  tools.onChoice = (/** @type {string} */ tool) => {
    if (isAdding === (tool === "stop")) return;
    isAdding = tool === "stop";
    show(history.request);
  };
  part("tool-stop")?.addEventListener("click", () => stops[stops.length - 1].input.focus());
  state.on(
    "request",
    (request, before) => differs(request, before, ["source", "via", "target"]) && show(request),
  );
}
