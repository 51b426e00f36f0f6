// @ts-check
// Finds what to call a trip's ends and stops. A plan stores no names, since the map knows them.

/** @import { Server } from "../calls.js" */
/** @import { Place } from "./request.js" */

export class PlaceNames {
  /** @type {Map<string, string>} */
  #names = new Map();
  #server;
  #path;

  /**
   * @param {Server} server
   * @param {string} city
   */
  constructor(server, city) {
    this.#server = server;
    this.#path = `cities/${encodeURIComponent(city)}/names`;
  }

  /** @param {Place} place */
  get(place) {
    return this.#names.get(`${place}`);
  }

  /**
   * @param {Place} place
   * @param {string} name
   */
  set(place, name) {
    this.#names.set(`${place}`, name);
  }

  /**
   * Asks for the names that are not known yet. A place that gets none goes by its coordinates.
   * @param {Place[]} places Those of one trip.
   * @param {AbortSignal} signal
   */
  async load(places, signal) {
    const body = places.filter((place) => !this.get(place));
    if (!body.length) return;
    const found = await this.#server.call(this.#path, { body, signal }).catch(() => []);
    signal.throwIfAborted();
    for (const [i, [lon, lat]] of body.entries()) {
      this.set(body[i], found[i] || `${lat.toFixed(5)}, ${lon.toFixed(5)}`);
    }
  }
}
