// @ts-check
// Shows the least U to every node, as far as the U that the student accepts.

import { byId, clamp, setText } from "../../dom.js";
import { onArrows } from "../keys.js";
import { Player } from "../player.js";
import { number } from "../svg.js";
import { Workbench } from "../workbench.js";

/** @param {any} page As wellworn/learn/layout.py gives it, with its services. */
export function start(page) {
  /** @type {any} */
  const bench = new Workbench(page, takeData);
  let accepted = 0;
  let levels = [0]; // The slider stops at each U at which a node comes into reach.

  /** @param {number} level An index into the levels. */
  function accept(level) {
    accepted = levels[level];
    bench.remember({ u: number(accepted) });
    show();
  }
  const player = new Player("U that you accept", accept, () => ({ every: 900, by: 1 }));
  onArrows(
    (/** @type {number} */ move) => player.moveTo(player.value + move),
    () => player.isAtEnd,
  );

  /** @param {boolean} isFirst */
  function takeData(isFirst) {
    /** @param {number[]} values */
    const inOrder = (values) => [...new Set(values)].sort((a, b) => a - b);
    levels = inOrder(Object.values(bench.data.least));
    if (isFirst) {
      // A link gives U itself, or else the number of its level.
      const { u, level } = bench.linkedView;
      const atLevel = levels[clamp(Math.round(Number(level)) || 0, 0, levels.length - 1)];
      accepted = Number(u) >= 0 ? Math.round(1000 * u) : atLevel;
    }
    // The accepted U stays when the graph changes, even if no node joins at it any longer.
    levels = inOrder([...levels, accepted]);
    if (!isFirst) bench.remember({ u: number(accepted) });
    show();
  }

  function show() {
    if (!bench.data) return;
    /** @type {{least: Record<string, number>, zones: string[][]}} */
    const { least, zones } = bench.data;
    const names = Object.keys(bench.graph.places);
    const within = names.filter((name) => least[name] <= accepted);
    const joining = names.filter((name) => least[name] === accepted).sort();
    const noteOf = (/** @type {string} */ name) => [
      [{ words: `U = ${number(least[name])}`, kind: joining.includes(name) ? "queued" : "count" }],
    ];
    const count = `${within.length} of ${names.length} nodes ${within.length > 1 ? "are" : "is"}`;
    const news = joining.length ? ` New: ${joining.join(", ")}.` : "";
    const sentence = `With U = ${number(accepted)}, ${count} in reach.${news}`;
    bench.view.show({
      ...bench.graph,
      ends: bench.ends,
      zones: zones.filter(([first]) => within.includes(first)),
      kinds: Object.fromEntries(within.map((name) => [name, "zone-node"])),
      notes: Object.fromEntries(within.map((name) => [name, noteOf(name)])),
      description: sentence,
    });
    player.show(levels.indexOf(accepted), number(accepted), { max: levels.length - 1 });
    setText(byId("figure-note"), sentence);
  }
}
