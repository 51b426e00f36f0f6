// Brings in the files that are dropped or chosen. The plan changes only once that has succeeded.

import { callWithProgress, pathIn } from "../calls.js";
import { byId, element, setPressed, setText } from "../dom.js";
import { withLayer, withoutLayer } from "../layers.js";
import { AreaChooser } from "./area-chooser.js";
import { listenForDrops, loose } from "./drops.js";

const TRAVELLED = { drive: "driving", bike: "cycling", walk: "walking" };
const ACTIVITIES = { ride: "Rides", walk: "Walks and runs", drive: "Drives" };

/**
 * @typedef {object} Choice How some files are matched.
 * @property {string} [profile] Whose streets they are matched to; the plan's by default.
 * @property {string} [activity] The only kind of track that counts; all by default.
 * @property {string} [replaced] The layer of an earlier match of the same files.
 * @property {Record<string, number>} [counts] The tracks of each activity, if they are mixed.
 */

export class Importer {
  #work;
  #reported; // the layer of tracks whose report is shown

  /** `on` has `begin()`, `added(operations)`, and `plan(opened)` for a plan file. */
  constructor(map, city, history, on) {
    Object.assign(this, { city, history, on });
    this.chooser = new AreaChooser(map);
    const picker = element("input", { type: "file", multiple: true, hidden: true, id: "picker" });
    byId("layers").append(picker);
    byId("choose-files").addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      this.bring([...picker.files].map(loose));
      picker.value = "";
    });
    for (const id of ["end-import", "close-layers"])
      byId(id).addEventListener("click", () => this.#end());
    addEventListener(
      "keydown",
      ({ key, target }) => key === "Escape" && !target.closest("dialog") && this.#end(),
    );
    listenForDrops((files) => this.bring(files));
  }

  /** A report ends with its layer, as on an undo. */
  follow({ operations }) {
    if (this.#reported && !operations.some(({ layer }) => layer === this.#reported)) this.#end();
  }

  /**
   * Imports the files, and shows the progress and then a report.
   * @param {{file: File, path: string}[]} files
   * @param {Choice} [wanted]
   */
  async bring(files, wanted = {}) {
    const choice = { profile: this.history.request.profile, ...wanted };
    this.#end();
    const work = new AbortController();
    this.#work = work;
    this.on.begin();
    this.#show({ state: "Sending…", ending: "Cancel", share: 0 });
    byId("end-import").focus();
    try {
      const result = await this.#send(files, choice, work.signal);
      if (!result.plan) return this.#take(result, files, choice);
      await this.on.plan(result);
      this.#end();
    } catch ({ message }) {
      if (work.signal.aborted) return;
      const again = [
        ...this.#activities(files, choice),
        ...(/ran on none/.test(message) ? this.#rematches(files, choice) : []),
      ];
      this.#show({ state: message, remarks: ["Your plan is as it was."], again, trouble: true });
    }
  }

  #send(files, { profile, activity }, signal) {
    if (!files.length) throw new Error("That folder holds no tracks and no areas.");
    if (files.reduce((sum, { file }) => sum + file.size, 0) > this.city.mostBytes) {
      const limit = `An import may be ${this.city.mostBytes / 2 ** 20} MB at most.`;
      throw new Error(`${limit} From an export, zip just the folder of activities.`);
    }
    const body = new FormData();
    for (const { file, path } of files) body.append("files", file, path);
    const path = pathIn(
      { city: this.city.name, profile },
      activity ? `imports?activity=${activity}` : "imports",
    );
    return callWithProgress(path, { body, signal }, (doing, share) =>
      this.#show({ state: `${doing}…`, ending: "Cancel", share }),
    );
  }

  #add(title, operations, replaced = undefined, fields = {}) {
    const { history } = this;
    history.change({
      ...withLayer(withoutLayer(history.request, replaced), title, operations),
      ...fields,
    });
    this.on.added(operations);
  }

  /** Where the files hold both, the tracks' report comes first and the areas after it. */
  #take({ tracks, zones }, files, { profile, activity, replaced }) {
    if (!tracks) return this.#offer(zones);
    const title = activity ? `${ACTIVITIES[activity]} in ${tracks.title}` : tracks.title;
    this.#add(`${title} (${TRAVELLED[profile]})`, [tracks.operation], replaced, { profile });
    const { layer } = this.history.request.operations.at(-1);
    const choice = { profile, activity, replaced: layer, counts: tracks.activities };
    const again = [...this.#activities(files, choice), ...this.#rematches(files, choice)];
    if (zones) again.push(chip("Next: the areas", () => this.#offer(zones), "strong"));
    this.#show({ state: tracks.summary, remarks: tracks.remarks, again });
    this.#reported = layer;
  }

  #offer({ title, remarks, painting, areas }) {
    this.#reported = undefined;
    if (painting) {
      this.#add(title, painting);
      return this.#show({ state: `${title} is added, with its avoided areas.`, remarks });
    }
    const state =
      areas.length > 1 ? "Tick the areas you like." : `Prefer or avoid what ${title} covers?`;
    this.#show({ state, remarks, ending: "Cancel" });
    this.chooser.offer(areas, (action, chosen) => {
      const polygons = chosen.flatMap((area) => area.polygons);
      const names = chosen.map((area) => area.name).join(", ");
      this.#end();
      this.#add(names && names.length < 60 ? names : title, [{ action, shape: "areas", polygons }]);
    });
  }

  /** Returns the buttons that choose among a mixed import's activities, and none for any other. */
  #activities(files, choice) {
    const counts = Object.entries(choice.counts ?? {});
    if (!counts.length) return [];
    const option = (words, activity) => {
      const isChosen = activity === choice.activity;
      const button = chip(words, () => isChosen || this.bring(files, { ...choice, activity }));
      setPressed(button, isChosen);
      return button;
    };
    return [
      element("p", {}, "Which tracks count?"),
      option("All", undefined),
      ...counts.map(([kind, count]) => option(`${ACTIVITIES[kind]} (${count})`, kind)),
    ];
  }

  #rematches(files, choice) {
    const matched = choice.profile;
    const others = this.city.profiles.filter((profile) => profile !== matched);
    return [
      element("p", {}, `Matched to the streets for ${TRAVELLED[matched]}.`),
      ...others.map((each) =>
        chip(`Match for ${TRAVELLED[each]}`, () => this.bring(files, { ...choice, profile: each })),
      ),
    ];
  }

  #show({ state, remarks = [], again = [], share, ending = "Done", trouble = false }) {
    byId("layers").classList.add("importing");
    setText(byId("import-state"), state);
    byId("import-state").classList.toggle("trouble", trouble);
    byId("import-state").ariaBusy = share !== undefined;
    byId("import-progress").hidden = share === undefined;
    byId("import-progress").value = share ?? 0;
    byId("import-remarks").replaceChildren(...remarks.map((each) => element("li", {}, each)));
    byId("import-again").replaceChildren(...again);
    setText(byId("end-import"), ending);
  }

  #end() {
    const hadFocus = byId("import").contains(document.activeElement);
    this.#work?.abort();
    this.#reported = undefined;
    this.chooser.close();
    byId("layers").classList.remove("importing");
    if (hadFocus) byId("choose-files").focus();
  }
}

const chip = (words, onclick, look = "chip") =>
  element("button", { className: `button ${look}`, onclick }, words);
