// Shows the server's answers. Users' text is only ever set as text; the drawings come escaped.

/** @typedef {import("./editor.js").Place} Place */
/** @typedef {{title: string, rule: ?string, place: Place, text: string}} Action */
/** @typedef {{name: string, html: string}} Rule */
/**
 * @typedef {{name: string, summary: string, syntax: string, symbols: [string, string][],
 *   judgements: {form: ?string, rules: Rule[]}[]}} Language
 */
/** @typedef {[string, Record<string, string>]} State when it holds, and its values */
/**
 * @typedef {{severity: string, code: string, line: number, number: ?number, file?: string, place: ?Place, message: string, help: ?string,
 *   figure: ?string, states: State[], labels: {place: Place, text: string}[], fix: ?Action}} Diagnostic
 */
/** @typedef {{name: string, verdict: string, assumes: string[], line: number, html: ?string}} Proof */
/** @typedef {{verdict: string, settled: boolean, proofs: Proof[], diagnostics: Diagnostic[], omitted: number}} Findings */
/** @typedef {{select: (place: Place) => void, apply: (action: Action) => void, insert: (text: string) => void}} Controls */

/** The smallest and the largest scale at which a drawing is fitted to its pane. */
const [SMALLEST, LARGEST] = [0.6, 1.25];

/** @param {string} id @returns {HTMLElement} */
export const byId = (id) => document.getElementById(id);

/** @param {string} tag @param {string} className @param {...(Node | string | null | false)} children @returns {HTMLElement} */
export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.filter(Boolean));
  return made;
}

/** @param {string} className @param {string} title @param {() => void} onclick @param {...(Node | string)} children */
function button(className, title, onclick, ...children) {
  return Object.assign(element("button", className, ...children), { title, onclick });
}

/** A message, with what it has in backquotes as code. @param {string} text @returns {(Node | string)[]} */
function prose(text) {
  return text.split(/`([^`]+)`/).map((piece, at) => (at % 2 ? element("code", "", piece) : piece));
}

/** @param {?string} text */
export function showNotice(text) {
  byId("notice").hidden = !text;
  byId("notice").replaceChildren(...prose(text ?? ""));
}

/** @param {string} verdict */
export function showVerdict(verdict) {
  Object.assign(byId("verdict"), { className: `badge ${verdict}`, textContent: verdict });
}

/** @param {Diagnostic} diagnostic @returns {string} */
export const kindOf = (diagnostic) => (diagnostic.code === "hole" ? "open" : diagnostic.severity);

/** @param {Findings} findings @param {Controls} controls */
export function showFindings({ verdict, settled, proofs, diagnostics, omitted }, controls) {
  const shown = (/** @type {string} */ own) => (own === "undecided" && !settled ? "checking" : own);
  showVerdict(shown(verdict));
  const cards = diagnostics.map((diagnostic) => card(diagnostic, controls));
  if (omitted > 0) cards.push(element("p", "quiet", `… and ${omitted} more`));
  if (verdict === "valid") cards.unshift(element("p", "success", "Every step follows from the rules."));
  byId("diagnostics").replaceChildren(...cards);
  byId("proofs").replaceChildren(...proofs.map((proof) => drawing(proof, shown(proof.verdict))));
  if (proofs.length === 0) byId("proofs").append(element("p", "quiet", "Each proof is drawn here as you write it."));
  fitDrawings();
}

/** @param {Proof} proof @param {string} verdict @returns {HTMLElement} */
function drawing({ name, assumes, line, html }, verdict) {
  const picture = Object.assign(element("div", "picture"), { innerHTML: html ?? "There is too much to draw." });
  const assuming = assumes.length > 0 && element("span", "quiet", `assuming ${assumes.join(", ")}`);
  const heading = element("h2", "", name, element("span", `badge ${verdict}`, verdict), assuming);
  Object.assign(heading.dataset, { line, column: 1 });
  return element("article", "", heading, element("div", "frame", picture));
}

/** About how many characters fit across a drawing that is still easy to read. @returns {number} */
export function columns() {
  const pane = byId("proofs");
  return Math.round(pane.clientWidth / (0.4 * parseFloat(getComputedStyle(pane).fontSize)));
}

export function fitDrawings() {
  const pictures = [...document.querySelectorAll(".picture")];
  pictures.forEach((picture) => (picture.style.fontSize = ""));
  const height = byId("proofs").clientHeight;
  const scales = pictures.map((picture) => {
    const [across, down] = [picture.parentElement.clientWidth / picture.offsetWidth, (height * 0.76) / picture.offsetHeight];
    const largest = document.body.classList.contains("presenting") ? 2 * LARGEST : LARGEST;
    return Math.max(SMALLEST, Math.min(across * 0.97, Math.max(down, 0.85), largest));
  });
  pictures.forEach((picture, at) => (picture.style.fontSize = `${scales[at]}em`));
}

/** @param {Diagnostic} diagnostic @param {Controls} controls @returns {HTMLElement} */
function card(diagnostic, { select, apply }) {
  const { file, line, number, place, message, help, figure, states, fix } = diagnostic;
  const where = file ? element("span", "where", `${file}:${line}`) : button("where", "Go there", () => select(place), `${number ? `(${number}) ` : ""}line ${line}`);
  const isTabled = (/** @type {string} */ hint) => states.some(([when]) => hint.startsWith(`${when}: `));
  const hints = (help?.split("\n") ?? []).filter((hint) => !isTabled(hint));
  return element(
    "div",
    `card ${kindOf(diagnostic)}`,
    element("p", "message", where, ...prose(message)),
    states.length > 0 && table(states),
    ...hints.map((hint) => element("p", "hint", ...prose(hint))),
    fix && button("fix", "", () => apply(fix), ...prose(fix.title)),
    figure && element("pre", "listing", figure),
  );
}

/** A row for each state of a counterexample, and a column for each variable. @param {State[]} states */
function table(states) {
  const names = [...new Set(states.flatMap(([, values]) => Object.keys(values)))].sort();
  const row = (/** @type {State} */ [when, values]) =>
    element("tr", "", element("th", "", ...prose(when)), ...names.map((name) => element("td", "", Object.hasOwn(values, name) && values[name])));
  const head = element("tr", "", element("td", ""), ...names.map((name) => element("th", "", name)));
  return element("div", "frame", element("table", "", element("thead", "", head), element("tbody", "", ...states.map(row))));
}

let shownLanguage = "";

/** @param {?Language} language @param {Controls} controls */
export function showLanguage(language, { insert }) {
  const key = JSON.stringify(language);
  if (!language || key === shownLanguage) return;
  shownLanguage = key;
  byId("language-name").textContent = language.name;
  Object.assign(byId("language-summary"), { textContent: language.summary, title: language.summary });
  const symbol = (/** @type {[string, string]} */ [own, ascii]) =>
    button("", own === ascii ? "" : `or type ${ascii}`, () => insert(own), own);
  byId("palette").replaceChildren(...language.symbols.map(symbol));
  const syntax = element("details", "", element("summary", "", "Syntax"), element("pre", "listing", language.syntax.replace(/.*\n/, "")));
  const forms = language.judgements.flatMap(({ form, rules }) => [element("h3", "", form), element("div", "figures", ...rules.map(rule))]);
  byId("rules").replaceChildren(syntax, ...forms);
  byId("rules").scrollTo(0, 0);
}

/** @param {Rule} rule @returns {HTMLElement} */
function rule({ name, html }) {
  const made = Object.assign(element("div", "schema"), { innerHTML: html });
  made.dataset.name = name;
  return made;
}

/** Picks out the rules with these names, and brings the first into view. @param {string[]} names */
export function pointAtRules(names) {
  const [pane, schemas] = [byId("rules"), [...document.querySelectorAll(".schema")]];
  const first = schemas.filter((schema) => schema.classList.toggle("chosen", names.includes(schema.dataset.name)))[0];
  if (first) pane.scrollTo({ top: first.offsetTop - (pane.clientHeight - first.offsetHeight) / 2 });
}

/** @param {Action[]} actions @param {Controls} controls */
export function showActions(actions, { apply }) {
  const choice = (/** @type {Action} */ action) => {
    const made = button("", action.title.replaceAll("`", ""), () => apply(action), action.rule);
    made.onpointerenter = made.onfocus = () => pointAtRules([action.rule]);
    return made;
  };
  byId("actions").hidden = actions.length === 0;
  byId("actions").replaceChildren(element("span", "quiet", "Continue by"), ...actions.map(choice));
}
