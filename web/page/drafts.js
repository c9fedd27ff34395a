// The user's drafts, and what can be done to them. Only `erase` ever destroys a text.

import { difference } from "./editor-text.js";
import { freeName, rewriteNames } from "./names.js";
import { fingerprint, freshId } from "./store.js";

/** @typedef {import("./store.js").Revision} Revision */
/** @typedef {import("./names.js").TextFile} TextFile */
/**
 * A text that the page comes with: an example, an assignment's starter, or the file given to `hence serve`.
 * If it has a `request`, that goes into each question about it, and the user's drafts cannot stand in for its files.
 * @typedef {{id: string, name: string, title: string, text: string, request?: {files: Record<string, string>}}} Starter
 */
/**
 * A draft as it was at one moment. A change is made to the moment that the user saw, so it replaces nothing newer.
 * @typedef {object} Draft
 * @property {string} id
 * @property {string} name
 * @property {string} text
 * @property {string[]} revisions the ids of those that hold this text: none for a starter that nobody has edited
 * @property {number} time
 * @property {Starter} [starter]
 * @property {string} [base] see `Content`
 * @property {string} [from] see `Content`
 * @property {string} [rivalOf] the draft of which this is another text, written at the same time in another tab
 */

/** An edit that takes away this many characters, and a tenth of the text, first sets a copy aside. */
const LARGE_CUT = 200;

export class Drafts {
  #store;
  #starters;

  /** @param {import("./store.js").Store} store @param {Starter[]} starters */
  constructor(store, starters) {
    this.#store = store;
    this.#starters = starters;
  }

  /** The starters in their order, and then the others, newest first. @returns {Draft[]} */
  get all() {
    /** @type {Draft[]} */
    const drafts = this.#starters.map((starter) => ({ ...starter, starter, revisions: [], time: 0 }));
    for (const revision of this.#store.latest()) {
      if (revision.from === undefined) addRevision(drafts, revision);
    }
    for (const rival of drafts.filter(({ rivalOf }) => rivalOf)) {
      rival.name = freeName(rival.name, drafts.map(({ name }) => name));
    }
    return drafts;
  }

  /** What has been deleted or set aside, newest first. @returns {Draft[]} */
  get deleted() {
    return this.#store.latest().flatMap((revision) => (revision.from === undefined ? [] : draftOf(revision)));
  }

  /** Those that would be lost with this tab. @returns {Draft[]} */
  get unsaved() {
    return [...this.all, ...this.deleted].filter(({ revisions }) => revisions.some((id) => this.#store.isUnsaved(id)));
  }

  /** @param {?string} id @returns {Draft | undefined} */
  find(id) {
    return this.all.find((draft) => draft.id === id);
  }

  /**
   * What other tabs have made of a draft, unless they deleted it. If it has vanished from the store without a trace,
   * it is held in memory. Nothing is written.
   * @param {Draft} draft @returns {Draft | undefined}
   */
  follow({ id, name, text, base, time, revisions }) {
    this.#store.refresh();
    const found = this.find(id) ?? this.all.find((draft) => draft.revisions.some((own) => revisions.includes(own)));
    if (revisions.length === 0 || found?.revisions.length) return found;
    if (this.deleted.some((own) => own.from === id && (own.time > time || own.text === text))) return found;
    this.#store.hold({ draft: id, name, text, base }, []);
    return this.find(id);
  }

  /** @param {string} name is changed if it is taken @param {string} text @returns {Draft} */
  create(name, text) {
    return this.#save({ id: freshId(), name: this.#freeName(name), text, revisions: [], time: 0 });
  }

  /** @param {Draft} draft @param {string} text @returns {Draft} */
  edit(draft, text) {
    if (text === draft.text) return draft;
    if (isLargeCut(draft.text, text)) this.setAside(draft);
    return this.#save({ ...draft, text, base: isUntouched(draft) ? fingerprint(draft.text) : draft.base });
  }

  /** @param {Draft} draft @param {string} name @returns {Draft} */
  rename(draft, name) {
    const isTaken = name !== draft.name && this.#freeName(name) !== name;
    if (isTaken) throw new Error(`there is already a draft called \`${name}\``);
    return this.#save({ ...draft, name });
  }

  /** Keeps a copy of a draft among the deleted. @param {Draft} draft */
  setAside(draft) {
    if (isUntouched(draft) || this.deleted.some((own) => own.text === draft.text)) return;
    this.remove({ ...draft, revisions: [] });
  }

  /** Makes the rivals of a draft into drafts of their own. @param {string} id @returns {Draft[]} */
  part(id) {
    return this.all.filter(({ rivalOf }) => rivalOf === id).map((rival) => this.#save(rival));
  }

  /** Puts a draft among the deleted. One that has a starter goes back to it. @param {Draft} draft */
  remove({ id, name, text, base, revisions }) {
    // A rival would otherwise take its place.
    this.part(id);
    this.#store.add({ draft: freshId(), from: id, name, text, base }, revisions);
  }

  /** Brings a deleted draft back to its place, or beside what is there now. @param {Draft} draft @returns {Draft} */
  restore(draft) {
    const holder = this.find(draft.from ?? null);
    if (holder && isUntouched(holder)) return this.#save({ ...draft, id: holder.id }, holder.revisions);
    return this.#save({ ...draft, id: holder ? draft.id : (draft.from ?? draft.id), name: this.#freeName(draft.name) });
  }

  /** Gives a draft another text, and sets its own aside. @param {Draft} draft @param {string} text @returns {Draft} */
  replace(draft, text) {
    if (isUntouched(draft)) return this.edit(draft, text);
    this.remove(draft);
    return this.#save({ ...draft, text, base: undefined, revisions: [] });
  }

  /** @param {Draft} draft one of the deleted */
  erase(draft) {
    this.#store.erase(draft.revisions);
  }

  /**
   * Makes drafts of files that may name each other. A draft that is there already is used only if it has the same name
   * and text. Otherwise the newcomer gets a free name, and the others are rewritten to use it.
   * @param {TextFile[]} files @returns {Draft[]} one for each
   */
  adopt(files) {
    const present = this.all;
    const taken = [...present, ...files].map((file) => file.name);
    /** @type {Map<string, string>} */
    const renamed = new Map();
    const rewritten = (/** @type {TextFile} */ { name, text }) => ({
      name: renamed.get(name) ?? name,
      text: rewriteNames(text, renamed),
    });
    const twin = (/** @type {TextFile} */ { name, text }) =>
      present.find((own) => isOwn(own) && own.name === name && own.text === text);
    const clashes = (/** @type {TextFile} */ file) => !twin(file) && present.some((own) => own.name === file.name);
    for (let file; (file = files.map(rewritten).find(clashes)); ) {
      renamed.set(file.name, freeName(file.name, [...taken, ...renamed.values()]));
    }
    return files.map(rewritten).map((file) => twin(file) ?? this.create(file.name, file.text));
  }

  /** @param {string} name */
  #freeName(name) {
    return freeName(name, this.all.map((draft) => draft.name));
  }

  /** @param {Draft} draft @param {string[]} replaced more revisions that it replaces @returns {Draft} */
  #save({ id, name, text, base, revisions }, replaced = []) {
    this.#store.add({ draft: id, name, text, base }, [...revisions, ...replaced]);
    return /** @type {Draft} */ (this.find(id));
  }
}

/** It counts the lines that are gone, whatever has come in their place. @param {string} old @param {string} text */
function isLargeCut(old, text) {
  const [{ from, to, insert }, large] = [difference(old, text), Math.max(LARGE_CUT, old.length / 10)];
  if (to - from < large) return false;
  const kept = new Set(insert.split("\n").map((line) => line.trim()));
  const gone = old.slice(from, to).split("\n").filter((line) => !kept.has(line.trim()));
  return gone.join("\n").length >= large;
}

/** @param {Revision} revision @returns {Draft} */
function draftOf({ id, draft, name, text, base, from, time }) {
  return { id: draft, name, text, base, from, time, revisions: [id] };
}

/** @param {Draft[]} drafts those with newer revisions, and the starters @param {Revision} revision */
function addRevision(drafts, revision) {
  const { id, text, base, time } = revision;
  const draft = drafts.find((own) => own.id === revision.draft);
  if (!draft) {
    drafts.push(draftOf(revision));
  } else if (draft.revisions.length === 0) {
    // One that was edited back to where it began follows its starter again.
    const isAsBegun = base?.startsWith(`${text.length}-`) && base === fingerprint(text);
    Object.assign(draft, { revisions: [id], time }, isAsBegun ? {} : { text, base });
  } else if (draft.text === text) {
    draft.revisions.push(id);
  } else {
    drafts.push({ ...draftOf(revision), id: `rival:${id}`, rivalOf: draft.id });
  }
}

/** Whether a draft is just its starter. @param {Draft} draft */
export function isUntouched({ starter, text }) {
  return starter?.text === text;
}

/** Whether a draft's starter is no longer the one that it was begun from. @param {Draft} draft */
export function isOvertaken({ starter, text, base }) {
  return starter !== undefined && starter.text !== text && base !== undefined && base !== fingerprint(starter.text);
}

/** Where a draft belongs, if it is to a file or to an assignment that this page does not have. @param {Draft} draft */
export function elsewhere({ id, starter }) {
  return starter ? undefined : id.match(/^(?:assignment|file):(.*)/s)?.[1];
}

/** Whether a draft is one of the user's files, which other drafts can name. @param {Draft} draft */
export function isOwn(draft) {
  return !draft.starter && !elsewhere(draft);
}

/** @param {Draft} draft @returns {string} */
export function titleOf(draft) {
  return draft.starter?.title ?? (elsewhere(draft) ? `${draft.name} (${elsewhere(draft)})` : draft.name);
}
