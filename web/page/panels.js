// The rules and the feedback. Users' text is only ever set as text; drawn rules come escaped.

/** @typedef {import("./editor.js").Place} Place */
/** @typedef {{title: string, rule: ?string, place: Place, text: string}} Action */
/** @typedef {{name: string, html: string}} Rule */
/**
 * @typedef {{name: string, summary: string, syntax: string, symbols: [string, string][],
 *   judgements: {form: ?string, rules: Rule[]}[]}} Language
 */
/** @typedef {[string, Record<string, string>]} State when it holds, and its values */
/**
 * @typedef {{severity: string, code: string, line: number, number: ?number, file?: string, place: ?Place,
 *   message: string, help: ?string, figure: ?string, states: State[], labels: {place: Place, text: string}[],
 *   fix: ?Action}} Diagnostic
 */
/** @typedef {import("./drawings.js").Proof} Proof */
/**
 * @typedef {{verdict: string, settled: boolean, proofs: Proof[], diagnostics: Diagnostic[], omitted: number,
 *   definition?: boolean}} Findings
 */
/**
 * @typedef {{select: (place: Place) => void, apply: (action: Action) => void, insert: (text: string) => void}} Controls
 */

/** An element that `index.html` is known to have. @param {string} id @returns {HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {ParentNode} root @param {string} selector @returns {HTMLElement[]} */
export const findAll = (root, selector) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);

/**
 * @param {string} tag @param {string} className @param {...(Node | string | null | false)} children
 * @returns {HTMLElement}
 */
export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.flatMap((child) => child || []));
  return made;
}

/** @param {string} className @param {string} title @param {() => void} onclick @param {...(Node | string)} children */
export function button(className, title, onclick, ...children) {
  return Object.assign(element("button", className, ...children), { title, onclick });
}

/** A message, with what it has in backquotes as code. @param {string} text @returns {(Node | string)[]} */
export function prose(text) {
  return text.split(/`([^`]+)`/).map((piece, at) => (at % 2 ? element("code", "", piece) : piece));
}

/** @type {Map<string, string>} */
const shown = new Map();

/** Whether a part of the page was last built from other data. @param {string} part @param {unknown} data */
export function hasChanged(part, data) {
  const [earlier, now] = [shown.get(part), JSON.stringify(data)];
  shown.set(part, now);
  return earlier !== now;
}

/** @param {?string} text */
function showNotice(text) {
  if (!hasChanged("notice", text)) return;
  byId("notice").hidden = !text;
  byId("notice").replaceChildren(...prose(text ?? ""));
}

/** @param {string} verdict @param {boolean} settled @returns {string} */
export const standing = (verdict, settled) => (verdict === "undecided" && !settled ? "checking" : verdict);

/** @param {string} verdict @param {boolean} isSettled whether it is the last word on this text */
function showVerdict(verdict, isSettled) {
  byId("verdict").className = `badge current ${verdict}${isSettled ? " settled" : ""}`;
  if (byId("verdict").textContent !== verdict) byId("verdict").textContent = verdict;
}

/** @param {string} selector @param {boolean} isEnabled */
function enable(selector, isEnabled) {
  for (const own of findAll(document, selector)) own.toggleAttribute("disabled", !isEnabled);
}

/** The text has changed, so the verdict and the edits on offer are for another. */
export function outdate() {
  byId("verdict").classList.remove("current", "settled");
  enable("#actions button, #diagnostics .fix", false);
}

/** The check will not end. An error found in this text stands. @param {string} verdict @param {string} why */
export function showUnfinished(verdict, why) {
  const { classList } = byId("verdict");
  if (!classList.contains("current") && hasChanged("diagnostics", null)) byId("diagnostics").replaceChildren();
  showVerdict(classList.contains("current") && classList.contains("invalid") ? "invalid" : verdict, true);
  showNotice(why);
  byId("again").hidden = false;
}

/** @param {Diagnostic} diagnostic @returns {string} */
export const kindOf = (diagnostic) => (diagnostic.code === "hole" ? "open" : diagnostic.severity);

/** @param {Findings} findings @param {Controls} controls */
export function showFindings({ verdict, settled, diagnostics, omitted, definition }, controls) {
  showVerdict(standing(verdict, settled), settled);
  showNotice(null);
  byId("again").hidden = true;
  const success = verdict === "valid" && (definition ? "The definition loads." : "Every step follows from the rules.");
  if (!hasChanged("diagnostics", [success, diagnostics, omitted])) return enable("#diagnostics .fix", true);
  const cards = diagnostics.map((diagnostic) => card(diagnostic, controls));
  if (omitted > 0) cards.push(element("p", "quiet", `… and ${omitted} more`));
  if (success) cards.unshift(element("p", "success", success));
  byId("diagnostics").replaceChildren(...cards);
}

/** @param {Diagnostic} diagnostic @param {Controls} controls @returns {HTMLElement} */
function card(diagnostic, { select, apply }) {
  const { file, line, number, place, message, help, figure, states, fix } = diagnostic;
  const where = place
    ? button("where", "Go there", () => select(place), `${number ? `(${number}) ` : ""}line ${line}`)
    : element("span", "where", `${file}:${line}`);
  const isTabled = (/** @type {string} */ hint) => states.some(([when]) => hint.startsWith(`${when}: `));
  const hints = (help?.split("\n") ?? []).filter((hint) => !isTabled(hint));
  return element(
    "div",
    `card ${kindOf(diagnostic)}`,
    element("p", "message", where, ...prose(message)),
    states.length > 0 && table(states),
    ...hints.map((hint) => element("p", "hint", ...prose(hint))),
    fix && button("fix", "", () => apply(fix), ...prose(fix.title)),
    figure && element("pre", "listing", figure.replace(/ {3}(where .*)\n(.*)/g, "\n$2\n$1")),
  );
}

/** A row for each state of a counterexample, and a column for each variable. @param {State[]} states */
function table(states) {
  const names = [...new Set(states.flatMap(([, values]) => Object.keys(values)))].sort();
  const rows = states.map(([when, values]) => {
    const cells = names.map((name) => element("td", "", Object.hasOwn(values, name) && values[name]));
    return element("tr", "", element("th", "", ...prose(when)), ...cells);
  });
  const head = element("tr", "", element("td", ""), ...names.map((name) => element("th", "", name)));
  return element("div", "frame", element("table", "", element("thead", "", head), element("tbody", "", ...rows)));
}

/** @param {?Language} language @param {Controls} controls */
export function showLanguage(language, { insert }) {
  if (!language || !hasChanged("language", language)) return;
  byId("language-name").textContent = language.name;
  Object.assign(byId("language-summary"), { textContent: language.summary, title: language.summary });
  const symbol = (/** @type {[string, string]} */ [own, ascii]) =>
    button("", own === ascii ? "" : `or type ${ascii}`, () => insert(own), own);
  byId("palette").replaceChildren(...language.symbols.map(symbol));
  byId("syntax").textContent = language.syntax.replace(/.*\n/, "");
  const forms = language.judgements.flatMap(({ form, rules }) => [
    element("h3", "", form),
    element("div", "figures", ...rules.map(rule)),
  ]);
  byId("rules").replaceChildren(...forms);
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
  const [pane, schemas] = [byId("rules"), findAll(document, ".schema")];
  const [first] = schemas.filter((own) => own.classList.toggle("chosen", names.includes(own.dataset.name ?? "")));
  if (first) pane.scrollTo({ top: first.offsetTop - (pane.clientHeight - first.offsetHeight) / 2 });
}

/** @param {Action[]} actions @param {Controls} controls */
export function showActions(actions, { apply }) {
  if (!hasChanged("actions", actions)) return enable("#actions button", true);
  const choice = (/** @type {Action} */ action) => {
    const made = button("", action.title.replaceAll("`", ""), () => apply(action), action.rule ?? "writing the cases");
    made.onpointerenter = made.onfocus = () => pointAtRules([action.rule ?? ""]);
    return made;
  };
  byId("actions").hidden = actions.length === 0;
  byId("actions").replaceChildren(element("span", "quiet", "Continue by"), ...actions.map(choice));
}
