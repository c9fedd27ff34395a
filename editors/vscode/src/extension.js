// The extension's entry.

import * as vscode from "vscode";

import { Preview } from "./preview.js";
import { Server } from "./server.js";
import { symbolCompletions } from "./symbols.js";

const LANGUAGES = ["hence", "hence-lang"];

/** @type {Server | undefined} */
let server;

/** @param {vscode.ExtensionContext} context */
export function activate(context) {
  const own = (server = new Server(context.extensionPath, LANGUAGES));
  const preview = new Preview(context.extensionPath, () => own.program());
  const restart = () => own.restart().then(() => preview.refresh());
  context.subscriptions.push(
    preview,
    vscode.languages.registerCompletionItemProvider(LANGUAGES, { provideCompletionItems: symbolCompletions }, "\\"),
    vscode.commands.registerCommand("hence.preview", () => preview.open()),
    vscode.commands.registerCommand("hence.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("hence.path") && restart()),
  );
  return own.restart();
}

export function deactivate() {
  return server?.stop();
}
