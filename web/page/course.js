// A course's assignments: the problems of the open one, a score for each, and the file to hand in.
//
// Its HTML comes from `hence site` and from the checker, which escape the instructor's text.

import { IDENTITY, reassigned, withValuesOf } from "./identity.js";
import { button, element, prose } from "./panels.js";

/** @typedef {{name: string, files: Record<string, string>, assignment: unknown}} About what goes with each question */
/** @typedef {{name: string, points: number, html: string, addition: string}} Problem */
/** @typedef {{title: string, html: string, varies: boolean, problems: Problem[], starter: string}} Posting */
/** @typedef {Posting & {key: string, request: About}} Entry an assignment, as `start.json` has it */
/** @typedef {{severity: string, code: string, line: number, file?: string, message: string, help: ?string}} Remark */
/** @typedef {{score: number, verdict: string, diagnostics: Remark[], basis?: string, provisional?: boolean}} Mark */
/** @typedef {{line: ?number, later: ?("hidden" | "manual" | "design"), mark: ?Mark}} Row */
/**
 * @typedef {{identity: ?string, score: number, max_score: number, later: number, problems: Row[],
 *   diagnostics: Remark[]}} Standing
 */
/**
 * @typedef {object} Page what the panel needs of the rest of the page
 * @property {import("./checker.js").Checker["ask"]} ask
 * @property {(key: string) => void} open
 * @property {() => string} text
 * @property {(text: string) => void} replace
 * @property {(line: number) => void} goTo
 * @property {() => void} download
 */

/** How long typing must pause before the text is graded, in milliseconds. */
const PAUSE = 300;
/** How many of an answer's diagnostics are shown. */
const SHOWN = 3;
const LATER = {
  hidden: "Its result is not shown before you hand in.",
  manual: "A person marks this after you hand in.",
  design: "Your rules are only read here. They are tested after you hand in.",
};
const OUTDATED = "A `def` in your text is not as your problems have it. “Use it” puts that right.";
const PROVISIONAL = "Provisional: with the instructor's solution, the partial credit may differ.";

/** The drafts that answer the assignments. @param {{course?: Entry[]}} start */
export function assignments({ course = [] }) {
  return course.map((entry) => {
    const { key, starter, request } = entry;
    return { key, title: titleOf(entry), name: request.name, text: starter, request };
  });
}

/** An assignment with no title has its file's name, which many may share. @param {Entry} entry */
function titleOf({ title, key }) {
  return title === "assignment" ? key : title;
}

/** @param {HTMLElement} root @param {{course: Entry[]}} start @param {Page} page */
export function createCourse(root, start, page) {
  return new Course(root, start.course, page);
}

class Course {
  #entries;
  #page;
  #tabs = element("nav", "bar sheets");
  #body = element("div", "sheet");
  /** @type {?Sheet} */
  #sheet = null;

  /** @param {HTMLElement} root @param {Entry[]} entries @param {Page} page */
  constructor(root, entries, page) {
    this.#entries = entries;
    this.#page = page;
    this.#tabs.append(...entries.map((entry) => button("", "", () => page.open(entry.key), titleOf(entry))));
    root.replaceChildren(this.#tabs, this.#body);
    this.#showNone();
  }

  /** The draft with this key has been opened, or its text has changed. @param {string} key */
  show(key) {
    const entry = this.#entries.find((own) => own.key === key);
    if (entry !== this.#sheet?.entry) {
      this.#sheet?.stop();
      this.#sheet = entry ? new Sheet(this.#body, entry, this.#page) : null;
      if (!entry) this.#showNone();
      this.#entries.forEach((own, at) => (this.#tabs.children[at].ariaCurrent = `${own === entry}`));
      this.#tabs.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    this.#sheet?.grade();
  }

  #showNone() {
    const advice = "This draft answers no assignment, so it has no score. Choose an assignment above.";
    this.#body.className = "sheet";
    this.#body.replaceChildren(element("p", "pane quiet", advice));
  }
}

/** The open assignment. */
class Sheet {
  #root;
  #page;
  #cards;
  #student = Object.assign(document.createElement("input"), { required: true, spellcheck: false });
  #notice = Object.assign(element("p", "notice"), { role: "alert" });
  #total = Object.assign(element("span", "total"), { role: "status" });
  #rest = element("span", "quiet rest");
  /** Whose problems are shown, and their starter. @type {{identity: ?string, starter: string}} */
  #owner;
  /** Calls off what was asked about the text as it is now. */
  #current = new AbortController();

  /** @param {HTMLElement} root @param {Entry} entry @param {Page} page */
  constructor(root, entry, page) {
    this.entry = entry;
    this.#root = root;
    this.#page = page;
    this.#owner = { identity: null, starter: entry.starter };
    this.#cards = entry.problems.map((problem) => new Card(problem, entry.request.name, page));
    const top = [typeset(entry.html), entry.varies && this.#form(), this.#notice];
    const handIn = button("hand-in", "Save the one file to hand in", page.download, `Download ${entry.request.name}`);
    root.replaceChildren(
      element("div", "pane", ...top, ...this.#cards.map((card) => card.element)),
      element("footer", "bar", element("span", "sum", this.#total, this.#rest), handIn),
    );
  }

  stop() {
    this.#current.abort();
    this.#current = new AbortController();
  }

  /** Greys the scores, until those of the present text are known. */
  async grade() {
    this.stop();
    this.#root.className = "sheet stale";
    const { signal } = this.#current;
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    try {
      /** @type {Standing} */
      const standing = await this.#ask({ question: "grade" }, signal);
      await this.#showProblemsOf(standing.identity, signal);
      this.#showStanding(standing);
    } catch (error) {
      if (!signal.aborted) this.#showFailure(/** @type {Error} */ (error).message);
    }
  }

  /**
   * It rejects if the text changes meanwhile.
   * @param {{question: string, student?: ?string}} question @param {AbortSignal} signal @returns {Promise<any>}
   */
  async #ask(question, signal) {
    signal.throwIfAborted();
    const request = { ...question, thorough: true, text: this.#page.text(), ...this.entry.request };
    const answer = await this.#page.ask(request, signal);
    signal.throwIfAborted();
    if (!answer || answer.refusal) throw new Error(answer?.refusal ?? "grading was stopped");
    return answer;
  }

  /** @param {?string} identity @param {AbortSignal} signal */
  async #showProblemsOf(identity, signal) {
    if (identity === this.#owner.identity) return;
    /** @type {Posting} */
    const posting = identity ? await this.#ask({ question: "starter", student: identity }, signal) : this.entry;
    this.#owner = { identity, starter: posting.starter };
    this.#student.value = identity ?? "";
    this.#cards.forEach((card, at) => card.pose(posting.problems[at]));
  }

  /** @param {Standing} standing */
  #showStanding({ score, max_score: most, later, problems, diagnostics }) {
    const isUnstarted = this.#page.text() === this.entry.starter && this.entry.varies;
    this.#cards.forEach((card, at) => card.show(isUnstarted ? null : problems[at]));
    this.#total.textContent = `${score} of ${most}`;
    this.#total.classList.toggle("full", score === most && most > 0);
    this.#rest.textContent = later > 0 ? `${later} more marked later` : "";
    const [text, notices] = [this.#page.text(), diagnostics.map(({ message }) => message)];
    if (this.entry.varies && this.#owner.identity && withValuesOf(this.#owner.starter, text) !== text) {
      notices.push(OUTDATED);
    }
    this.#notice.replaceChildren(...prose(notices.join(". ")));
    this.#root.className = "sheet current";
  }

  /** @param {string} why */
  #showFailure(why) {
    for (const card of this.#cards) card.show(null);
    [this.#total.textContent, this.#rest.textContent] = ["no score", ""];
    this.#total.classList.remove("full");
    this.#notice.replaceChildren(...prose(why), " ", button("", "", () => this.grade(), "Try again"));
    this.#root.className = "sheet failed";
    this.#notice.scrollIntoView({ block: "nearest" });
  }

  #form() {
    const reason = "Some problems differ from student to student. Give the ID that your instructor knows you by.";
    const label = element("label", "", "Your ID", this.#student);
    const form = element("form", "identity", element("p", "", reason), label, element("button", "", "Use it"));
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#identify(this.#student.value.trim());
    };
    return form;
  }

  /**
   * Puts this student's starter above what has been typed, or else their values into the answers that are there,
   * and the unanswered problems below.
   * @param {string} student
   */
  async #identify(student) {
    const { signal } = this.#current;
    try {
      /** @type {[Standing, Posting]} */
      const [standing, { starter, problems }] = [
        await this.#ask({ question: "grade" }, signal),
        await this.#ask({ question: "starter", student }, signal),
      ];
      await this.#showProblemsOf(standing.identity, signal).catch(() => signal.throwIfAborted());
      const text = this.#page.text();
      let next = `${starter}\n${text.replace(IDENTITY, "")}`;
      const missing = problems.filter((_, at) => standing.problems[at].line === null);
      if (text === this.entry.starter) {
        next = starter;
      } else if (missing.length < problems.length) {
        next = [reassigned(text, this.#owner, starter), ...missing.map(({ addition }) => addition)].join("\n");
      }
      if (next !== text) this.#page.replace(next);
    } catch (error) {
      if (!signal.aborted) this.#notice.replaceChildren(...prose(/** @type {Error} */ (error).message));
    }
  }
}

/** One problem, with its mark. */
class Card {
  #points;
  #file;
  #page;
  #score = element("span", "badge score");
  #verdict = element("span", "quiet verdict");
  #posed = element("div", "");
  #remarks = element("div", "remarks");
  #heading;

  /** @param {Problem} problem @param {string} file the name of the draft @param {Page} page */
  constructor(problem, file, page) {
    this.#points = problem.points;
    this.#file = file;
    this.#page = page;
    const name = element("span", "called", problem.name);
    this.#heading = button("heading", "Go to its answer", () => {}, name, this.#verdict, this.#score);
    this.element = element("article", "problem", element("h3", "", this.#heading), this.#posed, this.#remarks);
    this.pose(problem);
    this.show(null);
  }

  /** @param {Problem} problem */
  pose({ html }) {
    this.#posed.replaceChildren(typeset(html));
  }

  /** @param {?Row} row there is none while the mark is not known */
  show(row) {
    const { line = null, later = null, mark = null } = row ?? {};
    this.#heading.onclick = () => line && this.#page.goTo(line);
    this.#heading.toggleAttribute("disabled", !line);
    // Rules that cannot be read earn nothing, whatever they are tested against.
    const isOpen = !mark || (later && mark.verdict !== "invalid");
    this.#score.textContent = `${isOpen ? "–" : mark.score} / ${this.#points}`;
    this.#score.className = `badge score ${isOpen ? "" : mark.verdict}`;
    this.#verdict.textContent = row ? wordFor(row) : "";
    const notes = [mark?.basis, later ? LATER[later] : mark?.provisional && PROVISIONAL];
    const found = (mark?.diagnostics ?? []).filter((own) => own.severity === "error" || isNews(own, later));
    this.#remarks.replaceChildren(
      ...notes.flatMap((note) => (note ? element("p", "hint", ...prose(note)) : [])),
      ...found.slice(0, SHOWN).map((own) => this.#remark(own)),
      found.length > SHOWN ? element("p", "hint", `… and ${found.length - SHOWN} more`) : "",
    );
  }

  /** @param {Remark} remark */
  #remark({ severity, code, line, file, message, help }) {
    const isPlaced = file === this.#file;
    const where = isPlaced && button("where", "Go there", () => this.#page.goTo(line), `line ${line}`);
    const said = element("p", "message", where, ...prose(message));
    const hint = help !== null && code !== "no-answer" && element("p", "hint", ...prose(help.split("\n")[0]));
    return element("div", `card ${severity}`, said, hint);
  }
}

/** Whether a warning says more than the problem's verdict does. @param {Remark} remark @param {?string} later */
function isNews({ code }, later) {
  return code !== "hole" && !(later && code === "undecided");
}

/** @param {Row} row @returns {string} */
function wordFor({ line, later, mark }) {
  if (later && mark?.verdict !== "invalid") return line ? "marked later" : "missing";
  return mark?.provisional ? `${mark.verdict}, provisional` : (mark?.verdict ?? "");
}

/** A link opens beside the page, so that the editor stays as it is. @param {string} html */
function typeset(html) {
  const made = Object.assign(element("div", "hence"), { innerHTML: html });
  for (const link of made.querySelectorAll("a")) link.target = "_blank";
  return made;
}
