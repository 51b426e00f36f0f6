// Shows zones collapsing into the compressed network, beside the hypergraph.

import { byId, clamp, setText } from "../../dom.js";
import { GraphView } from "../graph-view.js";
import { onArrows } from "../keys.js";
import { Player, reducedMotion } from "../player.js";
import { between, number } from "../svg.js";
import { Workbench } from "../workbench.js";

export function start(page) {
  const bench = new Workbench(page, () => show());
  const hypergraph = new GraphView(byId("hypergraph"));
  let percent = clamp(Number(bench.linkedView.collapsed) || 0, 0, 100);
  const player = new Player(
    "Collapse the zones",
    (value) => {
      percent = value;
      bench.remember({ collapsed: percent });
      show();
    },
    () => (reducedMotion.matches ? { every: 400, by: 100 } : { every: 20, by: 1 }),
  );
  onArrows(
    (move) => player.moveTo(percent + 25 * move),
    () => percent === 100,
  );

  function show() {
    if (!bench.data) return;
    const { zones, mpup, compressed, hyper } = bench.data;
    const { places: frame, edges } = bench.graph;
    const zoneOf = (name) => Object.keys(zones).find((zone) => zones[zone].includes(name));
    const middleOf = (names) =>
      [0, 1].map((i) => names.reduce((sum, name) => sum + frame[name][i], 0) / names.length);
    const middles = Object.fromEntries(
      Object.entries(zones).map(([zone, names]) => [zone, middleOf(names)]),
    );
    const kinds = Object.fromEntries(Object.keys(zones).map((zone) => [zone, "zone-node"]));
    const ends = Object.fromEntries(
      Object.entries(bench.ends).map(([end, name]) => [end, zoneOf(name) ?? name]),
    );
    const sceneOf = ({ edges, path }, title) => {
      const names = [...edges.flatMap(({ u, v }) => [u, v]), ...path];
      const places = Object.fromEntries(names.map((name) => [name, middles[name] ?? frame[name]]));
      return {
        frame,
        places,
        edges,
        path,
        kinds,
        ends,
        description: `${title}, with the path ${path.join(" ")}`,
      };
    };

    const share = percent / 100;
    const moved = ([name, place]) => [
      name,
      zoneOf(name) ? between(place, middles[zoneOf(name)], share) : place,
    ];
    const isInner = ({ u, v }) => zoneOf(u) && zoneOf(u) === zoneOf(v);
    const collapsing = {
      frame,
      zones,
      ends: bench.ends,
      path: mpup.nodes,
      places: Object.fromEntries(Object.entries(frame).map(moved)),
      edges: edges.map((edge) => ({ ...edge, kind: isInner(edge) && share > 0.3 ? "inner" : "" })),
      description: `The graph, with its zones and the MPUP ${mpup.nodes.join(" ")}`,
    };
    bench.view.root.classList.toggle("frozen", percent === 100);
    bench.view.show(percent === 100 ? sceneOf(compressed, "The compressed network") : collapsing);
    hypergraph.show(sceneOf(hyper, "The hypergraph"));
    setText(
      byId("graph").previousSibling.firstChild,
      percent === 100 ? "The compressed network" : "The network",
    );
    player.show(percent, `${percent}%`, { max: 100 });

    const listed = Object.entries(zones).map(
      ([zone, names]) => `${zone} = {${names.toSorted().join(", ")}}`,
    );
    const before = `${listed.length ? `Zones: ${listed.join(", ")}` : "There is no zone"}. The MPUP is ${mpup.nodes.join(" ")}, with U = ${number(mpup.unpreferred)}.`;
    const after = `The shortest path is ${compressed.path.join(" ")}, of length ${number(mpup.unpreferred)}. Unfolded, it is the MPUP: ${mpup.nodes.join(" ")}.`;
    setText(byId("figure-note"), percent === 100 ? after : before);
  }
}
