// @ts-check
// Takes a route, the front, the plot, the painting or the whole plan out of the page.
// While it is open it follows the plan, and what needs routes waits until they are the plan's.

/** @import { Context } from "../planner.js" */
/** @import { Request } from "../request.js" */
/** @import { Results } from "../results.js" */
/** @import { ShownRoutes } from "../shown-routes.js" */

import { LatestOnly } from "../../calls.js";
import { copyText, download, element, setText } from "../../dom.js";
import { layersOf } from "../../layers.js";
import { plotImage } from "../../plot-image.js";
import { modalDialog } from "../dialog.js";
import { asPlanFile } from "../request.js";

/** @typedef {readonly [string, () => Promise<Blob | {text: string}>]} Offer A name, and its maker. */

const SAFE_LINK = 8000; // letters
const WITHOUT_AREAS = ["preset", "lines", "scores", "given"];
const NEED_ROUTES = ["gpx", "geojson", "page"];
const NEED_A_FRONT = ["csv", "svg", "png"];
/** @type {Record<string, string>} */
const TYPES = {
  gpx: "application/gpx+xml",
  geojson: "application/geo+json",
  json: "application/json",
  csv: "text/csv",
  html: "text/html",
};

/**
 * @param {Context} context
 * @param {{results: Results, routes: ShownRoutes, picture: () => Promise<Blob>}} planner
 * @param {Record<string, Offer>} [moreFiles] By the name of their buttons.
 */
export function shareDialog(context, { results, routes, picture }, moreFiles) {
  const { part, city, state, server, words, notices, linkTo, signal } = context;
  const choice = element("select", { ariaLabel: words.say("share.which") });
  const link = element("input", {
    type: "text",
    readOnly: true,
    ariaLabel: words.say("share.link"),
  });
  link.onfocus = () => link.select();
  part("route-choice").append(choice);
  const turns = element("input", { type: "checkbox" });
  part("with-turns").append(turns, words.say("share.turns"));
  part("link-field").prepend(link);
  part("link-field").hidden = !linkTo;
  part("whole-plan").hidden = Boolean(context.hasOwnNetwork);
  const linking = new LatestOnly(signal);
  /** @type {ReturnType<ShownRoutes["offered"]>} */
  let offered = [];
  /** @type {Request | undefined} */
  let linked;

  let status = { text: "", isTrouble: false };

  /** @param {string} text */
  function say(text, isTrouble = false) {
    status = { text, isTrouble };
    showStatus();
  }

  /** Shows the status and any outage, since the dialog covers the planner's own notice of that. */
  function showStatus() {
    const outage = notices.textOf("connection") ?? "";
    setText(part("share-state"), `${status.text} ${outage}`.trim());
    part("share-state").classList.toggle("trouble", status.isTrouble || Boolean(outage));
  }
  notices.listeners.push(showStatus);

  /** @param {string} suffix */
  function route(suffix) {
    const { kind, route } = offered[choice.selectedIndex];
    return routes.ask(`exports/${kind}.${suffix}`, route, signal);
  }
  /** Returns the titles of the layers that are on, but are no painted areas. */
  const layersWithoutAreas = () =>
    layersOf(state.request)
      .filter(({ on, operations: [{ shape }] }) => on && WITHOUT_AREAS.includes(shape))
      .map(({ title }) => words.tell(title))
      .join(", ");
  const inOurWords = () =>
    new URLSearchParams({ language: words.language.split("-")[0], preferred: words.preferred });
  /** @type {Record<string, Offer>} */
  const files = {
    ...moreFiles,
    gpx: ["route.gpx", () => route(`gpx?${inOurWords()}${turns.checked ? "&turns" : ""}`)],
    geojson: ["route.geojson", () => route("geojson")],
    csv: ["front.csv", () => state.client.call("exports/front", state.request, signal)],
    svg: ["plot.svg", () => plotImage(results.picture(), "svg", context)],
    png: ["plot.png", () => plotImage(results.picture(), "png", context)],
    page: [
      "page.html",
      () => state.client.call(`exports/page?${inOurWords()}`, state.request, signal),
    ],
    map: ["map.png", picture],
    painting: [
      "areas.geojson",
      () => server.call("exports/painting", { body: state.request, signal }),
    ],
    // Made here, so that it can be saved while the server is away.
    plan: ["plan.json", async () => ({ text: `${JSON.stringify(asPlanFile(state.request))}\n` })],
  };
  for (const [kind, [ending, make]] of Object.entries(files)) {
    const [making, name] = [new LatestOnly(signal), `${city.name}-${ending}`];
    /** @param {Blob | {text: string}} content */
    function deliver(content) {
      save(name, content);
      const saved = words.say("share.saved", { name });
      const layers = kind === "painting" && layersWithoutAreas();
      say(layers ? `${saved} ${words.say("share.left-out", { layers })}` : saved);
    }
    part(`save-${kind}`).addEventListener("click", () => {
      say(words.say("share.making"));
      making.run(make, deliver, (error) => say(words.explain(error), true));
    });
  }

  part("copy-link").addEventListener("click", async () => {
    const copied = await copyText(link.value);
    if (!copied) link.focus();
    say(words.say(copied ? "share.copied" : "share.selected"));
  });

  /**
   * @param {string} packed
   * @param {string} remark
   */
  function showLink(packed, remark) {
    link.value = packed && linkTo ? linkTo(packed) : "";
    part("copy-link").toggleAttribute("disabled", !packed);
    setText(part("link-remark"), remark);
  }

  function showRoutes() {
    const chosen = offered[choice.selectedIndex];
    offered = state.isCurrent ? routes.offered() : [];
    const options = offered.map(({ route, look }) => {
      const text = `${look.brief}: ${words.duration(route.total)}, ${words.unpreferred(route)}`;
      return element("option", { selected: look === chosen?.look }, text);
    });
    const lack = words.say(state.isCurrent ? "plot.empty" : "share.waiting");
    choice.replaceChildren(...(options.length ? options : [element("option", {}, lack)]));
    choice.disabled = !offered.length;
    for (const kind of NEED_ROUTES)
      part(`save-${kind}`).toggleAttribute("disabled", !offered.length);
    for (const kind of NEED_A_FRONT)
      part(`save-${kind}`).toggleAttribute("disabled", !offered.length || !state.answer.front);
  }

  function follow() {
    showRoutes();
    if (!linkTo || linked === state.request) return;
    linked = state.request;
    showLink("", "");
    linking.run(
      (signal) => server.call("links", { body: linked, signal }),
      ({ link: packed }) =>
        showLink(
          packed,
          remarksOn(packed)
            .map((key) => words.say(key))
            .join(" "),
        ),
      (error) => showLink("", words.explain(error)),
    );
  }

  const dialog = modalDialog(part, "share", () => {
    [offered, linked] = [[], undefined];
    say("");
    follow();
  });
  dialog.addEventListener("close", () => dialog.open || linking.cancel());
  state.on("status", () => dialog.open && follow());
}

/**
 * Returns the catalogue's keys for what there is to say about a link.
 * @param {string | null} packed
 */
function remarksOn(packed) {
  if (!packed) return ["share.too-large"];
  const isLocal = /^(localhost|.*\.localhost|127(\.\d+){3}|\[::1\])$/.test(location.hostname);
  return [
    ...(isLocal ? ["share.local"] : []),
    ...(packed.length > SAFE_LINK ? ["share.long"] : []),
  ];
}

/**
 * @param {string} name
 * @param {Blob | {text: string}} content
 */
function save(name, content) {
  const type = TYPES[name.slice(name.lastIndexOf(".") + 1)];
  download(name, content instanceof Blob ? content : new Blob([content.text], { type }));
}
