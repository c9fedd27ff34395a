// The editor of a page that has no CodeMirror: a text area over a coloured copy of its text.

import { Backdrop } from "./editor-backdrop.js";
import { History } from "./editor-history.js";
import { INDENT, LABEL, difference, element, indentationAfter } from "./editor-text.js";

/** @typedef {import("./editor.js").Place} Place */
/** @typedef {import("./editor-text.js").Change} Change */
/** @typedef {{text: string, selection: Place, history: History}} Document */

export class PlainSurface {
  text = "";
  #history = new History();
  #isLeaving = false;
  #area = document.createElement("textarea");
  #backdrop;
  #owner;

  /** @param {HTMLElement} parent @param {import("./editor.js").Owner} owner */
  constructor(parent, owner) {
    this.#owner = owner;
    const area = this.#area;
    Object.assign(area, { wrap: "off", spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    area.setAttribute("role", "textbox");
    area.setAttribute("aria-label", LABEL);
    this.#backdrop = new Backdrop(parent);
    const sheet = element("div", "sheet");
    sheet.append(this.#backdrop.numbers, this.#backdrop.copy, area);
    parent.dataset.kind = "plain";
    parent.replaceChildren(sheet);
    area.addEventListener("beforeinput", (event) => {
      if (!event.inputType.startsWith("history")) return;
      event.preventDefault();
      if (event.inputType === "historyUndo") this.undo();
      else this.redo();
    });
    area.addEventListener("input", (event) => this.#typed(/** @type {InputEvent} */ (event)));
    area.addEventListener("keydown", (event) => this.#press(event));
    for (const name of ["keyup", "pointerup"]) area.addEventListener(name, () => owner.moved());
  }

  /** @returns {Place} */
  get selection() {
    return [this.#area.selectionStart, this.#area.selectionEnd];
  }

  /** @param {string} text @returns {Document} */
  create(text) {
    return { text, selection: [0, 0], history: new History() };
  }

  /** @returns {Document} */
  current() {
    return { text: this.text, selection: this.selection, history: this.#history };
  }

  /** @param {Document} document @param {boolean} isDefinition */
  show({ text, selection, history }, isDefinition) {
    this.#area.value = text;
    this.#area.setSelectionRange(...selection);
    this.#history = history;
    this.#backdrop.isDefinition = isDefinition;
    this.#area.style.minWidth = "";
    this.#follow();
  }

  /** @param {Change} change @param {boolean} isOwn */
  change(change, isOwn) {
    this.#history.record(this.text, change, false);
    if (isOwn) return this.#edit(change);
    this.#area.setRangeText(change.insert, change.from, change.to, "preserve");
    this.#follow(change);
  }

  undo() {
    this.#edit(this.#history.undo());
  }

  redo() {
    this.#edit(this.#history.redo());
  }

  /** @param {Place} place */
  select([start, end]) {
    this.#area.setSelectionRange(start, end);
    this.#backdrop.reveal(start);
  }

  focus() {
    this.#area.focus({ preventScroll: true });
  }

  /** @param {import("./editor.js").Diagnostic[]} diagnostics */
  mark(diagnostics) {
    this.#backdrop.mark(diagnostics);
  }

  /** @param {?Change} change */
  #edit(change) {
    if (!change) return;
    this.#area.setRangeText(change.insert, change.from, change.to, "end");
    this.#follow(change);
    this.select(this.selection);
    this.#owner.changed();
  }

  /** @param {InputEvent} event */
  #typed({ inputType }) {
    if (this.#area.value === this.text) return;
    const change = difference(this.text, this.#area.value);
    this.#history.record(this.text, change, /^insert(Composition)?Text|^deleteContent/.test(inputType));
    this.#follow(change);
    this.#owner.changed();
  }

  /** Takes in what the text area now has. @param {Change} [change] */
  #follow(change) {
    const area = this.#area;
    this.text = area.value;
    this.#backdrop.show(this.text, change);
    // The sheet scrolls, and not the text area, which does so when it is typed in before it has grown.
    if (area.scrollWidth > area.clientWidth) area.style.minWidth = `calc(${area.scrollWidth}px + 2rem)`;
    area.scrollTo(0, 0);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const wasLeaving = this.#isLeaving;
    this.#isLeaving = event.key === "Escape" || (wasLeaving && event.key === "Shift");
    if (event.isComposing || event.altKey) return;
    const isCommand = event.ctrlKey || event.metaKey;
    // On a keyboard with no Latin letters, a shortcut goes by the place of the key.
    const letter = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() : event.code.replace("Key", "").toLowerCase();
    if (isCommand && letter === "z" && !event.shiftKey) this.undo();
    else if (isCommand && (letter === "z" || letter === "y")) this.redo();
    else if (!isCommand && event.key === "Enter") this.#breakLine();
    else if (!isCommand && event.key === "Tab" && !wasLeaving) this.#indent(event.shiftKey);
    else return;
    event.preventDefault();
  }

  get #lineStart() {
    return this.text.slice(0, this.selection[0]).lastIndexOf("\n") + 1;
  }

  #breakLine() {
    const [from, to] = this.selection;
    this.change({ from, to, insert: `\n${indentationAfter(this.text.slice(this.#lineStart, from))}` }, true);
  }

  /** @param {boolean} isBack */
  #indent(isBack) {
    const [[start, to], from] = [this.selection, this.#lineStart];
    if (start === to && !isBack) return this.change({ from: to, to, insert: INDENT }, true);
    const lines = this.text.slice(from, to);
    const insert = isBack ? lines.replace(/^( {1,2}|\t)/gm, "") : lines.replace(/^(?=.)/gm, INDENT);
    if (insert !== lines) this.change({ from, to, insert }, true);
    if (start < to) this.#area.setSelectionRange(from, from + insert.length);
  }
}
