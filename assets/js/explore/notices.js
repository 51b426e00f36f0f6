// The one place for bad news. Of several pieces, the most pressing is shown.

import { byId, setText } from "../dom.js";

const SENTENCES = {
  lost: "The server does not answer. Your painting is safe, and the routes will follow when it is back.",
  problem: "", // the server's own sentence
  tiles: "OpenStreetMap’s map could not be fetched, so the offline one is back.",
  storage: "This browser will not store your painting, so a reload would lose it.",
};

const current = {};

/** `news` is a sentence, true for the kind's usual one, or false once it is over. */
export function notify(kind, news) {
  current[kind] = news === true ? SENTENCES[kind] : news;
  const first = Object.keys(SENTENCES).find((each) => current[each]);
  setText(byId("notice"), first ? current[first] : "");
}
