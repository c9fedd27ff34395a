// The checker of a site: WebAssembly in two workers, so that a long check holds up no keystroke.
//
// Nothing can interrupt a worker, so work is stopped by ending it. Z3's answers are kept here, so that the next worker
// goes on from where that one was, and the quick worker knows what the thorough one has found.

import { download, fetchZ3, scriptAddress } from "./z3.js";

/** @typedef {import("./z3.js").Z3Files} Z3Files */

/**
 * @typedef {object} Job What a worker is sent.
 * @property {WebAssembly.Module} module the checker
 * @property {string} request as JSON
 * @property {[string, string][]} outcomes of the questions to Z3 that it has not been told yet
 * @property {boolean} forget whether to drop those that it has
 * @property {Z3Files} [z3]
 * @property {string} [whyNoZ3]
 */

/**
 * What a worker sends back. The first two kinds may come many times, and then one of the others ends the job.
 * @typedef {{kind: "asking", question: string, patience: number}
 *   | {kind: "answered", question: string, outcome: string}
 *   | {kind: "z3 failed", question: string, why: string}
 *   | {kind: "z3 overran", question: string}
 *   | {kind: "wants z3"}
 *   | {kind: "done", reply: string}
 *   | {kind: "failed", why: string}} Report
 */

/** How long work that nobody waits for may go on, in milliseconds. Finishing it is often cheaper than a new worker. */
const GRACE = 500;
/** Z3's answers are forgotten once their questions have this many characters. */
const REMEMBERED = 32 << 20;

export class Workers {
  #z3Folder;
  #tell;
  /** @type {?Promise<{script: string, module: WebAssembly.Module}>} */
  #checker = null;
  /** @type {?Promise<Z3Files>} */
  #z3 = null;
  /** Each question that was put to Z3, with its outcome. @type {[string, string][]} */
  #outcomes = [];
  #remembered = 0;
  #quick = new Lane();
  #thorough = new Lane();

  /** @param {string} z3Folder @param {(activity: ?string) => void} tell */
  constructor(z3Folder, tell) {
    this.#z3Folder = z3Folder;
    this.#tell = tell;
  }

  /** @param {string} request @param {boolean} isThorough @param {AbortSignal} signal @returns {Promise<any>} */
  ask(request, isThorough, signal) {
    const lane = isThorough ? this.#thorough : this.#quick;
    return unlessAborted(lane.inTurn(() => this.#answer(lane, request, signal)), signal);
  }

  /** @param {Lane} lane @param {string} request @param {AbortSignal} signal @returns {Promise<any>} */
  async #answer(lane, request, signal) {
    const { script, module } = await this.#loadChecker();
    if (lane === this.#thorough && this.#remembered > REMEMBERED) [this.#outcomes, this.#remembered] = [[], 0];
    /** @type {{z3?: Z3Files, whyNoZ3?: string}} */
    let z3 = {};
    for (;;) {
      signal.throwIfAborted();
      const job = { module, request, ...z3, ...lane.news(this.#outcomes) };
      const report = await lane.run(script, job, signal, (question, outcome) => this.#remember(question, outcome));
      if (report.kind === "wants z3") {
        z3 = await unlessAborted(this.#loadZ3(), signal);
      } else if (report.kind === "z3 overran") {
        this.#remember(report.question, JSON.stringify({ Err: "Clock" }));
      } else if (report.kind === "z3 failed") {
        const reason = /OOM|memory/.test(report.why) ? "Memory" : { Crash: report.why };
        this.#remember(report.question, JSON.stringify({ Err: reason }));
      } else if (report.kind === "failed") {
        throw new Error(report.why);
      } else if (report.kind === "done") {
        const { answer, refusal } = JSON.parse(report.reply);
        if (refusal) throw new Error(refusal);
        return answer;
      }
    }
  }

  /** @param {string} question @param {string} outcome */
  #remember(question, outcome) {
    this.#outcomes.push([question, outcome]);
    this.#remembered += question.length;
  }

  /** @returns {Promise<{script: string, module: WebAssembly.Module}>} */
  #loadChecker() {
    const load = async () => {
      const [script, code] = await Promise.all([download("worker.js"), download("checker.wasm")]);
      return { script: scriptAddress(await script.blob()), module: await WebAssembly.compile(await code.arrayBuffer()) };
    };
    return (this.#checker ??= load().catch((error) => {
      this.#checker = null;
      throw new Error(`the checker could not be loaded: ${error.message}`);
    }));
  }

  /** A download goes on when its check is called off, since the next will want it. @returns {Promise<{z3?: Z3Files, whyNoZ3?: string}>} */
  async #loadZ3() {
    if (!this.#z3) {
      this.#tell("fetching Z3");
      this.#z3 = fetchZ3(this.#z3Folder).finally(() => this.#tell(null));
    }
    try {
      return { z3: await this.#z3 };
    } catch (error) {
      this.#z3 = null;
      return { whyNoZ3: `it could not be fetched (${/** @type {Error} */ (error).message}); it needs the network once` };
    }
  }
}

/** A worker, or the place for one, that takes one job at a time. */
class Lane {
  /** @type {?Worker} */
  #worker = null;
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  /** The list of outcomes that the worker follows, and how many of them it has been sent. */
  #told = { list: /** @type {?Job["outcomes"]} */ (null), count: 0 };

  /** @template T @param {() => Promise<T>} work @returns {Promise<T>} */
  inTurn(work) {
    const result = this.#last.then(work);
    this.#last = result.catch(() => {});
    return result;
  }

  /** @param {Job["outcomes"]} list @returns {Pick<Job, "outcomes" | "forget">} */
  news(list) {
    const forget = this.#told.list !== list;
    const outcomes = list.slice(forget ? 0 : this.#told.count);
    this.#told = { list, count: list.length };
    return { outcomes, forget };
  }

  /**
   * @param {string} script @param {Job} job @param {AbortSignal} signal
   * @param {(question: string, outcome: string) => void} remember @returns {Promise<Report>} the one that ends the job
   */
  run(script, job, signal, remember) {
    const worker = (this.#worker ??= new Worker(script));
    return new Promise((resolve) => {
      let [z3Timer, graceTimer] = [0, 0];
      const abandon = () => (graceTimer = setTimeout(finish, GRACE, { kind: "failed", why: "it was stopped" }));
      const finish = (/** @type {Report} */ report) => {
        [z3Timer, graceTimer].forEach(clearTimeout);
        signal.removeEventListener("abort", abandon);
        if (report.kind !== "done" && report.kind !== "wants z3") this.#end(worker);
        resolve(report);
      };
      signal.addEventListener("abort", abandon);
      worker.onerror = (event) => {
        event.preventDefault();
        finish({ kind: "failed", why: `the checker could not run in this browser: ${event.message}` });
      };
      worker.onmessage = (/** @type {MessageEvent<Report>} */ { data: report }) => {
        clearTimeout(z3Timer);
        if (report.kind === "asking") {
          z3Timer = setTimeout(finish, 1000 * report.patience, { kind: "z3 overran", question: report.question });
        } else if (report.kind === "answered") {
          remember(report.question, report.outcome);
        } else {
          finish(report);
        }
      };
      worker.postMessage(job);
    });
  }

  /** @param {Worker} worker */
  #end(worker) {
    worker.onmessage = worker.onerror = null;
    worker.terminate();
    this.#worker = null;
    this.#told = { list: null, count: 0 };
  }
}

/** @template T @param {Promise<T>} promise @param {AbortSignal} signal @returns {Promise<T>} */
function unlessAborted(promise, signal) {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
