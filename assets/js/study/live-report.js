// Renews the figures of the researcher's page in place, so that a reader keeps their place.

import { byId, setText } from "../dom.js";

const EVERY = 20_000; // milliseconds

async function renew() {
  const isInUse = () => byId("figures").querySelector(":focus-visible");
  if (!byId("renewing").checked || document.hidden) return;
  try {
    // The address is absolute: `fetch` refuses a relative one if the page's holds the password.
    const reply = await fetch(location.origin + location.pathname);
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const figures = page.getElementById("figures").childNodes;
    if (!isInUse()) byId("figures").replaceChildren(...figures);
    setText(byId("staleness"), "");
  } catch {
    setText(byId("staleness"), "The server does not answer, so these figures may be out of date.");
  }
}

setInterval(renew, EVERY);
document.addEventListener("visibilitychange", renew);
