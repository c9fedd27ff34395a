// When the checker is asked about the open draft, and which of its answers still count.

/** @typedef {import("./panels.js").Findings} Findings */
/** @typedef {{question: string, [option: string]: unknown}} Question */
/**
 * @typedef {object} Listener
 * @property {(findings: Findings) => void} found
 * @property {(why: string) => void} failed
 * @property {(isRunning: boolean) => void} waiting is told whether there is a thorough check to wait for
 */

/** How long typing must pause before a thorough check, in milliseconds. */
const PAUSE = 200;
/** An edit calls off a quick check that has taken this long. Otherwise it waits for it. */
const STUCK = 1000;

export class Checking {
  #checker;
  #subject;
  #listener;
  /** Calls off what was asked about the text as it is now. */
  #current = new AbortController();
  /** The quick check under way. @type {?{since: number, controller: AbortController}} */
  #quick = null;

  /**
   * @param {import("./checker.js").Checker} checker
   * @param {() => {text: string}} subject gives what each question is about
   * @param {Listener} listener
   */
  constructor(checker, subject, listener) {
    this.#checker = checker;
    this.#subject = subject;
    this.#listener = listener;
  }

  /** Checks the text, which has changed. Of the edits made during a quick check, only the last is checked. */
  restart() {
    this.stop();
    if (!this.#quick) this.#check();
    else if (performance.now() - this.#quick.since > STUCK) this.#quick.controller.abort();
  }

  /** Calls off the thorough check, and every other question. */
  stop() {
    this.#current.abort();
    this.#current = new AbortController();
    this.#listener.waiting(false);
  }

  /**
   * There is no answer if the text changes meanwhile, or if the checker gives none.
   * @param {Question} question @param {(why: string) => void} failed @returns {Promise<any>}
   */
  async ask(question, failed = () => {}, signal = this.#current.signal) {
    const about = this.#current.signal;
    try {
      const answer = await this.#checker.ask({ ...question, ...this.#subject() }, signal);
      if (!about.aborted) return answer;
    } catch (error) {
      if (!about.aborted) failed(/** @type {Error} */ (error).message);
    }
    return null;
  }

  async #check() {
    let about, findings;
    do {
      about = this.#current.signal;
      this.#quick = { since: performance.now(), controller: new AbortController() };
      const question = { question: "check", thorough: false };
      findings = await this.ask(question, this.#listener.failed, this.#quick.controller.signal);
    } while (about.aborted);
    this.#quick = null;
    if (findings) this.#listener.found(findings);
    if (findings && !findings.settled) await this.#checkThoroughly(about);
  }

  /** @param {AbortSignal} about */
  async #checkThoroughly(about) {
    this.#listener.waiting(true);
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    if (about.aborted) return;
    const findings = await this.ask({ question: "check", thorough: true }, this.#listener.failed);
    if (about.aborted) return;
    this.#listener.waiting(false);
    if (findings) this.#listener.found(findings);
  }
}
