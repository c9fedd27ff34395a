// The draft that one tab has open.

import { isOwn } from "./drafts.js";
import { lastPart, reach } from "./names.js";
import { fingerprint } from "./store.js";

/** @typedef {import("./drafts.js").Draft} Draft */

export class Desk {
  /** The text that each draft had when it was last open here. @type {Map<string, string>} */
  #seen = new Map();
  /**
   * For each draft, the last text that came from outside the editor, and the fingerprints of those that such texts
   * replaced. An undo that goes back to one of them would take another tab's work away.
   * @type {Map<string, {draft: Draft, replaced: Set<string>}>}
   */
  #arrivals = new Map();

  /** @param {import("./drafts.js").Drafts} drafts @param {Draft} draft */
  constructor(drafts, draft) {
    this.drafts = drafts;
    this.draft = draft;
    this.open(draft);
  }

  /** @param {Draft} draft */
  open(draft) {
    const seen = this.#seen.get(draft.id) ?? draft.text;
    if (seen !== draft.text) {
      const replaced = this.#arrivals.get(draft.id)?.replaced ?? new Set();
      this.#arrivals.set(draft.id, { draft, replaced: replaced.add(fingerprint(seen)) });
    }
    this.#take(draft);
  }

  /** @param {string} text */
  edit(text) {
    const arrival = this.#arrivals.get(this.draft.id);
    if (text !== arrival?.draft.text && arrival?.replaced.has(fingerprint(text))) this.drafts.setAside(arrival.draft);
    this.#take(this.drafts.edit(this.draft, text));
  }

  /** Catches up with the store, and goes to the first draft if this one has been deleted. It writes nothing. */
  follow() {
    this.open(this.drafts.follow(this.draft) ?? this.drafts.all[0]);
  }

  /** The name and the files that go with each question. @returns {{name: string, files: Record<string, string>}} */
  get request() {
    const { name, starter } = this.draft;
    const files = Object.fromEntries([...this.#reach(this.draft)].map(([path, { text }]) => [path, text]));
    return { name, files, ...starter?.request };
  }

  /** The files that the open draft names, directly or not. @returns {import("./names.js").TextFile[]} */
  get named() {
    const files = Object.entries(this.request.files).map(([path, text]) => ({ name: lastPart(path), text }));
    return [...new Set(reach(this.draft, files).values())];
  }

  /** The open draft, those that it names, and the others that name any of these. @returns {Draft[]} */
  get related() {
    const used = [this.draft, ...this.#reach(this.draft).values()].map(({ id }) => id);
    const all = this.drafts.all;
    const usesOne = (/** @type {Draft} */ draft) =>
      [...this.#reach(draft, all).values()].some(({ id }) => used.includes(id));
    return all.filter((draft) => used.includes(draft.id) || usesOne(draft));
  }

  /** @param {Draft} draft @returns {Map<string, Draft>} */
  #reach(draft, all = this.drafts.all) {
    return reach(draft, draft.starter?.request ? [] : all.filter(isOwn));
  }

  /** @param {Draft} draft */
  #take(draft) {
    this.draft = draft;
    this.#seen.set(draft.id, draft.text);
  }
}
