// The line numbers and the coloured copy of the text under the text area. Only lines near the view are drawn.

import { COMMENT, NAMED_ITEMS, OTHER_ITEMS, element, shifted, toneOf, underlined } from "./editor-text.js";

/** How many lines are drawn on each side of those in view. */
const MARGIN = 100;
const PROOF_COLOURS = {
  keyword: new RegExp(`^(${NAMED_ITEMS}|${OTHER_ITEMS})\\b|\\b(by|invariant|variant|decreases)\\b`, "gim"),
  reason: /(?=[^\s{};─])(?<=(\bby|---|─) +)[^\s{};─]+/g,
  comment: COMMENT,
};
const DEFINITION_COLOURS = { ...PROOF_COLOURS, keyword: /^[a-z]+\b/gm };

export class Backdrop {
  numbers = element("pre", "numbers");
  copy = element("pre", "backdrop");
  isDefinition = false;
  #text = "";
  /** Where each line starts. */
  #starts = [0];
  /** The later ones are painted over the earlier. @type {{place: import("./editor.js").Place, kind: string}[]} */
  #marks = [];
  #drawn = [0, 0];
  #frame;

  /** @param {HTMLElement} frame the element that scrolls */
  constructor(frame) {
    this.#frame = frame;
    for (const part of [this.numbers, this.copy]) part.setAttribute("aria-hidden", "true");
    const keepUp = () => {
      const [first, last] = this.#linesInView(MARGIN / 4);
      if (first < this.#drawn[0] || last > this.#drawn[1]) this.#draw();
    };
    frame.addEventListener("scroll", keepUp);
    new ResizeObserver(keepUp).observe(frame);
  }

  /**
   * Takes a new text. After a change, the marks stay on their words.
   * @param {string} text @param {import("./editor-text.js").Change} [change]
   */
  show(text, change) {
    this.#text = text;
    this.#starts = [0];
    for (let at = 0; (at = text.indexOf("\n", at) + 1) > 0; ) this.#starts.push(at);
    this.#frame.style.setProperty("--lines", `${this.#starts.length}`);
    if (!change) this.#marks = [];
    else for (const mark of this.#marks) mark.place = [shifted(mark.place[0], change), shifted(mark.place[1], change)];
    this.#draw();
  }

  /** @param {import("./editor.js").Diagnostic[]} diagnostics */
  mark(diagnostics) {
    const own = diagnostics.toReversed();
    const marks = own.flatMap((one) => (one.place ? [{ place: one.place, kind: toneOf(one) }] : []));
    const labels = own.flatMap((one) => (one.severity === "error" ? one.labels : []));
    this.#marks = [...marks, ...labels.map(({ place }) => ({ place, kind: "blamed" }))];
    this.#draw();
  }

  /** Scrolls as little as will show the line of an offset, and one on each side. @param {number} at */
  reveal(at) {
    const [frame, height] = [this.#frame, this.#lineHeight];
    const top = this.#starts.findLastIndex((start) => start <= at) * height;
    frame.scrollTop = Math.min(Math.max(frame.scrollTop, top + 3 * height - frame.clientHeight), top - height);
  }

  get #lineHeight() {
    return parseFloat(getComputedStyle(this.copy).lineHeight) || 24;
  }

  /** The first line and the one after the last, from 0. @param {number} margin */
  #linesInView(margin) {
    const [{ scrollTop, clientHeight }, height] = [this.#frame, this.#lineHeight];
    const lines = [scrollTop / height - margin, (scrollTop + clientHeight) / height + margin];
    return lines.map((line) => Math.max(0, Math.min(Math.round(line), this.#starts.length)));
  }

  #draw() {
    const [first, last] = (this.#drawn = this.#linesInView(MARGIN));
    const [from, to] = [first, last].map((line) => this.#starts[line] ?? this.#text.length);
    const classes = this.#colours(from, to);
    const underlines = Array(to - from).fill("");
    for (const { place, kind } of this.#marks) {
      underlines.fill(`mark-${kind}`, ...underlined(place, this.#text).map((at) => Math.max(at - from, 0)));
    }
    const runs = document.createDocumentFragment();
    for (let start = 0, end = 1; start < to - from; end++) {
      if (classes[end] === classes[start] && underlines[end] === underlines[start]) continue;
      const words = this.#text.slice(from + start, from + end);
      runs.append(element("span", `${classes[start]} ${underlines[start]}`, words));
      start = end;
    }
    this.copy.replaceChildren(runs);
    this.numbers.textContent = Array.from({ length: last - first }, (_, at) => first + at + 1).join("\n");
    for (const part of [this.numbers, this.copy]) part.style.setProperty("--first", `${first}`);
  }

  /** The class of each character between two offsets. @param {number} from @param {number} to @returns {string[]} */
  #colours(from, to) {
    const text = this.#text;
    // A comment may have begun further up.
    const opening = text.lastIndexOf("(*", from);
    const start = opening > text.lastIndexOf("*)", from - 2) ? text.lastIndexOf("\n", opening) + 1 : from;
    const classes = Array(to - from).fill("");
    for (const [kind, pattern] of Object.entries(this.isDefinition ? DEFINITION_COLOURS : PROOF_COLOURS)) {
      for (const { 0: word, index } of text.slice(start, to).matchAll(pattern)) {
        classes.fill(kind, ...[index, index + word.length].map((at) => Math.max(start + at - from, 0)));
      }
    }
    return classes;
  }
}
