// Drawing a text, in a process of its own so that it can be stopped.

import { execFile } from "node:child_process";

const MAX_BYTES = 64 << 20;

/**
 * What `hence render` makes of a text. It fails with what the program said if there is nothing to draw.
 * @param {string} program
 * @param {string} text
 * @param {string | undefined} folder where the files that the text names are
 * @param {AbortSignal} signal
 * @returns {Promise<string>}
 */
export function render(program, text, folder, signal) {
  return new Promise((resolve, reject) => {
    const options = { cwd: folder, signal, maxBuffer: MAX_BYTES, windowsHide: true };
    const child = execFile(program, ["render", "--to", "html", "-"], options, (error, html, complaint) =>
      error ? reject(new Error(complaint || error.message)) : resolve(html),
    );
    // A program that ends before it has read the text is reported above.
    child.stdin?.on("error", () => {}).end(text);
  });
}
