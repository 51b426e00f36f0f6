// Changes a workbench's graph by pointing at it: a street, its time, or an end.

import { element } from "../dom.js";
import { number, placeOf } from "./svg.js";

export function editByPointer(bench) {
  const { root, holder } = bench.view;
  root.classList.add("editable");

  function changeEdge(index, fields) {
    const { edges } = bench.graph;
    if (edges[index]) bench.changeEdges(edges.with(index, { ...edges[index], ...fields }));
  }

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
        changeEdge(index, { time: 1000 * field.valueAsNumber });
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

  root.addEventListener("click", (event) => {
    const { edge, weight } = event.target.closest("[data-edge], [data-weight]")?.dataset ?? {};
    if (root.classList.contains("frozen")) return;
    if (weight) askForTime(weight, placeOf(event, root));
    else if (edge) changeEdge(edge, { preferred: !bench.graph.edges[edge].preferred });
  });

  const endAt = ({ target }) => {
    const { end, node } = target.closest("[data-end], [data-node]")?.dataset ?? {};
    return end ?? Object.keys(bench.ends).find((each) => bench.ends[each] === node);
  };
  // Browsers ignore `touch-action` on the parts of an SVG, and would scroll the page.
  root.addEventListener("touchstart", (event) => endAt(event) && event.preventDefault(), {
    passive: false,
  });
  root.addEventListener("pointerdown", (event) => {
    const end = endAt(event);
    if (!end || root.classList.contains("frozen")) return;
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
