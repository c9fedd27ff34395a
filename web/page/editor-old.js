// A text area over a coloured copy of its text. The browser does the editing, undo and input methods.

import { byId, element } from "./panels.js";

/** @typedef {[number, number]} Place offsets in the text */
/** @typedef {{place: Place, kind: string}} Mark */

const INDENT = "  ";
const COLOURS = {
  keyword:
    /^(language|use(?= *")|def|given|assume|declare|function|predicate|axiom|lemma|proof|trace|program|procedure|theorem|proposition|corollary|extend|property)\b|\b(by|invariant|variant|decreases)\b/gim,
  reason: /(?<=\bby +|(---|─) +)[^\s{};─]+/g,
  comment: /\/\/.*|\(\*[^]*?(\*\)|$)/g,
};

export class Editor {
  /** @type {Mark[]} */
  #marks = [];
  #painted = "";
  #isLeaving = false;

  /** @param {{changed: () => void, moved: () => void}} listener */
  constructor(listener) {
    this.area = /** @type {HTMLTextAreaElement} */ (byId("text"));
    this.area.addEventListener("input", () => {
      this.#shiftMarks();
      this.#paint();
      listener.changed();
    });
    this.area.addEventListener("keydown", (event) => this.#press(event));
    for (const name of ["keyup", "pointerup", "focus"]) this.area.addEventListener(name, listener.moved);
  }

  /** @returns {string} */
  get text() {
    return this.area.value;
  }

  /** @returns {number} */
  get cursor() {
    return this.area.selectionStart;
  }

  /** The cursor's line, from 1. @returns {number} */
  get line() {
    return this.text.slice(0, this.cursor).split("\n").length;
  }

  /** Starts afresh, with nothing to undo. @param {string} text */
  load(text) {
    this.area.value = text;
    const hole = this.text.search(/(?<=by )\?$/m);
    this.mark([]);
    const isBlank = this.text.endsWith(INDENT);
    const at = isBlank ? this.text.length : Math.max(hole, 0);
    this.select([at, at]);
  }

  /** Makes an edit that can be undone. @param {Place} place @param {string} text */
  replace([start, end], text) {
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(start, end);
    if (!document.execCommand("insertText", false, text)) {
      this.area.setRangeText(text, start, end, "end");
      this.area.dispatchEvent(new Event("input"));
    }
  }

  /** @param {string} text */
  insert(text) {
    this.replace([this.cursor, this.area.selectionEnd], text);
  }

  /** @param {Place} place */
  select([start, end]) {
    this.area.setSelectionRange(start, end);
    this.area.focus({ preventScroll: true });
    byId("numbers").children[this.line - 1]?.scrollIntoView({ block: "nearest" });
  }

  /** The offset of a line and a column in characters, both from 1. @param {number} line @param {number} column @returns {number} */
  offset(line, column) {
    const lines = this.text.split("\n", line);
    const last = [...(lines.pop() ?? "")].slice(0, column - 1).join("");
    return [...lines, last].join("\n").length;
  }

  /** @param {Mark[]} marks the later ones are painted over the earlier */
  mark(marks) {
    this.#marks = marks;
    this.#paint();
  }

  /** Keeps the marks on their text until the next answer comes. */
  #shiftMarks() {
    const growth = this.text.length - this.#painted.length;
    const from = this.cursor - Math.max(growth, 0);
    const shift = (/** @type {number} */ at) => (at > from ? Math.max(from, at + growth) : at);
    this.#marks = this.#marks.map(({ place, kind }) => ({ place: [shift(place[0]), shift(place[1])], kind }));
  }

  #paint() {
    const text = (this.#painted = this.text);
    const [colours, underlines] = [Array(text.length).fill(""), Array(text.length).fill("")];
    for (const [kind, pattern] of Object.entries(COLOURS)) {
      for (const found of text.matchAll(pattern)) colours.fill(kind, found.index, found.index + found[0].length);
    }
    for (const { place: [start, end], kind } of this.#marks) {
      const isPoint = start === end && start > 0 && text[start - 1] !== "\n";
      underlines.fill(kind, isPoint ? start - 1 : start, end);
    }
    const runs = document.createDocumentFragment();
    for (let start = 0, end = 1; start < text.length; end++) {
      if (colours[end] === colours[start] && underlines[end] === underlines[start]) continue;
      runs.append(element("span", `${colours[start]} ${underlines[start]}`, text.slice(start, end)));
      start = end;
    }
    byId("backdrop").replaceChildren(runs, "\n");
    const [numbers, lines] = [byId("numbers"), text.split("\n").length];
    while (numbers.childElementCount > lines) numbers.lastChild?.remove();
    for (let line = numbers.childElementCount; line < lines; line++) numbers.append(element("div", "", `${line + 1}`));
    // The text area scrolls when it is typed in before the sheet has grown.
    this.area.scrollTo(0, 0);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const wasLeaving = this.#isLeaving;
    this.#isLeaving = event.key === "Escape" || (wasLeaving && event.key === "Shift");
    if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
    const [start, end] = [this.cursor, this.area.selectionEnd];
    const lineStart = this.text.slice(0, start).lastIndexOf("\n") + 1;
    if (event.key === "Enter") {
      const line = this.text.slice(lineStart, start);
      this.insert(`\n${/^(proof|trace|program)\b/i.test(line) ? INDENT : line.replace(/[^ \t].*/s, "")}`);
    } else if (event.key !== "Tab" || wasLeaving) {
      return;
    } else if (start === end && !event.shiftKey) {
      this.insert(INDENT);
    } else {
      const lines = this.text.slice(lineStart, end);
      const moved = event.shiftKey ? lines.replace(/^( {1,2}|\t)/gm, "") : lines.replace(/^(?=.)/gm, INDENT);
      this.replace([lineStart, end], moved);
      if (start < end) this.area.setSelectionRange(lineStart, lineStart + moved.length);
    }
    event.preventDefault();
  }
}
