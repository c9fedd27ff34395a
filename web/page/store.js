// How drafts lie in the browser's storage.
//
// Tabs share that storage and cannot lock it, so nothing in it is ever overwritten. Each change is a revision under a
// new key. Only once that is stored are the revisions that it was made from removed. Two tabs that change one revision
// at the same moment therefore leave two, and a full store still has the last one that fitted.

/**
 * @typedef {object} Content
 * @property {string} draft which draft this is a revision of
 * @property {string} name the name of its file
 * @property {string} text
 * @property {string} [base] the fingerprint of the example, starter or file that it was begun from
 * @property {string} [from] if it is deleted or set aside, the draft that it was
 */
/** @typedef {Content & {id: string, time: number, parents: string[]}} Revision */
/** @typedef {Pick<Storage, "length" | "key" | "getItem" | "setItem" | "removeItem">} Shelf */

/** The key of a revision is this, the number of its format, a colon and its id. */
const PREFIX = "hence:draft:";
const CURRENT = `${PREFIX}2:`;
/** The first format had a text and a base for each page, which are read but never changed. */
const [FIRST_TEXT, FIRST_BASE] = ["hence:text:", "hence:base:"];

/** @returns {string} */
export function freshId() {
  return [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");
}

/** The length and the FNV-1a hash of a text. They are stored, so this must not change. @param {string} text */
export function fingerprint(text) {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return `${text.length}-${(hash >>> 0).toString(36)}`;
}

export class Store {
  #shelf;
  #now;
  /** The revisions on the shelf by their ids, each with its keys. @type {Map<string, [Revision, ...string[]]>} */
  #stored = new Map();
  /** The revisions that the shelf has refused, oldest first. @type {Map<string, Revision>} */
  #unsaved = new Map();
  /** The keys of records that are damaged or in a later format. @type {string[]} */
  unreadable = [];

  /** @param {?Shelf} shelf is null if the browser allows no storage @param {() => number} now */
  constructor(shelf, now = Date.now) {
    this.#shelf = shelf;
    this.#now = now;
    this.refresh();
  }

  /** Takes in what other tabs have done. It writes nothing. */
  refresh() {
    const [shelf, known] = [this.#shelf, this.#stored];
    if (!shelf) return;
    this.#stored = new Map();
    this.unreadable = [];
    for (const key of Array.from({ length: shelf.length }, (_, at) => shelf.key(at) ?? "")) {
      if (key.startsWith(FIRST_TEXT)) {
        const revision = readFirstFormat(shelf, key.slice(FIRST_TEXT.length));
        this.#stored.set(revision.id, [revision, key, FIRST_BASE + revision.draft]);
      } else if (key.startsWith(PREFIX)) {
        const id = key.slice(CURRENT.length);
        const revision = key.startsWith(CURRENT) && (known.get(id)?.[0] ?? read(id, shelf.getItem(key)));
        if (revision) this.#stored.set(id, [revision, key]);
        else this.unreadable.push(key);
      }
    }
  }

  /** The revisions from which no other was made, newest first. @returns {Revision[]} */
  latest() {
    const all = [...[...this.#stored.values()].map(([revision]) => revision), ...this.#unsaved.values()];
    const replaced = new Set(all.flatMap((revision) => revision.parents));
    return all.filter(({ id }) => !replaced.has(id)).sort((a, b) => b.time - a.time || (a.id < b.id ? -1 : 1));
  }

  /** Whether a revision is in this tab's memory alone. @param {string} id */
  isUnsaved(id) {
    return this.#unsaved.has(id);
  }

  /** Adds a revision in place of others. @param {Content} content @param {string[]} replaced their ids */
  add(content, replaced) {
    this.hold(content, replaced);
    this.#flush();
  }

  /** Adds one in memory, to be stored with the next change. @param {Content} content @param {string[]} replaced */
  hold(content, replaced) {
    const parents = this.#withParents(replaced).filter((id) => this.#stored.has(id));
    // It is the newest even if the clock has been put back.
    const time = Math.max(this.#now(), (this.latest()[0]?.time ?? 0) + 1);
    const revision = { ...content, id: freshId(), time, parents };
    for (const id of replaced) this.#unsaved.delete(id);
    this.#unsaved.set(revision.id, revision);
  }

  /** Removes revisions for good, which may make room for unsaved ones. @param {string[]} ids */
  erase(ids) {
    for (const id of this.#withParents(ids).reverse()) {
      this.#unsaved.delete(id);
      this.#remove(id);
    }
    this.#flush();
  }

  /** @param {string[]} ids @returns {string[]} */
  #withParents(ids) {
    const parents = ids.flatMap((id) => (this.#unsaved.get(id) ?? this.#stored.get(id)?.[0])?.parents ?? []);
    return [...new Set([...ids, ...parents])];
  }

  #flush() {
    // While the text that was set aside from a draft is not stored, nothing may take that draft's place.
    const waiting = new Set();
    for (const revision of this.#unsaved.values()) {
      if (waiting.has(revision.draft) || !this.#write(revision)) waiting.add(revision.from);
    }
  }

  /** @param {Revision} revision @returns {boolean} whether the shelf took it */
  #write(revision) {
    const { id, ...record } = revision;
    if (!this.#shelf) return false;
    try {
      this.#shelf.setItem(CURRENT + id, JSON.stringify(record));
    } catch {
      return false;
    }
    this.#unsaved.delete(id);
    this.#stored.set(id, [revision, CURRENT + id]);
    for (const parent of revision.parents) {
      if (this.#stored.get(parent)?.[1] === CURRENT + parent) this.#remove(parent);
    }
    return true;
  }

  /** @param {string} id */
  #remove(id) {
    const [, ...keys] = this.#stored.get(id) ?? [];
    for (const key of keys) this.#shelf?.removeItem(key);
    this.#stored.delete(id);
  }
}

/** @param {string} id @param {?string} json @returns {?Revision} */
function read(id, json) {
  try {
    const { draft, name, text, base, from, time, parents } = JSON.parse(json ?? "");
    const strings = [draft, name, text, base ?? "", from ?? "", ...parents];
    const isSound = Array.isArray(parents) && strings.every((own) => typeof own === "string");
    return isSound && Number.isSafeInteger(time) ? { id, draft, name, text, base, from, time, parents } : null;
  } catch {
    return null;
  }
}

/**
 * The id depends on the text, so that what an old page writes later counts as another revision.
 * @param {Shelf} shelf @param {string} page such as `new:exp` or `file:/home/me/a.proof` @returns {Revision}
 */
function readFirstFormat(shelf, page) {
  const [text, base] = [shelf.getItem(FIRST_TEXT + page) ?? "", shelf.getItem(FIRST_BASE + page)];
  const title = page.slice(page.indexOf(":") + 1);
  const name = page.startsWith("file:") ? title.replace(/.*[/\\]/, "") : `${title.replace(/[/ ]/g, "-")}.proof`;
  const id = `${page}:${fingerprint(text)}`;
  return { id, draft: page, name, text, base: base === null ? undefined : fingerprint(base), time: 0, parents: [] };
}
