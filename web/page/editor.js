// The editor, as the rest of the page sees it. The editing itself is done by CodeMirror where the page has it, and
// otherwise by a text area.

import { PlainSurface } from "./editor-plain.js";
import { INDENT, difference, holes } from "./editor-text.js";

/** @typedef {[number, number]} Place offsets in the text */
/** @typedef {import("./editor-text.js").Change} Change */
/** @typedef {{title: string, rule: ?string, place: Place, text: string}} Action */
/**
 * @typedef {{severity: string, code: string, place: ?Place, message: string, help: ?string,
 *   labels: {place: Place, text: string}[], fix: ?Action}} Diagnostic
 */

/**
 * @typedef {object} Handlers
 * @property {() => void} changed follows every edit and undo, but not `open` or `adopt`
 * @property {() => void} moved follows a move of the cursor
 * @property {(question: {question: string, at: number}) => Promise<any>} ask gives the checker's answer about the
 *   text, or null
 */
/** @typedef {Handlers & {apply: (action: Action) => void}} Owner what a surface may call */

/**
 * What each implementation does.
 * @typedef {object} Surface
 * @property {string} text
 * @property {Place} selection
 * @property {(text: string) => unknown} create makes a document with nothing to undo
 * @property {(document: any, isDefinition: boolean) => void} show
 * @property {() => unknown} current the document that is shown, with its history and selection
 * @property {(change: Change, isOwn: boolean) => void} change makes one step of the history. Only the user's own
 *   moves the cursor and calls `changed`
 * @property {(place: Place) => void} select also scrolls there
 * @property {() => void} focus
 * @property {() => void} undo
 * @property {(diagnostics: Diagnostic[]) => void} mark
 */
/** @typedef {new (parent: HTMLElement, owner: Owner) => Surface} SurfaceClass */

/** @param {{editor?: string}} start @param {HTMLElement} parent @param {Handlers} handlers */
export async function createEditor(start, parent, handlers) {
  const bundle = start.editor && (await import(new URL(start.editor, document.baseURI).href).catch(() => null));
  const editor = new Editor(bundle?.CodeMirrorSurface ?? PlainSurface, parent, handlers);
  // The DOM may hold only the lines in view, so scripts reach the text through this.
  Object.assign(parent, { editor });
  return editor;
}

/** @param {string} text */
const withPlainLineEnds = (text) => text.replace(/\r\n?/g, "\n");

export class Editor {
  #surface;
  #handlers;
  /** The documents that are not shown, by key. @type {Map<string, unknown>} */
  #documents = new Map();
  /** @type {?string} */
  #key = null;

  /** @param {SurfaceClass} Surface @param {HTMLElement} parent @param {Handlers} handlers */
  constructor(Surface, parent, handlers) {
    parent.classList.add("editor");
    this.#handlers = handlers;
    this.#surface = new Surface(parent, { ...handlers, apply: (action) => this.apply(action) });
    parent.addEventListener("keydown", (event) => {
      // With Option, macOS types a character, and `key` is that character.
      const isForHoles = event.altKey ? event.key.toLowerCase() === "n" : event.key === "F8";
      if (!isForHoles || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.nextHole(event.shiftKey);
    });
  }

  get text() {
    return this.#surface.text;
  }

  get selection() {
    return this.#surface.selection;
  }

  get cursor() {
    return this.selection[0];
  }

  /** The cursor's line, from 1. */
  get line() {
    return this.text.slice(0, this.cursor).split("\n").length;
  }

  /** The offset of a line and a column in characters, both from 1. @param {number} line @param {number} column */
  offset(line, column) {
    const lines = this.text.split("\n", line);
    const last = [...(lines.pop() ?? "")].slice(0, column - 1).join("");
    return [...lines, last].join("\n").length;
  }

  /**
   * Shows a document. One that was open before has its own history and cursor back.
   * @param {string} key @param {string} text @param {string} [name] its file's name
   */
  open(key, text, name = "") {
    if (this.#key !== null) this.#documents.set(this.#key, this.#surface.current());
    const known = this.#documents.get(key);
    this.#documents.delete(key);
    this.#key = key;
    this.#surface.show(known ?? this.#surface.create(withPlainLineEnds(text)), /\.lang$/i.test(name));
    if (known) {
      this.adopt(text);
      this.#surface.select(this.selection);
    } else {
      const at = this.text.endsWith(INDENT) ? this.text.length : (holes(this.text)[0] ?? 0);
      this.#surface.select([at, at]);
    }
    this.focus();
  }

  /** Takes a text that was written elsewhere. Undo brings back this one. @param {string} text */
  adopt(text) {
    text = withPlainLineEnds(text);
    if (text !== this.text) this.#surface.change(difference(this.text, text), false);
  }

  /** Makes an edit that can be undone. @param {Place} place @param {string} text */
  replace([from, to], text) {
    this.focus();
    this.#surface.change({ from, to, insert: withPlainLineEnds(text) }, true);
  }

  /** @param {string} text */
  insert(text) {
    this.replace(this.selection, text);
  }

  /** Replaces the whole text. @param {string} text */
  rewrite(text) {
    this.replace([0, this.text.length], text);
    this.select([0, 0]);
  }

  /** Makes an action's edit. After a rule or new holes, the writer goes on at the next hole. @param {Action} action */
  apply({ rule, place, text }) {
    this.replace(place, text);
    if (rule || holes(text).length > 0) this.#goToHole((all) => all.find((hole) => hole >= place[0]) ?? all[0]);
  }

  /** Goes round the holes. @returns {boolean} whether there is one */
  nextHole(backwards = false) {
    const at = this.cursor;
    if (backwards) return this.#goToHole((all) => all.findLast((hole) => hole < at) ?? all.at(-1));
    return this.#goToHole((all) => all.find((hole) => hole > at) ?? all[0]);
  }

  /** @param {(holes: number[]) => number | undefined} choose */
  #goToHole(choose) {
    const hole = choose(holes(this.text));
    // It is selected, so that a name that is typed takes its place.
    if (hole !== undefined) this.select([hole, hole + 1]);
    return hole !== undefined;
  }

  /** @param {Place} place */
  select([start, end]) {
    const { length } = this.text;
    this.#surface.select([Math.min(start, length), Math.min(end, length)]);
    this.focus();
    this.#handlers.moved();
  }

  focus() {
    this.#surface.focus();
  }

  undo() {
    this.#surface.undo();
  }

  /** @param {Diagnostic[]} diagnostics those of the text as it is now */
  showDiagnostics(diagnostics) {
    this.#surface.mark(diagnostics);
  }
}
