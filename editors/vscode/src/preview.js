// The trees of the proof file that is being edited, beside it.

import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";

import * as vscode from "vscode";

import { render } from "./render.js";

/** How many milliseconds typing must pause before the text is drawn. */
const PAUSE = 250;

export class Preview {
  /** @type {{panel: vscode.WebviewPanel, document: vscode.TextDocument} | undefined} */
  #shown;
  /** @type {NodeJS.Timeout | undefined} */
  #timer;
  #drawing = new AbortController();
  #program;
  #extensionFolder;
  #listeners = vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor((editor) => this.#follow(editor?.document)),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (document === this.#shown?.document && contentChanges.length > 0) this.refresh();
    }),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor: { document, selection } }) => {
      if (document === this.#shown?.document) this.#tell({ kind: "cursor", line: selection.active.line + 1 });
    }),
    // The text may name the file that was saved.
    vscode.workspace.onDidSaveTextDocument((document) => {
      if (document !== this.#shown?.document && document.languageId.startsWith("hence")) this.refresh();
    }),
  );

  /**
   * @param {string} extensionFolder
   * @param {() => string} program
   */
  constructor(extensionFolder, program) {
    this.#program = program;
    this.#extensionFolder = extensionFolder;
  }

  open() {
    const document = vscode.window.activeTextEditor?.document;
    if (this.#shown) return this.#shown.panel.reveal(undefined, true);
    if (document?.languageId !== "hence") return void vscode.window.showInformationMessage("Open a .proof file first.");
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, localResourceRoots: [], retainContextWhenHidden: true };
    const panel = vscode.window.createWebviewPanel("hence.preview", title(document), place, options);
    panel.webview.onDidReceiveMessage((own) => (own === "ready" ? this.refresh() : this.#goTo(own.line, own.column)));
    panel.webview.html = emptyPage(this.#extensionFolder);
    panel.onDidDispose(() => {
      this.#shown = undefined;
      this.#cancel();
    });
    this.#shown = { panel, document };
  }

  /** Greys the trees, whose verdicts may no longer hold, and draws them again. */
  refresh() {
    if (!this.#shown) return;
    const { document } = this.#shown;
    this.#cancel();
    this.#tell({ kind: "stale" });
    this.#timer = setTimeout(() => this.#draw(document), PAUSE);
  }

  dispose() {
    this.#listeners.dispose();
    this.#shown?.panel.dispose();
  }

  /** @param {import("./messages.js").Message} message */
  #tell(message) {
    void this.#shown?.panel.webview.postMessage(message);
  }

  #cancel() {
    clearTimeout(this.#timer);
    this.#drawing.abort();
  }

  /** @param {vscode.TextDocument | undefined} document */
  #follow(document) {
    if (!this.#shown || document?.languageId !== "hence" || document === this.#shown.document) return;
    this.#shown.document = document;
    this.#shown.panel.title = title(document);
    this.refresh();
  }

  /** @param {vscode.TextDocument} document */
  async #draw(document) {
    const { signal } = (this.#drawing = new AbortController());
    const uri = document.uri.toString();
    try {
      const html = await render(this.#program(), document.getText(), folderOf(document.uri), signal);
      if (!signal.aborted) this.#tell({ kind: "drawn", uri, html });
    } catch (error) {
      if (!signal.aborted) this.#tell({ kind: "failed", uri, why: /** @type {Error} */ (error).message });
    }
  }

  /**
   * Both count from 1, and the column counts characters.
   * @param {number} line
   * @param {number} column
   */
  async #goTo(line, column) {
    const document = this.#shown?.document;
    if (!document || !(line >= 1 && line <= document.lineCount)) return;
    const before = [...document.lineAt(line - 1).text].slice(0, column - 1).join("");
    const selection = new vscode.Range(line - 1, before.length, line - 1, before.length);
    const editor = vscode.window.visibleTextEditors.find((own) => own.document === document);
    const viewColumn = editor?.viewColumn ?? vscode.ViewColumn.One;
    await vscode.window.showTextDocument(document, { viewColumn, selection });
  }
}

/** @param {vscode.TextDocument} document */
function title(document) {
  return `Trees of ${path.posix.basename(document.uri.path)}`;
}

/** @param {vscode.Uri} uri */
function folderOf(uri) {
  const folder = path.dirname(uri.fsPath);
  return (uri.scheme === "file" || !uri.authority) && fs.existsSync(folder) ? folder : undefined;
}

/** A page that loads nothing, and runs no script but the extension's. @param {string} extensionFolder */
function emptyPage(extensionFolder) {
  const read = (/** @type {string} */ name) => fs.readFileSync(path.join(extensionFolder, name), "utf8");
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html><html lang="en"><head><meta http-equiv="Content-Security-Policy" content="${policy}">
    <style id="drawn-style"></style><style>${read("webview.css")}</style></head>
    <body><pre id="complaint"></pre><main></main><script nonce="${nonce}">${read("webview.js")}</script></body></html>`;
}
