// The preview's HTML.

import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";

const MAX_BYTES = 64 << 20;
const STYLE = `
  body { background: var(--vscode-editor-background); color: var(--vscode-editor-foreground); }
  body > h1 { display: none; }
  body.stale { filter: grayscale(1); opacity: .5; transition: filter 0s .4s, opacity 0s .4s; }
  #complaint { white-space: pre-wrap; }
`;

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

/** @param {string} text */
export function complaint(text) {
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<!DOCTYPE html><html><head></head><body><pre id="complaint">${escaped}</pre></body></html>`;
}

/**
 * A page that loads nothing, and runs only its own one script and then this one.
 * @param {string} html
 * @param {string} script
 * @param {string} key the same for pages that share a scroll position
 */
export function forWebview(html, script, key) {
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'`;
  const own = `<script nonce="${nonce}" data-key="${encodeURIComponent(key)}">${script}</script>`;
  return html
    .replace(/<meta http-equiv="Content-Security-Policy"[^>]*>/, "")
    .replace("<head>", `<head><meta http-equiv="Content-Security-Policy" content="${policy}">`)
    .replace(/<script\b/, `<script nonce="${nonce}"`)
    .replace("</head>", `<style>${STYLE}</style></head>`)
    .replace(/<\/body>\s*<\/html>\s*$/, (end) => own + end);
}
