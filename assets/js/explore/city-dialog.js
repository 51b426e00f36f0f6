// Opens a prepared city, or adds one by download or upload.

import { Refusal } from "../calls.js";
import { byId, element, setText } from "../dom.js";
import { modalDialog } from "../planner/dialog.js";
import { linkTo } from "./opening.js";

export function cityDialog(current, { server, words }) {
  const say = (text, isTrouble = false) => {
    setText(byId("city-state"), text);
    byId("city-state").classList.toggle("trouble", isTrouble);
  };
  let mostBytes;
  let work;

  /** Runs one thing at a time, with a way to cancel it and a sentence for when it fails. */
  async function attempt(message, task) {
    work?.abort();
    const own = new AbortController();
    work = own;
    say(message);
    byId("cancel-addition").hidden = false;
    await task(own.signal).catch(
      (error) =>
        own === work &&
        (own.signal.aborted ? say(words.say("city.cancelled")) : say(words.explain(error), true)),
    );
    if (own === work) byId("cancel-addition").hidden = true;
  }

  /** Asks the server to add a city, shows its progress, and then opens the city. */
  async function add(path, body, signal) {
    // Leaving the page would cancel the work, which may have run for minutes.
    const askBeforeLeaving = (event) => event.preventDefault();
    window.addEventListener("beforeunload", askBeforeLeaving);
    const onProgress = (doing) => say(`${doing}…`);
    const { city, remark } = await server
      .call(path, { body, signal, once: true, onProgress })
      .finally(() => window.removeEventListener("beforeunload", askBeforeLeaving));
    if (!remark) return location.assign(linkTo(city));
    const link = element("a", { className: "link", href: linkTo(city) }, words.say("city.open"));
    byId("city-state").replaceChildren(`${remark} `, link);
    link.focus();
  }

  const download = ({ title, box }) =>
    attempt(words.say("city.starting"), (signal) => add("downloads", { name: title, box }, signal));

  const place = element("input", { type: "text", required: true, placeholder: "Porto, Portugal" });
  place.ariaLabel = words.say("city.place");
  const form = element(
    "form",
    {},
    place,
    element("button", { className: "button strong" }, words.say("city.find")),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    byId("place-matches").replaceChildren();
    const box = place.value.split(",").map(Number);
    if (box.length === 4 && box.every(Number.isFinite)) {
      return download({ title: words.say("city.box", { place: `${box[1]}, ${box[0]}` }), box });
    }
    attempt(words.say("city.looking"), async (signal) => {
      const matches = await server.call("places", {
        body: { name: place.value },
        signal,
        once: true,
      });
      const choice = (match) =>
        element(
          "button",
          { className: "choice", onclick: () => download(match) },
          match.description,
        );
      byId("place-matches").append(...matches.map((match) => element("li", {}, choice(match))));
      say(words.say("city.choose", { count: matches.length }));
    });
  });
  byId("place-form").append(form);

  const upload = element("input", { type: "file", multiple: true });
  upload.ariaLabel = words.say("city.upload");
  upload.addEventListener("change", () => {
    const files = [...upload.files];
    if (!files.length) return;
    attempt(
      words.say("city.sending", { names: files.map(({ name }) => name).join(", ") }),
      async (signal) => {
        if (new Blob(files).size > mostBytes) {
          throw new Refusal({ code: "city.large", values: { most: mostBytes / 2 ** 20 } });
        }
        const body = new FormData();
        for (const file of files) body.append("files", file);
        await add(`uploads?city=${encodeURIComponent(current)}`, body, signal);
      },
    ).finally(() => {
      upload.value = "";
    });
  });
  byId("map-upload").append(upload);
  byId("cancel-addition").addEventListener("click", () => work.abort());

  modalDialog(byId, "city", async () => {
    const listing = await server.call("cities", { once: true }).catch((error) => {
      // The page's own notice of an outage is behind the dialog.
      say(words.explain(error), true);
      return server.call("cities").finally(() => say(""));
    });
    mostBytes = listing.mostBytes;
    byId("add-city").hidden = !listing.adds;
    if (!listing.adds) say(words.say("city.closed"));
    const links = listing.cities.map(({ name, title }) => {
      const link = element("a", { className: "choice", href: linkTo(name) }, title);
      link.ariaCurrent = name === current;
      return element("li", {}, link);
    });
    byId("city-list").replaceChildren(...links);
  });
}
