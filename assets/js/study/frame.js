// @ts-check
// Fills the frame of wellworn/study/layout.py: a screen's title, text, images and buttons.

/** @import { Services } from "../services.js" */

import { byId, element, setText } from "../dom.js";

const WITHOUT_MAP = ["form", "ending", "who"]; // types of screen

export class Frame {
  root = byId("study");
  previewed = ""; // the condition, in a preview
  #services;
  #path;

  /**
   * @param {Services} services
   * @param {string} path That of the study's routes.
   */
  constructor(services, path) {
    this.#services = services;
    this.#path = path;
  }

  get isBusy() {
    return this.root.ariaBusy === "true";
  }

  /** Locks the screen while an answer is on its way, or frees it again. */
  set isBusy(isBusy) {
    this.root.ariaBusy = `${isBusy}`;
    for (const each of this.root.querySelectorAll(".stage, .results, #choosing, #task-form")) {
      each.toggleAttribute("inert", isBusy);
    }
  }

  /**
   * Lays a screen out, but keeps it from view until `reveal`. Resolves once its images are there.
   * @param {string} type
   * @param {{title?: string, html?: string, count?: string, hidden?: string[]}} content
   * @param {HTMLElement[]} buttons
   * @param {AbortSignal} [signal]
   */
  async prepare(type, { title = "", html = "", count = "", hidden = [] }, buttons, signal) {
    const { words, server } = this.#services;
    const layout = WITHOUT_MAP.includes(type) ? "text" : "map";
    Object.assign(this.root.dataset, { screen: type, layout, hidden: hidden.join(" ") });
    this.root.classList.add("loading");
    const preview = this.previewed && words.say("study.preview", { condition: this.previewed });
    setText(byId("task-count"), [preview, count].filter(Boolean).join(" · "));
    setText(byId("task-title"), title);
    byId("task-text").innerHTML = html; // the server's rendering of Markdown, in which HTML is off
    byId("task-form").replaceChildren();
    byId("task-buttons").replaceChildren(...buttons);
    const images = [...byId("task-text").querySelectorAll("img")].map(async (image) => {
      image.src = await server.call(`${this.#path}/images/${image.dataset.image}`, { signal });
      await image.decode().catch(() => {}); // A damaged image shows its description.
    });
    await Promise.all(images);
  }

  /** Shows the screen that was prepared, and moves the focus to its beginning. */
  reveal() {
    this.root.classList.remove("loading");
    this.root.querySelector(".panel")?.scrollTo(0, 0);
    byId(byId("task-title").textContent ? "task-title" : "task-text").focus({
      preventScroll: true,
    });
  }

  /**
   * Returns a button that does nothing while the page is busy.
   * @param {string} key
   * @param {() => void} work
   */
  button(key, work, look = "strong") {
    const onclick = () => this.isBusy || work();
    return element(
      "button",
      { className: `button ${look}`, onclick },
      this.#services.words.say(key),
    );
  }

  /**
   * Returns a message of the catalogue as the `html` of a screen.
   * @param {string} key
   * @param {Record<string, number | string>} [values]
   */
  paragraph(key, values) {
    return element("p", {}, this.#services.words.say(key, values)).outerHTML;
  }
}
