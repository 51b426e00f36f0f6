// Starts a lesson's figure, and the presentation mode that all lessons share.

import { byId, setPressed } from "../dom.js";
import { servicesFor } from "../services.js";
import { keepIn, keptIn } from "../web-storage.js";

const KEPT_AS = "wellworn-presenting";
const SCRIPTS = {
  "trade-off": "paths",
  weights: "paths",
  zones: "zones",
  reach: "reach",
  stepper: "stepper",
  city: "city",
};

export async function start(page, dash) {
  const services = servicesFor(byId("learn"), page);
  document.title = `${page.title} · Wellworn`;
  present(keptIn("sessionStorage", KEPT_AS) === true);
  byId("present").addEventListener("click", () => present(byId("present").ariaPressed !== "true"));
  addEventListener("keydown", (event) => {
    if (event.target.closest("input:not([type=range], [type=checkbox]), textarea, select")) return;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key.toLowerCase() === "p") byId("present").click();
    else if (event.key === "Escape") present(false);
    else byId("figure").dispatchEvent(new CustomEvent("key", { detail: event }));
  });
  addEventListener("hashchange", () => location.reload());
  (await import(`./figures/${SCRIPTS[page.figure]}.js`)).start({ ...page, ...services }, dash);
}

function present(wanted) {
  byId("learn").classList.toggle("presenting", wanted);
  setPressed(byId("present"), wanted);
  keepIn("sessionStorage", KEPT_AS, wanted);
  if (wanted) scrollTo(0, 0);
}
