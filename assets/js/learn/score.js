// @ts-check
// Keeps the quiz's score. Only the first guess at a question counts.

export class Score {
  /** @type {Map<string, boolean>} */
  #firstGuesses = new Map();

  /**
   * Counts a guess, and returns the verdict on it.
   * @param {string} question What tells this question from all others.
   * @param {{isRight: boolean, isTie?: boolean, whyNot?: string}} guess
   */
  judge(question, { isRight, isTie, whyNot }) {
    const isRepeat = this.#firstGuesses.has(question);
    if (!isRepeat) this.#firstGuesses.set(question, isRight);
    const right = [...this.#firstGuesses.values()].filter(Boolean).length;
    const tally = `(${isRepeat ? "still " : ""}${right} of ${this.#firstGuesses.size})`;
    if (isRight) return `✓ Right${isTie ? ", by a tie" : ""} ${tally}.`;
    return `✗ Not quite ${tally}. ${whyNot ?? ""}`.trim();
  }
}
