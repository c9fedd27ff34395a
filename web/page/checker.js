// Puts the page's questions to the checker.

/**
 * A question of `src/front/page/answers.rs`, with the text that it is about, that text's file name, and the other files that it may name.
 * @typedef {{question: string, text: string, name?: string, files?: Record<string, string>, thorough?: boolean, [option: string]: unknown}} Request
 */

/**
 * @typedef {object} Checker
 * @property {(request: Request, signal: AbortSignal) => Promise<any>} ask Rejects with a message for the user, or once `signal` calls the question off.
 */

/** @param {{checker: string}} start @param {(activity: ?string) => void} tell is told what a slow answer is waiting for @returns {Checker} */
export function connect(start, tell) {
  void [start, tell];
  return { ask: askServer };
}

/** @param {Request} request @param {AbortSignal} signal @returns {Promise<any>} */
async function askServer(request, signal) {
  const [headers, body] = [{ "Content-Type": "application/json" }, JSON.stringify(request, wellFormed)];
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
