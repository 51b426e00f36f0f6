// @ts-check
// Gives access to the routes on the screen, whether they are the three of a front or loops.

/** @import { Loops } from "./panels/loops.js" */
/** @import { Results } from "./results.js" */
/** @import { PlannerState } from "./state.js" */

export class ShownRoutes {
  /** @type {Loops | undefined} */
  loops;
  /** @type {(() => void)[]} Each is told when another card is chosen. */
  onChoice = [];
  #state;
  #results;

  /**
   * @param {PlannerState} state
   * @param {Results} results
   */
  constructor(state, results) {
    this.#state = state;
    this.#results = results;
    results.onChoice = () => this.tellChoice();
  }

  tellChoice() {
    for (const listener of this.onChoice) listener();
  }

  /** The one whose details are shown, and which is followed and saved first. */
  get chosen() {
    return this.offered().at(0);
  }

  /** @returns {{kind: string, route: any, look: any}[]} */
  offered() {
    return this.#source.offered();
  }

  /** @type {(path: string, route: any, signal: AbortSignal) => Promise<any>} Calls about one. */
  ask(path, route, signal) {
    return this.#source.ask(path, route, signal);
  }

  get #source() {
    return (this.#state.answer.loops && this.loops) || this.#results;
  }
}
