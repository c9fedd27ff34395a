// The trees of the proof file that is being edited, beside it.

import fs from "node:fs";
import path from "node:path";

import * as vscode from "vscode";

import { complaint, forWebview, render } from "./page.js";

/** How many milliseconds typing must pause before the text is drawn. */
const PAUSE = 250;

export class Preview {
  /** @type {{panel: vscode.WebviewPanel, document: vscode.TextDocument} | undefined} */
  #shown;
  /** @type {NodeJS.Timeout | undefined} */
  #timer;
  #drawing = new AbortController();
  #program;
  #script;
  #listeners = vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor((editor) => this.#follow(editor?.document)),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (document === this.#shown?.document && contentChanges.length > 0) this.refresh();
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
    this.#script = fs.readFileSync(path.join(extensionFolder, "webview.js"), "utf8");
  }

  open() {
    const document = vscode.window.activeTextEditor?.document;
    if (this.#shown) return this.#shown.panel.reveal(undefined, true);
    if (document?.languageId !== "hence") return void vscode.window.showInformationMessage("Open a .proof file first.");
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, localResourceRoots: [] };
    const panel = vscode.window.createWebviewPanel("hence.preview", title(document), place, options);
    panel.webview.onDidReceiveMessage(({ line, column }) => this.#goTo(line, column));
    panel.onDidDispose(() => {
      this.#shown = undefined;
      this.#cancel();
    });
    this.#shown = { panel, document };
    this.refresh();
  }

  /** Greys the trees, whose verdicts may no longer hold, and draws them again. */
  refresh() {
    if (!this.#shown) return;
    const { panel, document } = this.#shown;
    this.#cancel();
    void panel.webview.postMessage("stale");
    this.#timer = setTimeout(() => this.#draw(panel, document), PAUSE);
  }

  dispose() {
    this.#listeners.dispose();
    this.#shown?.panel.dispose();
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

  /**
   * @param {vscode.WebviewPanel} panel
   * @param {vscode.TextDocument} document
   */
  async #draw(panel, document) {
    const { signal } = (this.#drawing = new AbortController());
    const folder = path.dirname(document.uri.fsPath);
    const isOnDisk = !document.uri.authority || document.uri.scheme === "file";
    let html;
    try {
      const cwd = isOnDisk && fs.existsSync(folder) ? folder : undefined;
      html = await render(this.#program(), document.getText(), cwd, signal);
    } catch (error) {
      html = complaint(/** @type {Error} */ (error).message);
    }
    if (!signal.aborted) panel.webview.html = forWebview(html, this.#script, document.uri.toString());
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
    await vscode.window.showTextDocument(document, { viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One, selection });
  }
}

/** @param {vscode.TextDocument} document */
function title(document) {
  return `Trees of ${path.posix.basename(document.uri.path)}`;
}
