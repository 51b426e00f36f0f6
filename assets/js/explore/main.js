// @ts-check
// Starts the map page, which is a planner with storage, links, cities and the example.

/** @import { Map as LeafletMap } from "leaflet" */
/** @import { OpenedPlan, Planner, Settings, Storage } from "../planner/planner.js" */
/** @import { Request } from "../planner/request.js" */
/** @import { PageData, Services } from "../services.js" */
/** @import { Languages } from "./language.js" */

import { byId, setText } from "../dom.js";
import { onLowStress } from "../many/baseline.js";
import { modalDialog } from "../planner/dialog.js";
import { startPlanner } from "../planner/planner.js";
import { differs, WORK } from "../planner/request.js";
import { restoreView, viewOf } from "../planner/view.js";
import { servicesFor } from "../services.js";
import { cityDialog } from "./city-dialog.js";
import { earlierPlans } from "./earlier-plans.js";
import { languageChoice, wantedLanguage } from "./language.js";
import { keepViewInAddress, wantsMany } from "./many-address.js";
import { cityOf, hasLink, linkTo, opening, openingRequest, rememberCity } from "./opening.js";
import { promptNewcomer } from "./prompts.js";
import { storedEntry, transact } from "./storage.js";
import { StoredPlans } from "./stored-plans.js";

/**
 * @param {PageData & Pick<Settings, "limits" | "looks" | "loopLooks" | "paces"> & {languages: Languages}} page
 * @param {{mapNamed: (id: string) => Promise<LeafletMap>}} dash
 */
export async function start(page, dash) {
  const language = wantedLanguage(page.languages);
  const messages = { ...page.messages, ...page.languages[language.split("-")[0]].messages };
  document.documentElement.lang = language;
  const services = servicesFor(document.body, { ...page, language, messages });
  const { server, words, notices } = services;
  const opensMany = wantsMany() && !hasLink();
  const [map, { city, linked, refusal }] = await Promise.all([
    dash.mapNamed("map"),
    opening(server),
  ]);
  setText(byId("city-title"), city.title);
  byId("open-city").ariaLabel = `${city.title}. ${words.say("city.title")}`;

  const view = await storedEntry("views", city.name).catch(() => undefined);
  const plans = new StoredPlans(city);
  plans.on.stored = (isRefused) =>
    notices.show("storage", isRefused && words.say("notice.storage"));
  await plans.open();
  // A link's plan is only looked at. It becomes the person's own with its first change.
  let isVisiting = Boolean(linked);
  if (!isVisiting) rememberCity(city);

  /** @type {Storage["save"]} */
  function save(request, before, cause) {
    const stored = plans.save(request, before, cause);
    if (!isVisiting && !hasLink()) return;
    isVisiting = false;
    rememberCity(city);
    history.replaceState(history.state, "", linkTo(city.name));
    stored.then(list);
  }

  /** @param {OpenedPlan} opened */
  async function openElsewhere(opened) {
    const theirs = await new StoredPlans(await cityOf(server, opened)).open();
    await theirs.save(opened.plan, undefined, "replacement");
    location.assign(linkTo(opened.plan.city));
  }

  const planner = startPlanner(byId("explore"), {
    ...page,
    ...services,
    map,
    city,
    scope: window,
    storage: { save },
    linkTo: (packed) => new URL(linkTo(city.name, packed), location.href).href,
    openElsewhere,
  });
  const { state, signal } = planner;
  signal.addEventListener("abort", () => plans.close());
  const list = earlierPlans(byId("earlier-plans"), plans, services, {
    isVisiting: () => isVisiting,
    names: planner.names,
    open: (request) => planner.open(openingRequest(request, city)),
  });
  plans.on.listed = list;
  plans.on.setAside = () => notices.show("news", words.say("notice.set-aside"));
  plans.on.elsewhere = (request) => {
    if (isVisiting) return void list();
    const before = state.request;
    state.history.follow(openingRequest(request, city));
    if (differs(state.request, before, WORK)) notices.show("news", words.say("notice.followed"));
  };

  if (!linked && !plans.latest && !opensMany) promptNewcomer(state, words);
  keepViewInAddress(planner);
  const first = openingRequest(linked ?? plans.latest, city);
  const turnsToMany = opensMany && first.asks !== "many";
  state.begin(
    turnsToMany ? { ...first, ...(!plans.latest && onLowStress(city)), asks: "many" } : first,
  );
  if (linked || (turnsToMany && plans.latest) || !restoreView(map, view, city)) planner.fit();
  if (linked && plans.latest) notices.show("news", words.say("notice.shared"));
  if (refusal) notices.show("refusal", words.explain(refusal));
  list();

  map.on("moveend", () => {
    if (isVisiting) return;
    transact("views", (store) => store.put(viewOf(map), city.name)).catch(() => "no work is lost");
  });
  addEventListener("hashchange", () => (hasLink() || isVisiting) && location.reload(), { signal });
  const about = modalDialog(byId, "about", () => {}, byId("about"));
  byId("show-example").addEventListener("click", () => {
    about.close();
    planner.open(city.example);
  });
  offerOnlineTiles(planner, services);
  byId("language").append(languageChoice(page.languages, words, () => plans.on.stored?.(true)));
  cityDialog(city.name, services);
  byId("demo-note").hidden = !city.isDemo;
  byId("open-own-city").addEventListener("click", () => {
    about.close();
    byId("open-city").click();
  });
}

/**
 * @param {Planner} planner
 * @param {Services} services
 */
function offerOnlineTiles({ base }, { notices, words }) {
  const button = byId("online-tiles");
  /** @param {boolean} wanted */
  function show(wanted) {
    button.ariaChecked = `${wanted}`;
    base.showOnline(wanted);
  }
  button.addEventListener("click", () => {
    notices.clear("refusal");
    show(button.ariaChecked !== "true");
    byId("close-city").click();
  });
  base.online.on("tileerror", () => {
    show(false);
    notices.show("refusal", words.say("notice.tiles"));
  });
}
