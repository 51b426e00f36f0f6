// Lets a student change a workbench's graph by pointing at a street, its time, or an end.

import { byId, element } from "../dom.js";
import { number, placeOf } from "./svg.js";

const SLOP = 10; // pixels that a pointer may move within a click

export function editByPointer(bench) {
  const { root, holder } = bench.view;
  root.classList.add("editable");

  // Fingers brush the graph while they scroll, so they change it only once that is switched on.
  const touchSwitch = byId("edit-by-touch");
  const isTouchAllowed = () => touchSwitch.ariaChecked === "true";
  touchSwitch.addEventListener("click", () => {
    touchSwitch.ariaChecked = !isTouchAllowed();
  });
  const mayEdit = (pointerType) =>
    !root.classList.contains("frozen") && (pointerType !== "touch" || isTouchAllowed());

  function askForTime(index, [x, y]) {
    const { u, v, time } = bench.graph.edges[index];
    const field = element("input", {
      type: "number",
      min: 0,
      max: 9999,
      step: "any",
      className: "time-field",
    });
    Object.assign(field, { value: number(time), ariaLabel: `Time from ${u} to ${v}` });
    Object.assign(field.style, { left: `${x}px`, top: `${y}px` });
    field.onchange = () => {
      if (field.value && field.reportValidity())
        bench.changeEdge(index, () => ({ time: 1000 * field.valueAsNumber }));
    };
    field.onkeydown = ({ key }) => {
      if (key === "Escape") field.onchange = null;
      if (key === "Escape" || (key === "Enter" && field.checkValidity())) field.blur();
    };
    field.onblur = () => field.remove();
    holder.append(field);
    field.focus();
    field.select();
  }

  // A reply may redraw the graph while the button is down, and then the browser sends no click.
  let press;
  root.addEventListener("pointerdown", (event) => {
    const { edge, weight } = event.target.closest("[data-edge], [data-weight]")?.dataset ?? {};
    const isEdit = event.button === 0 && mayEdit(event.pointerType);
    press = isEdit ? { edge, weight, place: placeOf(event, root) } : undefined;
  });
  root.addEventListener("pointerup", (event) => {
    if (!press?.edge) return;
    const [[x, y], [u, v]] = [press.place, placeOf(event, root)];
    if (Math.hypot(u - x, v - y) < SLOP)
      bench.changeEdge(press.edge, ({ preferred }) => ({ preferred: !preferred }));
    press = undefined;
  });
  root.addEventListener("click", () => press?.weight && askForTime(press.weight, press.place));

  const endAt = ({ target }) => {
    const { end, node } = target.closest("[data-end], [data-node]")?.dataset ?? {};
    return end ?? Object.keys(bench.ends).find((each) => bench.ends[each] === node);
  };
  // Browsers ignore `touch-action` on the parts of an SVG, and would scroll the page.
  root.addEventListener(
    "touchstart",
    (event) => mayEdit("touch") && endAt(event) && event.preventDefault(),
    {
      passive: false,
    },
  );
  root.addEventListener("pointerdown", (event) => {
    const end = endAt(event);
    if (!end || !mayEdit(event.pointerType)) return;
    const ghost = element("span", { className: "ghost" }, end === "source" ? "start" : "end");
    root.setPointerCapture(event.pointerId);
    root.onpointermove = (move) => {
      const [x, y] = placeOf(move, root);
      Object.assign(ghost.style, { left: `${x}px`, top: `${y}px` });
      holder.append(ghost);
    };
    root.onpointerup = root.onpointercancel = (last) => {
      root.onpointermove = root.onpointerup = root.onpointercancel = null;
      ghost.remove();
      const node = last.type === "pointerup" && bench.view.nodeNear(placeOf(last, root));
      if (node && node !== bench.ends[end]) bench.change({ [end]: node });
    };
  });
}
