// Puts the page's questions to the checker: the server of `hence serve`, or a site's workers.

import { Workers } from "./workers.js";

/**
 * A question of `src/front/page/answers.rs`, with the text that it is about, that text's file name, and the other files that it may name.
 * @typedef {{question: string, text: string, name?: string, files?: Record<string, string>, thorough?: boolean, [option: string]: unknown}} Request
 */

/**
 * @typedef {object} Checker
 * @property {(request: Request, signal: AbortSignal) => Promise<any>} ask Rejects with a message for the user, or once `signal` calls the question off.
 */

/** The most bytes in a request, as for `hence serve`. */
const LARGEST = 1 << 20;

/**
 * @param {{checker: string, z3?: string}} start
 * @param {(activity: ?string) => void} tell is told what a slow answer is waiting for
 * @returns {Checker}
 */
export function connect(start, tell) {
  const workers = start.checker === "worker" ? new Workers(start.z3 ?? "", tell) : null;
  return {
    async ask(request, signal) {
      const body = JSON.stringify(request, wellFormed);
      if (new TextEncoder().encode(body).length > LARGEST) {
        throw new Error(`the playground takes at most ${LARGEST >> 20} MiB: use \`hence check\``);
      }
      return workers ? workers.ask(body, request.thorough === true, signal) : askServer(body, signal);
    },
  };
}

/** @param {string} body @param {AbortSignal} signal @returns {Promise<any>} */
async function askServer(body, signal) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch("ask", { method: "POST", headers, body, signal }).catch(() => {
    throw new Error("the checker does not answer: is `hence serve` still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** Half of a surrogate pair is no text to the checker. @param {string} _key @param {unknown} value @returns {unknown} */
function wellFormed(_key, value) {
  return typeof value === "string" ? value.toWellFormed() : value;
}
