// The undo history of one document in the text area. The browser's own is shared by all that a page has shown.

/** @typedef {import("./editor-text.js").Change} Change */
/** @typedef {{from: number, removed: string, inserted: string}} Step */

/** Keystrokes that are closer than this, in milliseconds, are undone together. */
const PAUSE = 500;

export class History {
  /** @type {Step[]} */
  #done = [];
  /** @type {Step[]} */
  #undone = [];
  #typedAt = -Infinity;

  /** @param {string} old the text before the change @param {Change} change @param {boolean} isTyped */
  record(old, { from, to, insert }, isTyped) {
    const [last, removed, now] = [this.#done.at(-1), old.slice(from, to), performance.now()];
    const goesOn = last && isTyped && now - this.#typedAt < PAUSE && to === last.from + last.inserted.length;
    if (goesOn && from >= last.from) last.inserted = last.inserted.slice(0, from - last.from) + insert;
    else this.#done.push({ from, removed, inserted: insert });
    this.#undone = [];
    this.#typedAt = isTyped ? now : -Infinity;
  }

  /** @returns {?Change} */
  undo() {
    return this.#reverse(this.#done, this.#undone);
  }

  /** @returns {?Change} */
  redo() {
    return this.#reverse(this.#undone, this.#done);
  }

  /** @param {Step[]} source @param {Step[]} target @returns {?Change} */
  #reverse(source, target) {
    const step = source.pop();
    if (!step) return null;
    const { from, removed, inserted } = step;
    target.push({ from, removed: inserted, inserted: removed });
    this.#typedAt = -Infinity;
    return { from, to: from + inserted.length, insert: removed };
  }
}
