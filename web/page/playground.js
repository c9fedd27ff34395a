// Joins the editor, the server and the panels.

import { connect } from "./checker.js";
import * as drawings from "./drawings.js";
import { Editor } from "./editor.js";
import * as panels from "./panels.js";
import { draft, isOvertaken, keep, recall, remember } from "./work.js";

/** @typedef {import("./work.js").Page} Page */
/** @typedef {{question: string, thorough?: boolean, columns?: number, at?: number, style?: string, symbols?: string}} Question */

const { byId, element, findAll } = panels;
/** How long typing must pause before the quick pass, and then before Z3 is asked, in milliseconds. */
const [QUICK, THOROUGH] = [25, 200];

const start = await (await fetch("start.json")).json();
const checker = connect(start, () => {});

/** @type {Page} */
let page;
/** The questions under way, by kind. A newer one calls off the older. @type {Map<string, AbortController>} */
const asking = new Map();
export const editor = new Editor({ changed, moved });

/** @type {panels.Controls} */
const controls = {
  select: (place) => editor.select(place),
  insert: (text) => editor.insert(text),
  apply({ rule, place, text }) {
    editor.replace(place, text);
    // The next hole, or else the first, is where the writer goes on.
    const holes = [...editor.text.matchAll(/(?<=(by|--|─) )\?/g)].map((hole) => hole.index);
    const next = holes.find((hole) => hole >= place[0]) ?? holes[0];
    if (rule && next !== undefined) editor.select([next, next]);
    moved();
  },
};

/**
 * Asks about the text as it is now. There is no answer if it changes meanwhile, or if the server gives none.
 * @param {Question} question @param {number} pause @returns {Promise<any>}
 */
async function ask(question, pause) {
  const [text, controller] = [editor.text, new AbortController()];
  asking.get(question.question)?.abort();
  asking.set(question.question, controller);
  await new Promise((resolve) => setTimeout(resolve, pause));
  try {
    const answer = await checker.ask({ text, ...question }, controller.signal);
    if (text === editor.text) return answer;
  } catch (error) {
    if (!controller.signal.aborted) fail(question, /** @type {Error} */ (error).message);
  }
  return null;
}

/** @param {Question} question @param {string} why */
function fail({ question }, why) {
  panels.showNotice(why);
  if (question === "check" && !byId("verdict").matches(".invalid.current")) panels.showVerdict("unchecked");
}

async function changed() {
  for (const controller of asking.values()) controller.abort();
  const unkept = !keep(page, editor.text) && "this browser does not keep your work: download it before you leave";
  const warning = unkept || (isOvertaken(page) ? "the file has changed since you began to edit it here: “Start over” loads it" : null);
  byId("reset").hidden = editor.text === page.text;
  byId("verdict").classList.remove("current");
  // Their edits are for the old text.
  for (const button of findAll(document, "#actions button, .fix")) button.setAttribute("disabled", "");
  moved();
  for (const thorough of [false, true]) {
    /** @type {?panels.Findings} */
    const findings = await ask({ question: "check", thorough, columns: drawings.columns() }, thorough ? THOROUGH : QUICK);
    if (!findings) return;
    panels.showNotice(warning);
    panels.showFindings(findings, controls);
    drawings.show(findings);
    drawings.follow(editor.line);
    byId("verdict").classList.add("current");
    byId("verdict").classList.toggle("settled", findings.settled);
    const own = findings.diagnostics.filter((diagnostic) => diagnostic.place).reverse();
    const labels = own.flatMap((diagnostic) => (diagnostic.severity === "error" ? diagnostic.labels : []));
    const marks = own.flatMap((diagnostic) => (diagnostic.place ? [{ place: diagnostic.place, kind: panels.kindOf(diagnostic) }] : []));
    editor.mark([...marks, ...labels.map(({ place }) => ({ place, kind: "blamed" }))]);
    if (findings.settled) return;
  }
}

async function moved() {
  drawings.follow(editor.line);
  const answer = await ask({ question: "cursor", at: editor.cursor }, 2 * QUICK);
  if (!answer) return;
  panels.showLanguage(answer.language, controls);
  panels.showActions(answer.actions, controls);
  panels.pointAtRules(answer.rules.length > 0 ? answer.rules : answer.actions.map((/** @type {panels.Action} */ action) => action.rule));
}

/** @param {DOMStringMap} options */
async function format({ style, symbols }) {
  const answer = await ask({ question: "format", style, symbols }, 0);
  if (answer?.refusal) panels.showNotice(`the text is left as it is, because ${answer.refusal}`);
  else if (answer && answer.text !== editor.text) rewrite(answer.text);
}

/** @param {string} text */
function rewrite(text) {
  editor.replace([0, editor.text.length], text);
  editor.select([0, 0]);
}

function download() {
  const href = URL.createObjectURL(new Blob([editor.text], { type: "text/plain" }));
  const name = page.key.startsWith("file:") ? page.name : "playground.proof";
  Object.assign(element("a", ""), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/** @param {string} name @param {?string} value */
function setting(name, value) {
  remember(name, value);
  if (name === "size") document.documentElement.style.fontSize = value ? `${value}px` : "";
  else if (value) document.documentElement.dataset.theme = value;
  drawings.fit();
}

function connectButtons() {
  const resize = (/** @type {number} */ step) => {
    const size = parseFloat(getComputedStyle(document.documentElement).fontSize);
    setting("size", `${Math.min(36, Math.max(12, Math.round(size) + step))}`);
  };
  const isDark = () => (document.documentElement.dataset.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches && "dark")) === "dark";
  byId("smaller").onclick = () => resize(-2);
  byId("larger").onclick = () => resize(2);
  byId("theme").onclick = () => setting("theme", isDark() ? "light" : "dark");
  for (const [id, state] of [["focus", "presenting"], ["grammar", "syntax"]]) {
    byId(id).onclick = () => byId(id).setAttribute("aria-pressed", `${document.body.classList.toggle(state)}`);
  }
  byId("reset").onclick = () => rewrite(page.text);
  byId("download").onclick = download;
  for (const button of findAll(document, "[data-style], [data-symbols]")) button.onclick = () => format(button.dataset);
  byId("proofs").onclick = (event) => {
    const step = /** @type {Element} */ (event.target).closest(".title, .judgement")?.closest("[data-line]");
    if (step instanceof HTMLElement) {
      const at = editor.offset(Number(step.dataset.line), Number(step.dataset.column));
      editor.select([at, at]);
    }
    moved();
  };
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    download();
  });
  let columns = drawings.columns();
  const resized = () => {
    drawings.fit();
    // Trees are split to suit the width.
    if (!page || Math.abs(drawings.columns() - columns) < 8) return;
    columns = drawings.columns();
    changed();
  };
  new ResizeObserver(resized).observe(byId("drawing"));
}

/** Lists what there is to work on, and opens what was open last. */
async function connectPages() {
  const { file, examples, languages } = start;
  const keyed = (/** @type {string} */ kind, /** @type {Page[]} */ own) =>
    own.map(({ key, name, text }) => ({ key: `${kind}:${key ?? name}`, name, text: (text ?? "").replace(/\r\n?/g, "\n") }));
  const groups = { File: keyed("file", file ? [file] : []), Examples: keyed("example", examples), "A new proof in": keyed("new", languages) };
  const [pages, menu] = [Object.values(groups).flat(), /** @type {HTMLSelectElement} */ (byId("pages"))];
  for (const [label, own] of Object.entries(groups).filter(([, own]) => own.length > 0)) {
    menu.append(Object.assign(element("optgroup", "", ...own.map(({ key, name }) => new Option(name, key))), { label }));
  }
  const last = `page:${pages[0].key}`;
  const open = (/** @type {?string} */ key) => {
    page = pages.find((own) => own.key === key) ?? pages[0];
    remember(last, (menu.value = page.key));
    document.title = `${page.name} · hence`;
    drawings.clear();
    editor.load(draft(page));
    changed();
  };
  menu.onchange = () => open(menu.value);
  open(recall(last));
}

for (const name of ["size", "theme"]) setting(name, recall(name));
connectButtons();
await connectPages();
document.body.classList.add("ready");
