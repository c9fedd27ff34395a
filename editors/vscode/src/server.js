// The language server's life.

import { execFile } from "node:child_process";
import { promisify } from "node:util";

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node.js";

import { findProgram } from "./program.js";

export class Server {
  /** @type {LanguageClient | undefined} */
  #client;
  /** Starts and stops take turns. */
  #turn = Promise.resolve();
  #log = vscode.window.createOutputChannel("hence");
  #watcher = vscode.workspace.createFileSystemWatcher("**/*.{proof,lang}");

  /**
   * @param {string} extensionFolder
   * @param {string[]} languages
   */
  constructor(extensionFolder, languages) {
    this.extensionFolder = extensionFolder;
    this.languages = languages;
  }

  program() {
    const setting = vscode.workspace.getConfiguration("hence").get("path", "");
    return findProgram(setting, this.extensionFolder, process.env.PATH ?? "");
  }

  restart() {
    return (this.#turn = this.stop()
      .then(() => this.#start())
      .catch((error) => void complain(error)));
  }

  stop() {
    // The client ends a server that does not answer, and then reports that.
    const stop = () => this.#client?.dispose().catch((error) => this.#log.appendLine(String(error)));
    return (this.#turn = this.#turn.then(stop));
  }

  async #start() {
    this.#client = undefined;
    const command = this.program();
    // A program that cannot run here says why once, where the client would try five times and say only that it died.
    const { stdout } = await promisify(execFile)(command, ["--version"], { timeout: 60_000, windowsHide: true });
    this.#log.appendLine(`${command}: ${stdout.trim()}`);
    const documentSelector = this.languages.map((language) => ({ language }));
    const options = { documentSelector, outputChannel: this.#log, synchronize: { fileEvents: this.#watcher } };
    this.#client = new LanguageClient("hence", { command, args: ["lsp"] }, options);
    await this.#client.start();
  }
}

/** @param {Error} error */
async function complain(error) {
  const message = `Proofs are not being checked. ${error.message}`;
  const choice = await vscode.window.showErrorMessage(message, "Open Settings");
  if (choice) await vscode.commands.executeCommand("workbench.action.openSettings", "hence.path");
}
