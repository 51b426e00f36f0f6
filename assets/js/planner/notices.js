// Tells of waiting and of trouble. Of several troubles, the most pressing is shown.

import { byId, setText } from "../dom.js";

const SENTENCES = {
  lost: "The server does not answer. Your painting is safe, and the routes will follow when it is back.",
  busy: "The server is busy. Your painting is safe, and the routes will follow.",
  refusal: "", // these three bring their own sentences
  city: "",
  problem: "",
  streets: "The server is busy. The rest of the map will follow.",
  tiles: "OpenStreetMap’s map could not be fetched, so the offline one is back.",
  shared: "This is a shared plan. Yours is kept under “Your streets”.",
  storage: "This browser will not store your painting, so a reload would lose it.",
};

const current = {};

/** `news` is a sentence, true for the kind's usual one, or false once it is over. */
export function notify(kind, news) {
  current[kind] = news === true ? SENTENCES[kind] : news;
  const first = Object.keys(SENTENCES).find((each) => current[each]);
  setText(byId("notice"), first ? current[first] : "");
}

const UNNOTICED = 300; // milliseconds: a quicker answer shows no sign of waiting
let waitingTimer;

/** Waiting counts from the last answer, so routes that follow a pin are not dimmed. */
export function showBusy(busy, { answered = false, onlyForFront = false } = {}) {
  const page = byId("explore");
  page.classList.toggle("filling", onlyForFront);
  page.setAttribute("aria-busy", busy);
  if (!busy || answered) {
    clearTimeout(waitingTimer);
    waitingTimer = undefined;
    page.classList.remove("waiting");
  }
  if (busy) waitingTimer ??= setTimeout(() => page.classList.add("waiting"), UNNOTICED);
}
