// Lets a person tick some of a file's areas, in a list or on the map.

import { element, setText } from "../../dom.js";
import { WASH } from "../../map/paint-layer.js";
import { showBounds } from "../view.js";

const OUTLINE = {
  color: "#17705a",
  weight: 1.5,
  fillColor: WASH.colour,
  className: "offered-area",
};
const FILTERED_FROM = 12; // areas

export class AreaChooser {
  constructor({ map, part, words }) {
    Object.assign(this, { map, part, words });
    this.shapes = L.featureGroup().addTo(map);
  }

  /** Shows some areas to tick. `onChosen` is given a role's action and the ticked areas. */
  offer(areas, onChosen) {
    const { part, words } = this;
    const rows = areas.map((area) => this.#row(area, areas.length === 1, () => update()));
    const ticked = () => rows.filter(({ box }) => box.checked).map(({ area }) => area);
    const listed = () => rows.filter(({ item }) => !item.hidden);
    const all = element("input", { type: "checkbox" });
    const allName = element("span");
    const filter = element("input", { type: "text", hidden: areas.length < FILTERED_FROM });
    filter.placeholder = filter.ariaLabel = words.say("areas.find");

    function update() {
      for (const { box, shape } of rows) shape.setStyle({ fillOpacity: box.checked ? 0.4 : 0.03 });
      all.checked = listed().every(({ box }) => box.checked);
      const count = rows.length > 1 ? ticked().length : 0;
      setText(part("prefer-areas"), words.say(count ? "areas.prefer-some" : "role.add", { count }));
      setText(allName, words.say("areas.all", { count: listed().length }));
      for (const id of ["prefer-areas", "off-areas", "avoid-areas"])
        part(id).disabled = !ticked().length;
    }
    all.onchange = () => {
      for (const { box } of listed()) box.checked = all.checked;
      update();
    };
    filter.oninput = () => {
      const wanted = plain(filter.value.trim());
      for (const { item, area } of rows) item.hidden = !plain(area.name).includes(wanted);
      update();
    };
    part("prefer-areas").onclick = () => onChosen("add", ticked());
    part("off-areas").onclick = () => onChosen("off", ticked());
    part("avoid-areas").onclick = () => onChosen("avoid", ticked());

    const heading = element("div", {}, element("label", {}, all, allName), filter);
    const list = element("ul", {}, ...rows.map(({ item }) => item));
    part("area-choices").replaceChildren(...(areas.length > 1 ? [heading, list] : []));
    part("import").classList.add("choosing");
    update();
    this.viewBefore = [this.map.getCenter(), this.map.getZoom()];
    showBounds(this.map, this.shapes.getBounds());
  }

  close() {
    if (this.viewBefore) this.map.setView(...this.viewBefore, { animate: false });
    this.viewBefore = undefined;
    this.shapes.clearLayers();
    this.part("area-choices").replaceChildren();
    this.part("import").classList.remove("choosing");
  }

  #row(area, checked, onchange) {
    const name = area.name || this.words.say("areas.nameless");
    const box = element("input", { type: "checkbox", checked, onchange });
    const item = element("li", {}, element("label", {}, box, name));
    const shape = L.polygon(L.GeoJSON.coordsToLatLngs(area.polygons, 2), {
      ...OUTLINE,
      bubblingMouseEvents: false,
    });
    shape.bindTooltip(element("span", {}, name), { sticky: true }).addTo(this.shapes);
    shape.on("click", () => {
      box.click();
      item.scrollIntoView({ block: "nearest" });
    });
    item.onpointerenter = box.onfocus = () => shape.setStyle({ weight: 4 });
    item.onpointerleave = box.onblur = () => shape.setStyle({ weight: OUTLINE.weight });
    return { area, box, item, shape };
  }
}

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
