// Shows ALGO-U and P-SKY spreading over a real city side by side, above a table of every method.

import { LatestOnly, pathIn } from "../../calls.js";
import { byId, element, setText } from "../../dom.js";
import { unpackLines } from "../../lines.js";
import { baseMap } from "../../map/base-map.js";
import { EndPin } from "../../map/end-pin.js";
import { PaintLayer } from "../../map/paint-layer.js";
import { onArrows } from "../keys.js";
import { Player, reducedMotion } from "../player.js";
import { SpreadLayer } from "../spread-layer.js";
import { table } from "../table.js";

const SEARCHES = ["algo-u", "p-sky"];
const PINS = { source: ["circle-dot", "Start"], target: ["flag", "Destination"] };
const PIN_HEIGHT = 30; // pixels
const DETOURS = [0.05, 0.1, 0.2, 0.3, 0.5, 1];

const counted = (count) => count.toLocaleString("en");

export async function start(services, dash) {
  const { server, words, notices } = services;
  const [city, ...maps] = await Promise.all([
    server.call("city"),
    ...SEARCHES.map((name) => dash.mapNamed(`${name}-map`)),
  ]);
  const presets = await server.call(pathIn(city.example, "presets"));
  const paintings = new Map(
    presets.map(([name, title]) => [title, [{ action: "add", shape: "preset", name }]]),
  );
  paintings.set("The example’s painting", city.example.operations);
  let request = {
    ...city.example,
    operations: paintings.get("Quiet streets") ?? city.example.operations,
  };
  let race;
  const racing = new LatestOnly();

  const ends = L.latLngBounds([request.source, request.target].map((end) => end.toReversed()));
  const views = maps.map((map, i) => {
    map.options.zoomSnap = 0.5;
    map.fitBounds(ends.pad(0.15), { animate: false, paddingTopLeft: [0, PIN_HEIGHT] });
    map.scrollWheelZoom.disable(); // The wheel scrolls the page instead.
    baseMap(map, city, services);
    map.getContainer().setAttribute("role", "application");
    map.getContainer().ariaLabel = `Map of ${SEARCHES[i].toUpperCase()}’s search`;
    follow(map, maps[1 - i]);
    const pins = Object.entries(PINS).map(([end, [icon, title]]) => {
      const face = element("span", { className: `icon icon-${icon}` });
      return [
        end,
        new EndPin(map, face, title, { drag() {}, move: (place) => ask({ [end]: place }) }),
      ];
    });
    return { pins, spread: new SpreadLayer(map), paint: new PaintLayer(map, { isBold: true }) };
  });

  const player = new Player("Labels made", show, () => {
    const frames = reducedMotion.matches ? 6 : 150;
    return { every: 6000 / frames, by: Math.ceil(race.most / frames) };
  });
  onArrows(
    (move) => race && player.moveTo(player.value + move * Math.ceil(race.most / 20)),
    () => Boolean(race) && player.isAtEnd,
  );
  byId("query").append(
    choice("Preferred", paintings, request.operations, (operations) => ask({ operations })),
    choice("ε", new Map(DETOURS.map((each) => [each, each])), request.epsilon, (epsilon) =>
      ask({ epsilon }),
    ),
  );

  function show(count) {
    if (!race) return;
    for (const [i, name] of SEARCHES.entries()) {
      const { labels, route } = race.searches[name];
      const isDone = count >= labels.length;
      views[i].spread.show(
        race.streets,
        labels.slice(0, count),
        isDone && route && unpackLines(route)[0],
      );
      const ending = route ? " · done" : " · gave up";
      setText(
        byId(`${name}-count`),
        `${counted(Math.min(count, labels.length))} labels${isDone ? ending : ""}`,
      );
    }
    const waiting = count
      ? "Both make labels at the same pace."
      : "Which will need fewer labels? Press play.";
    setText(byId("figure-note"), count < race.most ? waiting : race.sentence);
    player.show(count, "", { max: race.most });
    player.input.ariaValueText = `${counted(count)} labels`;
  }

  function showRace(reply) {
    const [ours, theirs] = SEARCHES.map((name) => reply.searches[name].labels.length);
    const isFirst = !race;
    for (const { paint } of views) paint.light(reply.lit);
    race = { ...reply, streets: unpackLines(reply.streets), most: Math.max(ours, theirs) };
    const atLeast = (name) => (reply.searches[name].route ? "" : "over ");
    const sentence = `ALGO-U makes ${atLeast("algo-u")}${counted(ours)} labels, and P-SKY ${atLeast("p-sky")}${counted(theirs)}.`;
    const [mpnsp, shortest] = [reply.table[2], reply.table.at(-1)].map(({ costs }) => `${costs}`);
    race.sentence =
      sentence +
      (mpnsp === shortest ? " Here the shortest path is the best, which is easy to prove." : "");
    byId("methods").replaceChildren(methodsTable(reply.table));
    player.pause();
    show(isFirst ? 0 : race.most);
    settle("");
  }

  function settle(trouble) {
    notices.show("refusal", trouble);
    byId("figure").classList.toggle("unanswered", Boolean(trouble));
    byId("learn").ariaBusy = false;
  }

  function ask(fields) {
    request = { ...request, ...fields };
    for (const [end, pin] of views.flatMap(({ pins }) => pins)) pin.moveTo(request[end]);
    byId("learn").ariaBusy = true;
    setText(byId("figure-note"), "Running every method…");
    racing.run(
      (signal) => server.call("race", { body: request, signal }),
      showRace,
      (error) => settle(words.explain(error)),
    );
  }
  ask({});
}

/** Makes another map show whatever the leader shows. */
function follow(leader, other) {
  leader.on("moveend", () => {
    const gap = leader.project(leader.getCenter()).distanceTo(leader.project(other.getCenter()));
    if (gap > 2 || leader.getZoom() !== other.getZoom())
      other.setView(leader.getCenter(), leader.getZoom(), { animate: false });
  });
  // Presenting changes the maps' sizes, of which Leaflet hears nothing.
  new ResizeObserver(() => leader.invalidateSize()).observe(leader.getContainer());
}

/** Returns a labelled menu. `values` maps each option's words to what `onChosen` is given. */
function choice(label, values, chosen, onChosen) {
  const options = [...values].map(([words, value]) =>
    element("option", { selected: value === chosen }, `${words}`),
  );
  const select = element("select", {}, ...options);
  select.onchange = () => {
    onChosen([...values.values()][select.selectedIndex]);
    if (document.querySelector(".presenting")) select.blur(); // It would take the remote's keys.
  };
  return element("label", {}, `${label} `, select);
}

function methodsTable(rows) {
  const cells = ({ problem, method, costs, milliseconds }) => [
    problem,
    element("code", {}, method),
    ...(costs?.map((time) => `${(time / 1000).toFixed(1)} s`) ?? ["gave up", ""]),
    `${milliseconds.toFixed(milliseconds < 10 ? 2 : 0)} ms`,
  ];
  return table(["Problem", "Method", "T", "U", "Computed in"], rows.map(cells));
}
