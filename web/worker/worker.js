// Runs the checker, and Z3 beside it, away from the page's thread. `web/page/workers.js` starts and ends it.

import { Checker } from "./checker.js";
import { Z3 } from "./z3.js";

/** @typedef {import("../page/workers.js").Job} Job */
/** @typedef {import("../page/workers.js").Report} Report */

/** Cuts a check short, since the checker cannot wait for a download. */
class Z3Wanted extends Error {}

/** @type {?Checker} */
let checker = null;
/** @type {?Z3} */
let z3 = null;
/** The outcome of each question that was put to Z3, here or in another worker. @type {Map<string, string>} */
const outcomes = new Map();

addEventListener("message", async (/** @type {MessageEvent<Job>} */ { data: job }) => {
  if (job.forget) outcomes.clear();
  for (const [question, outcome] of job.outcomes) outcomes.set(question, outcome);
  let { whyNoZ3 } = job;
  if (job.z3 && !z3) {
    z3 = await Z3.start(job.z3).catch((error) => {
      whyNoZ3 = `it could not be started in this browser: ${error.message}`;
      return null;
    });
  }
  report(answer(job, whyNoZ3));
});

/** @param {Report} message */
function report(message) {
  postMessage(message);
}

/** @param {Job} job @param {string | undefined} whyNoZ3 @returns {Report} */
function answer({ module, request }, whyNoZ3) {
  let [asked, panic] = ["", ""];
  /** @type {import("./checker.js").Calls} */
  const calls = {
    request: () => request,
    panic: (message) => void (panic = message),
    recall: (question) => outcomes.get(question),
    begin(text) {
      if (whyNoZ3) return whyNoZ3;
      if (!z3) throw new Z3Wanted();
      const { request: question, patience } = JSON.parse(text);
      report({ kind: "asking", question: (asked = question), patience });
      return z3.reset();
    },
    evaluate: (commands) => /** @type {Z3} */ (z3).evaluate(commands),
    finish(outcome) {
      outcomes.set(asked, outcome);
      report({ kind: "answered", question: asked, outcome });
      asked = "";
    },
  };
  try {
    checker ??= new Checker(module);
    const reply = checker.run("answer", calls);
    // It would remember that there was no Z3.
    if (whyNoZ3) checker = null;
    return { kind: "done", reply };
  } catch (error) {
    checker = null;
    if (error instanceof Z3Wanted) return { kind: "wants z3" };
    if (asked) return { kind: "z3 failed", question: asked, why: isOverflow(error) ? "the formula is too deep" : `${error}` };
    return { kind: "failed", why: failure(error, panic) };
  }
}

/** @param {unknown} error @returns {boolean} */
function isOverflow(error) {
  return /call stack|too much recursion|out of bounds/.test(`${error}`);
}

/** @param {unknown} error @param {string} panic @returns {string} */
function failure(error, panic) {
  if (isOverflow(error)) return "this text is nested too deeply for a web page: `hence check` can take it";
  if (panic && !panic.includes("capacity overflow")) return `the checker failed on this text, which is a bug in hence: ${panic}`;
  return "this text needs more memory than a web page has: `hence check` can take it";
}
