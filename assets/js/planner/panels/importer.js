// Brings in the files that are dropped or chosen. The plan changes only once that has succeeded.

import { pathIn, Refusal } from "../../calls.js";
import { element, setPressed, setText } from "../../dom.js";
import { layersOf, withLayer, withoutLayer, withRole } from "../../layers.js";
import { AreaChooser } from "./area-chooser.js";
import { listenForDrops, loose } from "./drops.js";
import { scoreForm } from "./score-form.js";

/**
 * @typedef {object} Choice How some files are matched.
 * @property {string} [profile] Whose streets they are matched to; the plan's by default.
 * @property {string} [activity] The only kind of track that counts; all by default.
 * @property {string} [replaced] The layer of an earlier match of the same files.
 * @property {Record<string, number>} [counts] The tracks of each activity, if they are mixed.
 * @property {boolean} [compare] Whether their first track is to be compared, and no layer made.
 * @property {string} [column] The column of their shapes that has scores.
 * @property {number[]} [scale] Its worst value and its best, unless it holds shares.
 */

export class Importer {
  #work;
  #reported; // the layer of tracks whose report is shown

  /** `on` has the listeners `begin()`, `added(operations)`, `compared(trip)`, and `plan(opened)` for a plan file.
   * Its `dropped(files)` returns whether something else has taken them. */
  constructor(context, on) {
    const { part, city, state, history, server, words, scope, signal } = context;
    Object.assign(this, { part, city, history, server, words, on });
    this.chooser = new AreaChooser(context);
    const picker = element("input", { type: "file", multiple: true, hidden: true });
    part("layers").append(picker);
    let compare = false;
    for (const id of ["choose-files", "compare-trip"]) {
      part(id).addEventListener("click", () => {
        compare = id === "compare-trip";
        picker.click();
      });
    }
    picker.addEventListener("change", () => {
      this.bring([...picker.files].map(loose), { compare });
      picker.value = "";
    });
    for (const id of ["end-import", "close-layers"])
      part(id).addEventListener("click", () => this.#end());
    scope.addEventListener(
      "keydown",
      ({ key, target }) => key === "Escape" && !target.closest("dialog") && this.#end(),
      { signal },
    );
    signal.addEventListener("abort", () => this.#work?.abort());
    listenForDrops(context, (files) => on.dropped?.(files) || this.bring(files));
    // A report ends with its layer, as on an undo.
    state.on("request", ({ operations }) => {
      if (this.#reported && !operations.some(({ layer }) => layer === this.#reported)) this.#end();
    });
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
    this.#show({ state: this.words.say("import.sending"), ending: "cancel", share: 0 });
    this.part("end-import").focus();
    try {
      const result = await this.#send(files, choice, work.signal);
      if (result.plan) await this.on.plan(result);
      else if (!result.compared) return this.#take(result, files, choice);
      this.#end();
      if (result.compared) this.on.compared(result.compared);
    } catch (error) {
      if (work.signal.aborted) return;
      const message = this.words.explain(error);
      const again = [
        ...this.#activities(files, choice),
        ...(/ran on none/.test(message) ? this.#rematches(files, choice) : []),
      ];
      this.#show({
        state: message,
        remarks: [this.words.say("import.unchanged")],
        again,
        trouble: true,
      });
    }
  }

  #send(files, { profile, activity, compare, column, scale = [] }, signal) {
    if (!files.length) throw new Refusal({ code: "import.empty" });
    if (files.reduce((sum, { file }) => sum + file.size, 0) > this.city.mostBytes) {
      throw new Refusal({ code: "import.large", values: { most: this.city.mostBytes / 2 ** 20 } });
    }
    const body = new FormData();
    for (const { file, path } of files) body.append("files", file, path);
    const asked = [...Object.entries({ activity, column }), ...scale.map((end) => ["scale", end])];
    const query = compare
      ? "compare"
      : new URLSearchParams(asked.filter(([, v]) => v !== undefined));
    const path = pathIn({ city: this.city.name, profile }, `imports?${query}`);
    const onProgress = (doing, share) =>
      this.#show({ state: `${this.words.tell(doing)}…`, ending: "cancel", share });
    return this.server.call(path, { body, signal, onProgress });
  }

  /** Adds a layer, in the place of `replaced` and of any that holds the very same shapes. */
  #add(title, operations, replaced = undefined, fields = {}) {
    let request = withoutLayer(this.history.request, replaced);
    const twin = layersOf(request).find((each) => haveSameShapes(each.operations, operations));
    if (twin) request = withoutLayer(request, twin.key);
    this.history.change({ ...withLayer(request, title, operations), ...fields });
    this.on.added(operations);
  }

  /** Adds the tracks and reports on them. Areas are offered after that, or at once if alone. */
  #take({ tracks, zones, scores }, files, { profile, activity, replaced, column }) {
    if (scores) return this.#addScores(column, scores);
    if (!tracks) return this.#offer(zones, files);
    const { words } = this;
    const kind = { code: `import.activity.${activity}` };
    const title = activity ? words.say("import.some", { kind, title: tracks.title }) : tracks.title;
    const named = `${title} (${words.say(`import.travelled.${profile}`)})`;
    // Streets that were just travelled are not new either.
    const seeksNew = this.history.request.operations.some((o) => o.times && o.action === "off");
    const operation = seeksNew ? { ...tracks.operation, action: "off" } : tracks.operation;
    this.#add(named, [operation], replaced, { profile });
    const { layer } = this.history.request.operations.find((o) => o.deltas === operation.deltas);
    const choice = { profile, activity, replaced: layer, counts: tracks.activities };
    const again = [
      chip(words.say("import.new-streets"), () => {
        this.#end();
        this.history.change(withRole(this.history.request, layer, "off"));
      }),
      ...this.#activities(files, choice),
      ...this.#rematches(files, choice),
    ];
    if (tracks.isOneTrip && !replaced) again.splice(1, 0, this.#comparison(files, layer));
    if (seeksNew) again.shift();
    if (zones)
      again.push(chip(words.say("import.next"), () => this.#offer(zones, files), "strong"));
    this.#show({ state: tracks.summary, remarks: tracks.remarks, again });
    this.#reported = layer;
  }

  /** Asks for the column of the files' shapes that has scores, and then has them read again. */
  #offerScores(zones, files) {
    const { title, remarks, columns, areas } = zones;
    const again = [scoreForm(this.words, columns, (choice) => this.bring(files, choice))];
    const whole = () => this.#offer({ ...zones, areScored: false }, files);
    if (areas) again.push(chip(this.words.say("scores.as-areas"), whole));
    this.chooser.close();
    const state = this.words.say("scores.ask", { title });
    this.#show({ state, remarks, again, ending: "cancel" });
    again[0].querySelector("select").focus();
  }

  #addScores(column, { operation, remarks }) {
    const title = column.trim().slice(0, 150) || this.words.say("scores.column");
    this.#add(title, [operation]);
    if (!remarks.length) return this.#end();
    this.#show({ state: this.words.say("scores.added", { title }), remarks });
  }

  /** Lets the person choose among the files' areas. A saved painting is added as it is. */
  #offer(zones, files) {
    const { title, remarks, painting, areas, columns, areScored } = zones;
    this.#reported = undefined;
    if (areScored) return this.#offerScores(zones, files);
    if (painting) {
      this.#add(title, painting);
      return this.#show({ state: this.words.say("import.added", { title }), remarks });
    }
    const state = this.words.say(areas.length > 1 ? "areas.tick" : "areas.ask", { title });
    const byDegrees = chip(this.words.say("scores.offer"), () => this.#offerScores(zones, files));
    this.#show({ state, remarks, again: columns.length ? [byDegrees] : [], ending: "cancel" });
    this.chooser.offer(areas, (action, chosen) => {
      const polygons = chosen.flatMap((area) => area.polygons);
      const names = chosen.map((area) => area.name).join(", ");
      this.#end();
      this.#add(names && names.length < 60 ? names : title, [{ action, shape: "areas", polygons }]);
    });
  }

  /** Returns the button that compares a trip. It removes the trip's own layer, which would count. */
  #comparison(files, layer) {
    const { history } = this;
    const added = history.request;
    return chip(this.words.say("compare.this"), () => {
      if (history.request === added) history.undo();
      else history.change(withoutLayer(history.request, layer));
      if (history.request.profile !== added.profile) history.change({ profile: added.profile });
      this.bring(files, { compare: true });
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
      element("p", {}, this.words.say("import.which")),
      option(this.words.say("import.all"), undefined),
      ...counts.map(([kind, count]) =>
        option(`${this.words.say(`import.activity.${kind}`)} (${count})`, kind),
      ),
    ];
  }

  /** Returns the buttons that match the same files for another profile. */
  #rematches(files, choice) {
    const matched = choice.profile;
    const others = this.city.profiles.filter((profile) => profile !== matched);
    const say = (key, profile) =>
      this.words.say(key, { travel: { code: `import.travelled.${profile}` } });
    return [
      element("p", {}, say("import.matched", matched)),
      ...others.map((each) =>
        chip(say("import.match", each), () => this.bring(files, { ...choice, profile: each })),
      ),
    ];
  }

  #show({ state, remarks = [], again = [], share, ending = "done", trouble = false }) {
    this.part("layers").classList.add("importing");
    setText(this.part("import-state"), state);
    this.part("import-state").classList.toggle("trouble", trouble);
    this.part("import-state").ariaBusy = share !== undefined;
    this.part("import-progress").hidden = share === undefined;
    this.part("import-progress").value = share ?? 0;
    this.part("import-remarks").replaceChildren(...remarks.map((each) => element("li", {}, each)));
    this.part("import-again").replaceChildren(...again);
    setText(this.part("end-import"), this.words.say(`button.${ending}`));
  }

  #end() {
    const hadFocus = this.part("import").matches(":focus-within");
    this.#work?.abort();
    this.#reported = undefined;
    this.chooser.close();
    this.part("layers").classList.remove("importing");
    if (hadFocus) this.part("choose-files").focus();
  }
}

function haveSameShapes(some, others) {
  const shapesOf = (operations) =>
    JSON.stringify(operations.map((each) => [each.deltas, each.times, each.polygons, each.shares]));
  return some.length === others.length && shapesOf(some) === shapesOf(others);
}

const chip = (words, onclick, look = "chip") =>
  element("button", { className: `button ${look}`, onclick }, words);
