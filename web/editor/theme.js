// CodeMirror's parts in the page's colours, which follow its light or dark theme.

import { EditorView } from "@codemirror/view";

/** @param {string} colour @param {number} percent */
const wash = (colour, percent) => `color-mix(in srgb, var(--${colour}) ${percent}%, transparent)`;
const border = "1px solid var(--border)";
/** @param {string} colour */
const dot = (colour) => ({ content: "normal", background: `var(--${colour})` });
const control = { border, borderRadius: "0.3em", background: "var(--panel)", color: "inherit", fontSize: "0.85rem" };

export const theme = EditorView.theme({
  "&": { minHeight: 0, color: "var(--text)", background: "var(--panel)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { font: "1rem/1.5 var(--code)", fontVariantLigatures: "none" },
  ".cm-content": { padding: "0.6rem 0", caretColor: "var(--text)" },
  ".cm-content ::selection": { background: wash("accent", 28) },
  ".cm-gutters": { border: "none", background: "var(--panel)", color: wash("soft", 80) },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "2.4rem", padding: "0 0 0 0.5rem" },
  ".cm-activeLine": { background: wash("soft", 7) },
  ".cm-activeLineGutter": { background: "none", color: "var(--text)" },
  ".cm-specialChar": { color: "var(--red)" },
  "&.cm-focused .cm-matchingBracket": { background: wash("accent", 22) },
  "&.cm-focused .cm-nonmatchingBracket": { background: wash("red", 22) },
  ".cm-searchMatch": { background: wash("amber", 25) },
  ".cm-searchMatch-selected": { background: wash("amber", 45) },

  ".cm-panels": { zIndex: 1, background: "var(--raised)", color: "inherit" },
  ".cm-panels-top": { borderBottom: border },
  ".cm-panels-bottom": { borderTop: border },
  ".cm-textfield, .cm-button, .cm-button:active": control,
  // It would select every match, and there is only one selection.
  ".cm-panel [name=select]": { display: "none" },
  ".cm-panel [name=close]": { color: "var(--soft)" },

  ".cm-tooltip": {
    border,
    borderRadius: "0.4rem",
    background: "var(--panel)",
    color: "var(--text)",
    boxShadow: "0 4px 16px #0003",
  },
  ".cm-tooltip-hover, .cm-tooltip-lint": { maxWidth: "min(44rem, 90vw)", maxHeight: "45vh", overflow: "auto" },
  ".cm-tooltip-section:not(:first-child)": { borderTop: border },
  ".cm-tooltip .figure": { margin: 0, padding: "0.5em 0.7em", font: "0.85rem/1.25 var(--code)", whiteSpace: "pre" },
  ".cm-tooltip.cm-completionInfo": { maxWidth: "none", maxHeight: "40vh", padding: 0, overflow: "auto" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { maxHeight: "14em", font: "0.92rem var(--code)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "0.2em 0.6em" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: wash("accent", 20), color: "inherit" },
  ".cm-completionDetail": { marginLeft: "1em", color: "var(--soft)", fontStyle: "normal" },

  // editor.css underlines the places.
  ".cm-lintRange": { backgroundImage: "none", paddingBottom: 0 },
  ".cm-gutter-lint": { width: "1rem" },
  ".cm-gutter-lint .cm-gutterElement": { display: "grid", placeItems: "center", padding: 0 },
  ".cm-lint-marker": { width: "0.5rem", height: "0.5rem", borderRadius: "50%" },
  ".cm-lint-marker-error": dot("red"),
  ".cm-lint-marker-warning, .cm-lint-marker-info": dot("amber"),
  ".cm-diagnostic": { padding: "0.4em 0.7em", font: "0.92rem/1.4 var(--prose)" },
  ".cm-diagnostic p": { margin: 0 },
  ".cm-diagnostic .advice": { color: "var(--soft)" },
  ".cm-diagnostic-error": { borderLeft: "3px solid var(--red)" },
  ".cm-diagnostic-warning, .cm-diagnostic-info": { borderLeft: "3px solid var(--amber)" },
  ".cm-diagnosticAction": { ...control, margin: "0.3em 0 0", padding: "0.2em 0.6em", color: "var(--accent)" },
});
