// Colours for proof files and definitions. The phrases of a language are known only to the checker, and get none.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

import { NAMED_ITEMS, OTHER_ITEMS } from "../page/editor-text.js";

/** @typedef {import("@codemirror/language").StringStream} Stream */
/** @typedef {{isInComment: boolean, next: ?string}} State `next` is the style of the word that is to come */

const DEFINITION_ITEMS =
  "part|extends|syntax|token|comment|judge?ment|notation|property|function|restrict|rules|remove";
/** @param {string} words */
const oneOf = (words) => new RegExp(`^(${words})(?![\\p{L}\\p{N}_'-])`, "iu");

/**
 * The keywords at the margin, at the start of an indented line, and anywhere. Those in `named` are followed by a name.
 * @typedef {{named: RegExp, margin: RegExp, first: RegExp, inner: RegExp, hasSteps: boolean}} Keywords
 */
/** @type {Keywords} */
const PROOF = {
  named: oneOf(NAMED_ITEMS),
  margin: oneOf(OTHER_ITEMS),
  first: oneOf(`case|otherwise|normal|stuck|loops|requires|ensures|${DEFINITION_ITEMS}`),
  inner: oneOf("invariant|variant|decreases|where|forall|exists"),
  hasSteps: true,
};
/** @type {Keywords} */
const DEFINITION = {
  named: oneOf("language|part|judge?ment|function"),
  margin: oneOf(DEFINITION_ITEMS),
  first: oneOf("operator"),
  inner: oneOf("where|also|latex|computes|transition|final|means|forall|exists"),
  hasSteps: false,
};
const BY = oneOf("by");

/** @param {Stream} stream @param {State} state @returns {?string} */
function comment(stream, state) {
  if (!state.isInComment && stream.match(/^\/\/.*/)) return "comment";
  if (!state.isInComment && !stream.match(/^\(\*(?!\))/)) return null;
  state.isInComment = !stream.match(/^.*?\*\)/);
  if (state.isInComment) stream.skipToEnd();
  return "comment";
}

/** @param {Stream} stream @param {State} state @param {Keywords} keywords @returns {?string} */
function keyword(stream, state, { named, margin, first, inner, hasSteps }) {
  if (stream.sol() && stream.match(named)) state.next = "heading";
  else if (hasSteps && stream.match(BY)) state.next = "labelName";
  else if (stream.sol() && stream.match(margin)) return "keyword";
  else if (stream.pos === stream.string.search(/\S/) && stream.match(first)) return "keyword";
  else if (!stream.match(inner)) return null;
  return "keyword";
}

/** @param {Keywords} keywords @returns {(stream: Stream, state: State) => ?string} */
const tokens = (keywords) => (stream, state) => {
  if (stream.sol()) state.next = null;
  if (stream.eatSpace()) return null;
  if (comment(stream, state)) return "comment";
  const { next } = state;
  state.next = null;
  if (keywords.hasSteps && stream.eat("?")) return "invalid";
  if (next && stream.match(next === "heading" ? /^[\p{L}\p{N}_'$/.-]+/u : /^(?!---)[^\s{};─]+/)) return next;
  if (stream.match(/^(-{3,}|─+)/)) {
    state.next = "labelName";
    return null;
  }
  if (stream.match(/^"[^"]*"/)) return "string";
  if (keyword(stream, state, keywords)) return "keyword";
  if (!stream.match(/^[\p{L}\p{N}_'$]+/u)) stream.next();
  return null;
};

/** @param {Keywords} keywords */
const language = (keywords) =>
  StreamLanguage.define({
    startState: () => /** @type {State} */ ({ isInComment: false, next: null }),
    token: tokens(keywords),
    languageData: { commentTokens: { line: "//" } },
  });

export const proofLanguage = language(PROOF);
export const definitionLanguage = language(DEFINITION);

/** The classes are those of editor.css. */
export const colours = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.keyword, class: "keyword" },
    { tag: tags.labelName, class: "reason" },
    { tag: tags.comment, class: "comment" },
    { tag: tags.heading, class: "item-name" },
    { tag: tags.string, class: "quoted" },
    { tag: tags.invalid, class: "unfilled" },
  ]),
);
