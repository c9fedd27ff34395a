// Typing a symbol by its name, as in `\vdash`.

import * as vscode from "vscode";

import SYMBOLS from "../../../web/editor/symbols.json" with { type: "json" };

/**
 * They are only offered, since a backslash is also the λ of `\x. x`.
 * @param {vscode.TextDocument} document
 * @param {vscode.Position} cursor
 */
export function symbolCompletions(document, cursor) {
  const before = document.lineAt(cursor).text.slice(0, cursor.character);
  // `/\` is a conjunction.
  const typed = before.match(/(?<!\/)\\[A-Za-z]*$/)?.[0];
  if (!typed) return [];
  const range = new vscode.Range(cursor.translate(0, -typed.length), cursor);
  return Object.entries(SYMBOLS).map(([name, symbol]) => ({
    label: { label: `\\${name}`, detail: `  ${symbol}` },
    kind: vscode.CompletionItemKind.Operator,
    insertText: symbol,
    range,
  }));
}
