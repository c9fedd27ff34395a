// Typing a symbol by its name in LaTeX, such as `\Downarrow`.

import { isolateHistory } from "@codemirror/commands";
import { EditorView } from "@codemirror/view";

import TABLE from "./symbols.json";

const SYMBOLS = new Map(Object.entries(TABLE));
/** `/\` is a conjunction, whatever follows it. */
const NAME = /(?<!\/)\\[A-Za-z]*$/;
const LONGEST = 1 + Math.max(...[...SYMBOLS.keys()].map((name) => name.length));

/**
 * The backslash and the letters just before an offset.
 * @param {import("@codemirror/state").EditorState} state @param {number} at
 */
const nameBefore = (state, at) => state.sliceDoc(Math.max(0, at - LONGEST - 1), at).match(NAME)?.[0];

/** A whole name turns into its symbol at the next character that is not a letter. Undo brings the name back. */
export const symbolsByName = EditorView.inputHandler.of((view, from, to, text, insert) => {
  const name = from === to && /^[^A-Za-z]$/.test(text) ? nameBefore(view.state, from) : undefined;
  const symbol = name && SYMBOLS.get(name.slice(1));
  // `\pi. pi` is a function in ASCII.
  if (!symbol || view.composing || (text === "." && /\p{L}/u.test(symbol))) return false;
  view.dispatch(insert());
  view.dispatch({
    changes: { from: from - name.length, to: from, insert: symbol },
    annotations: isolateHistory.of("before"),
    userEvent: "input.type",
  });
  return true;
});

/** @type {import("@codemirror/autocomplete").CompletionSource} */
export function completeSymbol({ state, pos, explicit }) {
  const typed = nameBefore(state, pos);
  // `\x` is most likely a function in ASCII.
  if (!typed || (typed.length < 3 && !explicit)) return null;
  const starts = (/** @type {string} */ name) => `\\${name}`.toLowerCase().startsWith(typed.toLowerCase());
  const rank = (/** @type {string} */ name) => name.length + (`\\${name}`.startsWith(typed) ? 0 : LONGEST);
  const names = [...SYMBOLS.keys()].filter(starts).sort((one, other) => rank(one) - rank(other));
  const options = names.map((name) => ({ label: `${SYMBOLS.get(name)}`, detail: `\\${name}` }));
  return { from: pos - typed.length, options, filter: false };
}

/** Whether a symbol's name is being typed. @param {import("@codemirror/autocomplete").CompletionContext} context */
export const isInSymbol = ({ state, pos }) => nameBefore(state, pos) !== undefined;
