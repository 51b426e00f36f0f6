// Puts another plan in the place of the present one: from a link, from a file, or an earlier one.

import { byId, element } from "../dom.js";
import { layersOf } from "../layers.js";
import { notify } from "../planner/notices.js";
import { keptPlans } from "./kept-plans.js";
import { removeButton } from "./layer-list.js";
import { cityOf, linkTo, openingRequest } from "./opening.js";

const WHEN = { dateStyle: "medium", timeStyle: "short" };

export class PlanSwitcher {
  /** While `isVisiting`, the plan is a link's, and is not stored until a first change. */
  constructor(plans, city, isVisiting, onAdopt) {
    Object.assign(this, { plans, city, isVisiting, onAdopt });
    if (isVisiting && plans.saved) notify("shared", true);
    this.#list();
  }

  save(request) {
    if (this.isVisiting) this.plans.setAside().then(() => this.#list());
    this.isVisiting = false;
    this.plans.save(request);
  }

  async open(opened) {
    const { name } = await cityOf(opened);
    if (name === this.city.name) {
      await this.#adopt(opened.plan);
      return notify("shared", byId("earlier-plans").children.length > 0);
    }
    const theirs = await keptPlans(name);
    await theirs.setAside();
    await theirs.save(opened.plan);
    location.assign(linkTo(name));
  }

  async #adopt(request, forget = undefined) {
    await this.plans.setAside();
    this.isVisiting = false;
    this.onAdopt(openingRequest(request, this.city));
    await forget?.();
    await this.#list();
  }

  async #list() {
    const link = (words, onclick) => element("button", { className: "link", onclick }, words);
    const rows = (await this.plans.earlier()).map(({ request, date, forget }) => {
      const titles = layersOf({ hidden: [], ...request }).map(({ title }) => title);
      const when = date.toLocaleString("en-GB", WHEN);
      const back = link(`${when}: ${titles.join(", ") || "no layers"}`, () =>
        this.#adopt(request, forget),
      );
      return element(
        "li",
        {},
        back,
        removeButton(`the plan of ${when}`, () => forget().then(() => this.#list())),
      );
    });
    if (this.isVisiting && this.plans.saved) {
      rows.unshift(
        element(
          "li",
          {},
          link("Your own plan", () => location.assign(linkTo(this.city.name))),
        ),
      );
    }
    byId("earlier-plans").replaceChildren(...rows);
  }
}
