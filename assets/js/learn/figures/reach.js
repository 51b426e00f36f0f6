// @ts-check
// The least U to every node, of which a slider shows those up to a limit.

import { byId, clamp, setText } from "../../dom.js";
import { onArrows } from "../keys.js";
import { Player } from "../player.js";
import { number } from "../svg.js";
import { Workbench } from "../workbench.js";

/** @param {any} page As wellworn/learn/layout.py gives it, with its services. */
export function start(page) {
  /** @type {any} */
  const bench = new Workbench(page, () => show());
  let level = Number(bench.linkedView.level) || 0;
  /** @param {number} value */
  function setLevel(value) {
    level = value;
    bench.remember({ level });
    show();
  }
  const player = new Player("U that you accept", setLevel, () => ({ every: 900, by: 1 }));
  onArrows(
    (/** @type {number} */ move) => player.moveTo(level + move),
    () => player.isAtEnd,
  );

  function show() {
    if (!bench.data) return;
    /** @type {{least: Record<string, number>, zones: string[][]}} */
    const { least, zones } = bench.data;
    const levels = [...new Set(Object.values(least))].sort((a, b) => a - b);
    level = clamp(Math.round(level), 0, levels.length - 1);
    const limit = levels[level];
    const names = Object.keys(bench.graph.places);
    const within = names.filter((name) => least[name] <= limit);
    const joining = names.filter((name) => least[name] === limit).sort();
    const noteOf = (/** @type {string} */ name) => [
      [{ words: number(least[name]), kind: joining.includes(name) ? "queued" : "count" }],
    ];
    const told = `With U = ${number(limit)}, ${within.length} of ${names.length} nodes are in reach. New: ${joining.join(", ")}.`;
    bench.view.show({
      ...bench.graph,
      ends: { source: bench.ends.source },
      zones: zones.filter(([first]) => within.includes(first)),
      kinds: Object.fromEntries(within.map((name) => [name, "zone-node"])),
      notes: Object.fromEntries(within.map((name) => [name, noteOf(name)])),
      description: told,
    });
    player.show(level, number(limit), { max: levels.length - 1 });
    setText(byId("figure-note"), told);
  }
}
