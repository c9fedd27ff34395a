// What the checker adds to the editor: completion, explanations, errors in place, and actions.

import { autocompletion, startCompletion } from "@codemirror/autocomplete";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, closeHoverTooltips, hoverTooltip, keymap } from "@codemirror/view";

import { element, toneOf, underlined } from "../page/editor-text.js";
import { completeSymbol, isInSymbol } from "./symbols.js";

/** @typedef {import("../page/editor.js").Owner} Owner */
/** @typedef {import("../page/editor.js").Action} Action */
/** @typedef {import("../page/editor.js").Diagnostic} Diagnostic */
/** @typedef {import("@codemirror/state").EditorState} State */
/** @typedef {import("@codemirror/state").Text} Text */
/** @typedef {import("@codemirror/autocomplete").CompletionSource} Source */
/** @typedef {{text: string, summary: string, figure: ?string}} Completion */

/** The text before the cursor where the checker may have something to complete, without being asked to. */
const COMPLETES =
  /^(?!.*\/\/)(.*(\bby|---|─)\s+[([]?|.*\bby\b.*,\s*|(language|extends)\s+|(?=\w))[^\s{}()[\];,"─]*$/i;
const SEVERITIES = /** @type {const} */ ({ error: "error", warning: "warning", open: "info" });

/** @type {import("@codemirror/state").StateEffectType<Diagnostic[]>} */
const found = StateEffect.define();

/** The places that errors blame, beside their own. */
const blamed = StateField.define({
  create: () => Decoration.none,
  update(marks, { changes, effects }) {
    const diagnostics = effects.find((effect) => effect.is(found))?.value;
    if (!diagnostics) return marks.map(changes);
    const labels = diagnostics.flatMap((/** @type {Diagnostic} */ own) => (own.severity === "error" ? own.labels : []));
    /** @type {import("@codemirror/state").Range<Decoration>[]} */
    const ranges = [];
    for (const { place: [from, to] } of labels) {
      if (from < to && to <= changes.newLength) ranges.push(Decoration.mark({ class: "mark-blamed" }).range(from, to));
    }
    return Decoration.set(ranges, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** The diagnostics of the text as it is. An edit leaves none, since the places of their fixes are out of date. */
const current = StateField.define({
  create: () => /** @type {Diagnostic[]} */ ([]),
  update: (old, { docChanged, effects }) =>
    effects.find((effect) => effect.is(found))?.value ?? (docChanged ? [] : old),
});

/** A message, with what it has in backquotes as code. @param {string} className @param {string} text */
function paragraph(className, text) {
  const made = element("p", className);
  made.append(...text.split(/`([^`]+)`/).map((piece, at) => (at % 2 ? element("code", "", piece) : piece)));
  return made;
}

/** @param {Diagnostic} diagnostic */
function card({ message, help }) {
  const made = element("div", "");
  made.append(paragraph("", message), help ? paragraph("advice", help) : "");
  return made;
}

/** @param {string} title */
const plainly = (title) => title.replaceAll("`", "");

/** @param {EditorView} view @param {Diagnostic[]} diagnostics @param {Owner} owner */
export function showDiagnostics(view, diagnostics, owner) {
  const text = view.state.doc.toString();
  /** @param {Diagnostic} diagnostic @param {Action} fix */
  const offer = (diagnostic, fix) => ({
    name: plainly(fix.title),
    apply: () => view.state.field(current).includes(diagnostic) && owner.apply(fix),
  });
  const marks = diagnostics.flatMap((own) => {
    if (!own.place) return [];
    const [[from, to], tone] = [underlined(own.place, text), toneOf(own)];
    const actions = own.fix ? [offer(own, own.fix)] : [];
    const wording = { message: own.message, renderMessage: () => card(own) };
    return { from, to, severity: SEVERITIES[tone], markClass: `mark-${tone}`, actions, ...wording };
  });
  view.dispatch(setDiagnostics(view.state, marks), { effects: found.of(diagnostics) });
}

/** @param {string} figure */
const listing = (figure) => element("pre", "figure", figure.trimEnd());

/** The text and the place at which the list was last asked to show actions. @type {?{doc: Text, at: number}} */
let wantsActions = null;

/** @param {State} state @param {number} at @param {Owner} owner @returns {Promise<Action[]>} */
async function actionsAt(state, at, owner) {
  const line = state.doc.lineAt(at);
  const isNear = (/** @type {?number[]} */ place) => place && place[0] <= line.to && line.from <= place[1];
  const near = state.field(current).filter(({ fix, place }) => isNear(place) || (fix && isNear(fix.place)));
  const fixes = near.flatMap(({ fix }) => fix ?? []);
  /** @type {Action[]} */
  const others = (await owner.ask({ question: "cursor", at }))?.actions ?? [];
  return [...fixes, ...others.filter((own) => fixes.every((fix) => fix.text !== own.text))];
}

/** @param {Owner} owner @returns {Source} */
const complete = (owner) => async (context) => {
  const { state, pos, explicit } = context;
  if (explicit && wantsActions?.doc === state.doc && wantsActions.at === pos) {
    const actions = await actionsAt(state, pos, owner);
    const options = actions.map((action) => ({ label: plainly(action.title), apply: () => owner.apply(action) }));
    return { from: pos, options, filter: false };
  }
  if (isInSymbol(context)) return completeSymbol(context);
  const line = state.doc.lineAt(pos);
  if (!explicit && (line.length > 2000 || !COMPLETES.test(state.sliceDoc(line.from, pos)))) return null;
  /** @type {?{place: [number, number], completions: Completion[]}} */
  const answer = await owner.ask({ question: "complete", at: pos });
  if (!answer) return null;
  const [from, to] = answer.place;
  const typed = state.sliceDoc(from, pos).toLowerCase().replace("?", "");
  const where = (/** @type {Completion} */ { text }) => Math.sign(text.toLowerCase().indexOf(typed));
  // Those that start with what is typed come first, and otherwise the checker's order is kept.
  const fitting = answer.completions.filter((own) => where(own) >= 0).sort((one, other) => where(one) - where(other));
  const options = fitting.map(({ text, summary, figure }) => ({
    label: text,
    detail: summary,
    info: figure ? () => listing(figure) : undefined,
  }));
  const isWritten = fitting.some(({ text }) => text === state.sliceDoc(from, to));
  return isWritten && !explicit ? null : { from, to, options, filter: false };
};

/** @param {Owner} owner */
const explanations = (owner) =>
  hoverTooltip(
    async (_, at) => {
      const answer = await owner.ask({ question: "explain", at });
      if (!answer?.figure) return null;
      return { pos: answer.place[0], end: answer.place[1], create: () => ({ dom: listing(answer.figure) }) };
    },
    { hideOnChange: true },
  );

/** @param {EditorView} view @param {Owner} owner */
async function goToDefinition(view, owner) {
  const place = (await owner.ask({ question: "explain", at: view.state.selection.main.head }))?.definition;
  if (place) view.dispatch({ selection: { anchor: place[0], head: place[1] }, scrollIntoView: true });
}

/** Opens the list, with the actions at the cursor or else with its completions. @param {boolean} isForActions */
const openList = (isForActions) => (/** @type {EditorView} */ view) => {
  wantsActions = isForActions ? { doc: view.state.doc, at: view.state.selection.main.from } : null;
  view.dispatch({ effects: closeHoverTooltips });
  return startCompletion(view);
};

/** @param {Owner} owner */
export const assistance = (owner) => [
  blamed,
  current,
  lintGutter(),
  explanations(owner),
  autocompletion({ override: [complete(owner)], icons: false, defaultKeymap: false }),
  keymap.of([
    { key: "Mod-.", run: openList(true) },
    { key: "Alt-Enter", run: openList(true) },
    { key: "Ctrl-Space", run: openList(false) },
    { key: "Mod-b", run: (view) => (goToDefinition(view, owner), true) },
  ]),
];
