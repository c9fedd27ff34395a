// What both editors need.

/** @typedef {import("./editor.js").Place} Place */
/** @typedef {{from: number, to: number, insert: string}} Change */

export const INDENT = "  ";
export const LABEL = "The text. Tab indents; press Escape and then Tab to leave. F8 goes to the next hole";

/** The words that start the items of a proof file, as patterns. */
export const NAMED_ITEMS =
  "def|assume|declare|function|predicate|axiom|lemma|proof|trace|program|procedure|theorem|proposition|corollary";
export const OTHER_ITEMS = 'language|use(?= *")|given|extend|property';

export const COMMENT = /\/\/.*|\(\*[^]*?(\*\)|$)/g;
/** A `?` for a rule or for a part of a judgement. One in a word, or before an operand, is a language's own. */
const HOLE = /\?(?<!\w\?)(?![ \t]*(?!by\b)[\w(])|\?(?<=(\bby|--|─)[ \t]*\?)/;
const OPENS_ITEM = /^(proof|trace|program|procedure|theorem|proposition|corollary|lemma|extend|syntax|rules)\b/i;
const OPENS_BLOCK = /([({]|\b(do|then|else|(by|proof) +(induction|cases)\b.*))$|^\s*case\b.*:$/;

/** @param {string} tag @param {string} className @param {string} textContent */
export const element = (tag, className, textContent = "") =>
  Object.assign(document.createElement(tag), { className, textContent });

/** The offsets of the holes. @param {string} text @returns {number[]} */
export function holes(text) {
  const found = text.matchAll(new RegExp(`${COMMENT.source}|${HOLE.source}`, "g"));
  return [...found].filter(([own]) => own === "?").map((own) => own.index);
}

/** How to begin the line after one that has this text. @param {string} line @returns {string} */
export function indentationAfter(line) {
  const margin = line.replace(/[^ \t].*/s, "");
  const code = line.split("//", 1)[0].trimEnd();
  return OPENS_ITEM.test(code) || OPENS_BLOCK.test(code) ? margin + INDENT : margin;
}

/** The shortest change from one text to another. @param {string} old @param {string} text @returns {Change} */
export function difference(old, text) {
  const most = Math.min(old.length, text.length);
  let [from, kept] = [0, 0];
  while (from < most && old.charCodeAt(from) === text.charCodeAt(from)) from++;
  const [oldLast, last] = [old.length - 1, text.length - 1];
  while (from + kept < most && old.charCodeAt(oldLast - kept) === text.charCodeAt(last - kept)) kept++;
  // It must not cut a surrogate pair in two.
  if (/[\ud800-\udbff]/.test(old.charAt(from - 1))) from--;
  if (/[\udc00-\udfff]/.test(old.charAt(old.length - kept))) kept--;
  return { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
}

/** Where an offset is after a change. @param {number} at @param {Change} change @returns {number} */
export function shifted(at, { from, to, insert }) {
  return at <= from ? at : Math.max(at - to, 0) + from + (at >= to ? insert.length : 0);
}

/**
 * The part of a text to underline for a place. An empty one takes in the character before it.
 * @param {Place} place @param {string} text @returns {Place}
 */
export function underlined([start, end], text) {
  const isPoint = start === end && start > 0 && text[start - 1] !== "\n";
  return [Math.min(isPoint ? start - 1 : start, text.length), Math.min(end, text.length)];
}

/** @param {import("./editor.js").Diagnostic} diagnostic @returns {"open" | "error" | "warning"} */
export function toneOf({ code, severity }) {
  if (code === "hole") return "open";
  return severity === "error" ? "error" : "warning";
}
