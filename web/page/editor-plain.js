// The editor of a page that has no CodeMirror: a text area over a coloured copy of its text.

import { History } from "./editor-history.js";
import { INDENT, LABEL, difference, element, indentationAfter, shifted, toneOf, underlined } from "./editor-text.js";

/** @typedef {import("./editor.js").Place} Place */
/** @typedef {import("./editor-text.js").Change} Change */
/** @typedef {{text: string, selection: Place, history: History}} Document */

/** A longer text is shown as a bare text area, since colouring all of it would hold up each keystroke. */
const LONGEST_COLOURED = 100_000;
const COMMENT = /\/\/.*|\(\*[^]*?(\*\)|$(?![^]))/g;
const PROOF_COLOURS = {
  keyword:
    /^(language|use(?= *")|def|given|assume|declare|function|predicate|axiom|lemma|proof|trace|program|procedure|theorem|proposition|corollary|extend|property)\b|\b(by|invariant|variant|decreases)\b/gim,
  reason: /(?<=\bby +|(---|─) +)[^\s{};─]+/g,
  comment: COMMENT,
};
const DEFINITION_COLOURS = { keyword: /^[a-z]+\b/gm, reason: /(?<=(---|─) +)[^\s─]+/g, comment: COMMENT };

export class PlainSurface {
  text = "";
  #history = new History();
  /** The later ones are painted over the earlier. @type {{place: Place, kind: string}[]} */
  #marks = [];
  #colours = PROOF_COLOURS;
  #isLeaving = false;
  #area = document.createElement("textarea");
  #numbers = element("pre", "numbers");
  #backdrop = element("pre", "backdrop");
  #sheet = element("div", "sheet");
  #owner;

  /** @param {HTMLElement} parent @param {import("./editor.js").Owner} owner */
  constructor(parent, owner) {
    this.#owner = owner;
    const area = Object.assign(this.#area, { wrap: "off", spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    area.setAttribute("role", "textbox");
    area.setAttribute("aria-label", LABEL);
    for (const copy of [this.#numbers, this.#backdrop]) copy.setAttribute("aria-hidden", "true");
    this.#sheet.append(this.#numbers, this.#backdrop, area);
    parent.dataset.kind = "plain";
    parent.replaceChildren(this.#sheet);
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
    this.#area.value = this.text = text;
    this.#area.setSelectionRange(...selection);
    this.#history = history;
    this.#colours = isDefinition ? DEFINITION_COLOURS : PROOF_COLOURS;
    this.mark([]);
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
    const line = this.text.slice(0, start).split("\n").length - 1;
    if (this.text.length <= LONGEST_COLOURED) return this.#numbers.children[line].scrollIntoView({ block: "nearest" });
    const top = line * parseFloat(getComputedStyle(this.#area).lineHeight);
    const { scrollTop, clientHeight } = this.#area;
    if (top < scrollTop || top > scrollTop + clientHeight * 0.8) this.#area.scrollTop = top - clientHeight / 2;
  }

  focus() {
    this.#area.focus({ preventScroll: true });
  }

  /** @param {import("./editor.js").Diagnostic[]} diagnostics */
  mark(diagnostics) {
    const own = diagnostics.toReversed();
    const marks = own.flatMap((one) => (one.place ? [{ place: one.place, kind: toneOf(one) }] : []));
    const labels = own.flatMap((one) => (one.severity === "error" ? one.labels : []));
    this.#marks = [...marks, ...labels.map(({ place }) => ({ place, kind: "blamed" }))];
    this.#paint();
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

  /** Takes in a change of the text area. The marks stay on their text until the next answer. @param {Change} change */
  #follow(change) {
    this.text = this.#area.value;
    for (const mark of this.#marks) mark.place = [shifted(mark.place[0], change), shifted(mark.place[1], change)];
    this.#paint();
  }

  #paint() {
    const { text } = this;
    if (this.#sheet.classList.toggle("bare", text.length > LONGEST_COLOURED)) return;
    const [colours, underlines] = [Array(text.length).fill(""), Array(text.length).fill("")];
    for (const [kind, pattern] of Object.entries(this.#colours)) {
      for (const found of text.matchAll(pattern)) colours.fill(kind, found.index, found.index + found[0].length);
    }
    for (const { place, kind } of this.#marks) underlines.fill(`mark-${kind}`, ...underlined(place, text));
    const runs = document.createDocumentFragment();
    for (let start = 0, end = 1; start < text.length; end++) {
      if (colours[end] === colours[start] && underlines[end] === underlines[start]) continue;
      runs.append(element("span", `${colours[start]} ${underlines[start]}`, text.slice(start, end)));
      start = end;
    }
    this.#backdrop.replaceChildren(runs, "\n");
    const [numbers, lines] = [this.#numbers, text.split("\n").length];
    while (numbers.childElementCount > lines) numbers.lastChild?.remove();
    for (let line = numbers.childElementCount; line < lines; line++) numbers.append(element("div", "", `${line + 1}`));
    // The text area scrolls when it is typed in before the sheet has grown.
    this.#area.scrollTo(0, 0);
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
