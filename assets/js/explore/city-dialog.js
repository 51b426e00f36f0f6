// Opens a prepared city, or adds one by download or upload.

import { call } from "../calls.js";
import { byId, element, setText } from "../dom.js";
import { modalDialog } from "../planner/dialog.js";
import { linkTo } from "./opening.js";

const POLL = 300; // milliseconds

export function cityDialog(current) {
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
      (error) => own === work && say(error.message, !own.signal.aborted),
    );
    if (own === work) byId("cancel-addition").hidden = true;
  }

  async function follow({ addition }, signal) {
    for (;;) {
      const method = signal.aborted ? "DELETE" : "GET";
      const { progress, city, remark, problem } = await call(`additions/${addition}`, {
        method,
      }).catch((error) => {
        if (error.status || signal.aborted) throw error;
        return { progress: "The server does not answer, but may still be at work. Waiting" };
      });
      if (problem) throw new Error(problem);
      if (city && !remark) return location.assign(linkTo(city));
      if (city) {
        const link = element("a", { className: "link", href: linkTo(city) }, "Open the city");
        byId("city-state").replaceChildren(`${remark} `, link);
        return link.focus();
      }
      if (method === "DELETE") throw new Error("Cancelled. Nothing was added.");
      say(`${progress}…`);
      await new Promise((resolve) => setTimeout(resolve, POLL));
    }
  }

  const download = ({ title, box }) =>
    attempt("Starting…", async (signal) =>
      follow(await call("downloads", { body: { name: title, box } }), signal),
    );

  const place = element("input", { type: "text", required: true, placeholder: "Porto, Portugal" });
  place.ariaLabel = "A place’s name, or a box as west, south, east, north";
  const form = element(
    "form",
    {},
    place,
    element("button", { className: "button strong" }, "Find"),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    byId("place-matches").replaceChildren();
    const box = place.value.split(",").map(Number);
    if (box.length === 4 && box.every(Number.isFinite)) {
      return download({ title: `Area at ${box[1]}, ${box[0]}`, box });
    }
    attempt("Looking it up…", async (signal) => {
      const matches = await call("places", { body: { name: place.value }, signal });
      const choice = (match) =>
        element(
          "button",
          { className: "choice", onclick: () => download(match) },
          match.description,
        );
      byId("place-matches").append(...matches.map((match) => element("li", {}, choice(match))));
      say(matches.length > 1 ? "Choose the one you mean." : "Choose it to download its map.");
    });
  });
  byId("place-form").append(form);

  const upload = element("input", { type: "file", multiple: true });
  upload.ariaLabel = "A map file, and any files of its elevation";
  upload.addEventListener("change", () => {
    const files = [...upload.files];
    if (!files.length) return;
    attempt(`Sending ${files.map(({ name }) => name).join(", ")}…`, async (signal) => {
      const file = new Blob(files);
      if (file.size > mostBytes) {
        const advice = "Use wellworn prepare for a larger file.";
        throw new Error(`An upload may be ${mostBytes / 2 ** 20} MB at most. ${advice}`);
      }
      const query = new URLSearchParams([
        ["city", current],
        ...files.map(({ name }) => ["name", name]),
        ...files.slice(0, -1).map(({ size }) => ["size", size]),
      ]);
      const path = `uploads?${query}`;
      await follow(await call(path, { body: file, signal }), signal);
    }).finally(() => {
      upload.value = "";
    });
  });
  byId("map-upload").append(upload);
  byId("cancel-addition").addEventListener("click", () => work.abort());

  modalDialog("city", async () => {
    const listing = await call("cities").catch((error) => say(error.message, true));
    if (!listing) return;
    mostBytes = listing.mostBytes;
    byId("add-city").hidden = !listing.adds;
    if (!listing.adds) say("Only this server’s operator can add cities.");
    const links = listing.cities.map(({ name, title }) => {
      const link = element("a", { className: "choice", href: linkTo(name) }, title);
      link.ariaCurrent = name === current;
      return element("li", {}, link);
    });
    byId("city-list").replaceChildren(...links);
  });
}
