// @ts-check
// Fetches the highlighted streets tile by tile, for a painting that has too many to send at once.

/** @import { Coords } from "leaflet" */

import { pathOf } from "./canvas-tiles.js";
import { DARKEST } from "./shades.js";

/**
 * @typedef {{streets: number[], lines: number[][], shades?: number[], paths?: Path2D[]}} LitTile
 * @typedef {(path: string, signal: AbortSignal) => Promise<LitTile>} Call Asks about the painting.
 */

const KEPT_TILES = 60;

export class LitTiles {
  /** @type {Map<string, {loading: Promise<unknown>, tile?: LitTile}>} */
  #tiles = new Map();
  /** @type {Set<number>} Streets that have changed since, and are drawn from elsewhere. */
  #replaced = new Set();
  #life = new AbortController();

  /** @param {Call} call */
  constructor(call) {
    this.call = call;
  }

  /** @param {Coords} coords */
  load({ z, x, y }) {
    const key = `${z}/${x}/${y}`;
    /** @type {{loading: Promise<unknown>, tile?: LitTile}} */
    const entry = this.#tiles.get(key) ?? {
      loading: this.call(`lit/${key}`, this.#life.signal).then(
        (tile) => Object.assign(entry, { tile }),
        () => this.#tiles.delete(key),
      ),
    };
    this.#tiles.delete(key); // so that it is the newest
    this.#tiles.set(key, entry);
    for (const old of [...this.#tiles.keys()].slice(0, -KEPT_TILES)) this.#tiles.delete(old);
    return entry.loading;
  }

  /**
   * Returns a loaded tile's path in a shade. Without scores, all lines have the darkest.
   * @param {Coords} coords
   * @param {number} shade
   */
  pathAt({ z, x, y }, shade) {
    const tile = this.#tiles.get(`${z}/${x}/${y}`)?.tile;
    if (!tile) return undefined;
    /** @type {(line: number[], i: number) => boolean} */
    const isDrawn = (_, i) =>
      (tile.shades?.[i] ?? DARKEST) === shade && !this.#replaced.has(tile.streets[i]);
    tile.paths ??= [];
    tile.paths[shade] ??= pathOf(tile.lines.filter(isDrawn));
    return tile.paths[shade];
  }

  /**
   * Leaves some streets out from now on. Returns a test of whether that changes a tile.
   * @param {number[]} streets
   * @returns {(coords: Coords) => boolean}
   */
  replace(streets) {
    const added = new Set(streets.filter((street) => !this.#replaced.has(street)));
    for (const street of added) this.#replaced.add(street);
    const changed = new Set();
    for (const [key, { tile }] of this.#tiles) {
      if (!tile?.streets.some((street) => added.has(street))) continue;
      tile.paths = undefined;
      changed.add(key);
    }
    return ({ z, x, y }) => changed.has(`${z}/${x}/${y}`);
  }

  drop() {
    this.#life.abort();
  }
}
