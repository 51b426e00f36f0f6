// Takes a route, the front, the plot, the painting or the whole plan out of the page.

import { call, latestOnly } from "../calls.js";
import { byId, copyText, element, setText } from "../dom.js";
import { modalDialog } from "../planner/dialog.js";
import { plotImage } from "../plot-image.js";
import { estimate, unfamiliar } from "../words.js";
import { linkTo } from "./opening.js";

const SAFE_LINK = 8000; // letters
const TYPES = {
  gpx: "application/gpx+xml",
  geojson: "application/geo+json",
  json: "application/json",
  csv: "text/csv",
};

export function shareDialog(city, history, results, memory) {
  const choice = element("select", { ariaLabel: "Which route" });
  const link = element("input", { type: "text", readOnly: true, ariaLabel: "Link to this plan" });
  link.onfocus = () => link.select();
  byId("route-choice").append(choice);
  byId("link-field").prepend(link);
  let offered = [];

  function say(text, isTrouble = false) {
    setText(byId("share-state"), text);
    byId("share-state").classList.toggle("trouble", isTrouble);
  }

  function route(suffix) {
    const { kind, route } = offered[choice.selectedIndex];
    const detour = (route.total - results.front[0].total) / 1000;
    const request = { ...history.request, epsilon: undefined, detour };
    return [`route.${suffix}`, memory.ask(`exports/${kind}.${suffix}`, request)];
  }
  const image = (format) => [`plot.${format}`, plotImage(results.picture(), format, city.credit)];
  const files = {
    gpx: () => route("gpx"),
    geojson: () => route("geojson"),
    csv: () => ["front.csv", memory.ask("exports/front", history.request)],
    svg: () => image("svg"),
    png: () => image("png"),
    painting: () => ["areas.geojson", call("exports/painting", { body: history.request })],
    plan: () => ["plan.json", call("exports/plan", { body: history.request })],
  };
  for (const [name, make] of Object.entries(files)) {
    byId(`save-${name}`).addEventListener("click", async () => {
      say("Making the file…");
      try {
        const [ending, content] = make();
        save(`${city.name}-${ending}`, await content);
        say(`Saved as ${city.name}-${ending}.`);
      } catch (error) {
        say(error.message, true);
      }
    });
  }

  byId("copy-link").addEventListener("click", async () => {
    const copied = await copyText(link.value);
    if (!copied) link.focus();
    say(copied ? "The link is copied." : "The link is selected. Copy it from there.");
  });

  function showLink(text, remark) {
    link.value = text ? new URL(linkTo(city.name, text), location.href) : "";
    byId("copy-link").disabled = !text;
    setText(byId("link-remark"), remark);
  }
  const loadLink = latestOnly(
    () => call("links", { body: history.request }),
    ({ link: text }) => showLink(text, remarkOn(text)),
    (error) => showLink("", error.message),
  );

  modalDialog("share", () => {
    offered = results.offered();
    choice.replaceChildren(
      ...offered.map(({ route, title }) =>
        element("option", {}, `${title}: ${estimate(route.total)}, ${unfamiliar(route, estimate)}`),
      ),
    );
    for (const name of ["gpx", "geojson", "csv", "svg", "png"]) {
      byId(`save-${name}`).disabled = !offered.length;
    }
    say("");
    showLink("", "");
    loadLink();
  });
}

function remarkOn(link) {
  if (!link) return "This plan is too large for a link. Save it as a file.";
  const isLocal = /^(localhost|.*\.localhost|127(\.\d+){3}|\[::1\])$/.test(location.hostname);
  return [
    isLocal && "This link works only on this computer. To others, send the plan file.",
    link.length > SAFE_LINK && "It is so long that mail and chat programs may cut it short.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** `content` is a Blob, or has `text`. */
function save(name, content) {
  const type = TYPES[name.split(".").at(-1)];
  const href = URL.createObjectURL(
    content instanceof Blob ? content : new Blob([content.text], { type }),
  );
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
