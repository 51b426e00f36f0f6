// Brings in the files that are dropped or chosen. The plan changes only once that has succeeded.

import { callWithProgress, pathIn } from "../calls.js";
import { byId, element, setText } from "../dom.js";
import { layerOf, withLayer, withoutLayer } from "../layers.js";
import { AreaChooser } from "./area-chooser.js";

const TRAVELLED = { drive: "driving", bike: "cycling", walk: "walking" };

export class Importer {
  #work;

  /** `on` has `begin()`, `added(operations)`, and `plan(opened)` for a plan file. */
  constructor(map, city, history, on) {
    Object.assign(this, { city, history, on });
    this.chooser = new AreaChooser(map);
    const picker = element("input", { type: "file", multiple: true, hidden: true, id: "picker" });
    byId("layers").append(picker);
    byId("choose-files").addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      this.bring([...picker.files]);
      picker.value = "";
    });
    byId("end-import").addEventListener("click", () => this.#end());
    listenForDrops((files) => this.bring(files));
  }

  /** `replaced` is the layer of an earlier match of the same files. */
  async bring(files, profile = this.history.request.profile, replaced = undefined) {
    if (!files.length) return;
    this.#end();
    const work = new AbortController();
    this.#work = work;
    this.on.begin();
    this.#show({ state: "Sending…", ending: "Cancel", share: 0 });
    try {
      const result = await this.#send(files, profile, work.signal);
      if (result.plan) await this.on.plan(result);
      if (result.plan) this.#end();
      else this.#take(result, files, profile, replaced);
    } catch ({ message }) {
      if (work.signal.aborted) return;
      const again = /ran on none/.test(message) ? this.#rematches(files, profile, replaced) : [];
      this.#show({ state: message, remarks: ["Your plan is as it was."], again, trouble: true });
    }
  }

  #send(files, profile, signal) {
    if (files.reduce((sum, file) => sum + file.size, 0) > this.city.mostBytes) {
      const limit = `An import may be ${this.city.mostBytes / 2 ** 20} MB at most.`;
      throw new Error(`${limit} From an export, zip just the folder of activities.`);
    }
    const body = new FormData();
    for (const file of files) body.append("files", file);
    const path = pathIn({ city: this.city.name, profile }, "imports");
    return callWithProgress(path, { body, signal }, (doing, share) =>
      this.#show({ state: `${doing}…`, ending: "Cancel", share }),
    );
  }

  #take({ title, remarks, tracks, painting, areas }, files, profile, replaced) {
    const { history } = this;
    const add = (name, operations, fields) => {
      history.change({
        ...withLayer(withoutLayer(history.request, replaced), name, operations),
        ...fields,
      });
      this.on.added(operations);
    };
    let again = [];
    if (tracks) {
      add(title, [tracks.operation], { profile });
      again = this.#rematches(files, profile, layerOf(history.request.operations.at(-1)));
    }
    if (painting) add(title, painting);
    if (painting && !remarks.length) return this.#end();
    const state = tracks?.summary ?? (areas?.length > 1 ? "Tick the areas you like." : title);
    this.#show({ state, remarks, again, ending: areas && !tracks ? "Cancel" : "Done" });
    if (!areas) return;
    this.chooser.offer(areas, (action, chosen) => {
      const polygons = chosen.flatMap((area) => area.polygons);
      const names = chosen.map((area) => area.name).join(", ");
      add(names && names.length < 60 ? names : title, [{ action, shape: "areas", polygons }]);
      this.#end();
    });
  }

  #rematches(files, matched, layer) {
    const others = this.city.profiles.filter((profile) => profile !== matched);
    const buttons = others.map((profile) => {
      const onclick = () => this.bring(files, profile, layer);
      return element(
        "button",
        { className: "button chip", onclick },
        `Match for ${TRAVELLED[profile]}`,
      );
    });
    return [element("p", {}, `These were the streets for ${TRAVELLED[matched]}.`), ...buttons];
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
    this.chooser.close();
    byId("layers").classList.remove("importing");
    if (hadFocus) byId("choose-files").focus();
  }
}

function listenForDrops(onFiles) {
  const cue = (shown) => byId("explore").classList.toggle("dropping", shown);
  // The dialog for cities has a file field of its own.
  const isOurs = (event) =>
    event.dataTransfer.types.includes("Files") && event.target.type !== "file";
  addEventListener("dragover", (event) => {
    if (isOurs(event)) event.preventDefault();
    cue(isOurs(event));
  });
  addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || cue(false));
  addEventListener("drop", (event) => {
    cue(false);
    if (!isOurs(event)) return;
    event.preventDefault();
    document.querySelector("dialog[open]")?.close();
    onFiles([...event.dataTransfer.files]);
  });
}
