// The editor of a built site. `scripts/site` bundles this file with CodeMirror.

import { acceptCompletion, closeCompletion, moveCompletionSelection } from "@codemirror/autocomplete";
import * as commands from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { search, searchKeymap } from "@codemirror/search";
import { Annotation, Compartment, EditorState } from "@codemirror/state";
import * as views from "@codemirror/view";

import { INDENT, LABEL, indentationAfter } from "../page/editor-text.js";
import { assistance, showDiagnostics } from "./assistance.js";
import { colours, definitionLanguage, proofLanguage } from "./highlighting.js";
import { symbolsByName } from "./symbols.js";
import { theme } from "./theme.js";

/** @typedef {import("../page/editor.js").Place} Place */
/** @typedef {views.Command} Command */

const { EditorView } = views;
const language = new Compartment();
/** Marks a change that was made in another tab. @type {import("@codemirror/state").AnnotationType<boolean>} */
const adopted = Annotation.define();

/** @param {views.EditorView} view @param {string} text */
function type(view, text) {
  view.dispatch(view.state.replaceSelection(text), { scrollIntoView: true, userEvent: "input" });
  return true;
}

/** @type {Command} */
function breakLine(view) {
  const { from } = view.state.selection.main;
  return type(view, `\n${indentationAfter(view.state.sliceDoc(view.state.doc.lineAt(from).from, from))}`);
}

/** @type {Command} */
const indent = (view) => (view.state.selection.main.empty ? type(view, INDENT) : commands.indentMore(view));

/** For the next key, and whatever else Escape does. @type {Command} */
function letTabLeave(view) {
  view.setTabFocusMode(60_000);
  return false;
}

const KEYS = views.keymap.of([
  // These apply only while the list of completions is open.
  { key: "Enter", run: acceptCompletion },
  { key: "Tab", run: acceptCompletion },
  { key: "Escape", run: closeCompletion },
  { key: "ArrowDown", run: moveCompletionSelection(true) },
  { key: "ArrowUp", run: moveCompletionSelection(false) },

  { key: "Escape", run: letTabLeave },
  { key: "Enter", run: breakLine, shift: breakLine },
  { key: "Tab", run: indent, shift: commands.indentLess },
  { key: "Mod-Shift-z", run: commands.redo, preventDefault: true },
  ...commands.historyKeymap,
  ...searchKeymap,
  ...commands.defaultKeymap,
]);

export class CodeMirrorSurface {
  #view;
  #owner;
  #extensions;
  /** Joining the lines of a long text is slow, so it is done once for each change. */
  #joined = { doc: EditorState.create().doc, text: "" };

  /** @param {HTMLElement} parent @param {import("../page/editor.js").Owner} owner */
  constructor(parent, owner) {
    this.#owner = owner;
    this.#extensions = [
      views.lineNumbers(),
      views.highlightActiveLine(),
      views.highlightActiveLineGutter(),
      views.highlightSpecialChars(),
      commands.history({ minDepth: 1000 }),
      bracketMatching({ brackets: "()[]{}⟨⟩⟦⟧" }),
      search({ top: true, literal: true }),
      indentUnit.of(INDENT),
      language.of([]),
      colours,
      theme,
      symbolsByName,
      assistance(owner),
      KEYS,
      EditorView.contentAttributes.of({ "aria-label": LABEL }),
      EditorView.updateListener.of((update) => this.#report(update)),
    ];
    parent.dataset.kind = "codemirror";
    parent.replaceChildren();
    this.#view = new EditorView({ parent, state: this.create("") });
  }

  /** @param {views.ViewUpdate} update */
  #report({ transactions, selectionSet }) {
    if (transactions.some((own) => own.docChanged && !own.annotation(adopted))) this.#owner.changed();
    else if (selectionSet) this.#owner.moved();
  }

  get text() {
    const { doc } = this.#view.state;
    if (this.#joined.doc !== doc) this.#joined = { doc, text: doc.toString() };
    return this.#joined.text;
  }

  /** @returns {Place} */
  get selection() {
    const { from, to } = this.#view.state.selection.main;
    return [from, to];
  }

  /** @param {string} doc */
  create(doc) {
    return EditorState.create({ doc, extensions: this.#extensions });
  }

  current() {
    closeCompletion(this.#view);
    return this.#view.state;
  }

  /** @param {EditorState} state @param {boolean} isDefinition */
  show(state, isDefinition) {
    const effects = language.reconfigure(isDefinition ? definitionLanguage : proofLanguage);
    this.#view.setState(state.update({ effects }).state);
    this.mark([]);
  }

  /** @param {import("../page/editor-text.js").Change} changes @param {boolean} isOwn */
  change(changes, isOwn) {
    this.#view.dispatch({
      changes,
      selection: isOwn ? { anchor: changes.from + changes.insert.length } : undefined,
      scrollIntoView: isOwn,
      annotations: [commands.isolateHistory.of("full"), adopted.of(!isOwn)],
    });
  }

  /** @param {Place} place */
  select([anchor, head]) {
    this.#view.dispatch({ selection: { anchor, head }, effects: EditorView.scrollIntoView(anchor, { yMargin: 48 }) });
  }

  focus() {
    this.#view.focus();
  }

  undo() {
    commands.undo(this.#view);
  }

  /** @param {import("../page/editor.js").Diagnostic[]} diagnostics */
  mark(diagnostics) {
    showDiagnostics(this.#view, diagnostics, this.#owner);
  }
}
