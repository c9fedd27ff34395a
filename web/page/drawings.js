// The pane that draws each proof. The server makes the pictures, and escapes users' text in them.

import { button, byId, element, findAll, standing } from "./panels.js";

/** @typedef {{name: string, verdict: string, assumes: string[], line: number, program: boolean, unread: boolean, html: ?string}} Proof */

/** The scales to which a picture shrinks to fit across and down, and the largest to which it grows. */
const [ACROSS, DOWN, LARGEST] = [0.6, 0.85, 1.25];

const pane = byId("proofs");
/** Each proof's picture by name. One that has not changed is kept, with its folds. */
let pictures = /** @type {Map<string, {html: ?string, picture: HTMLElement}>} */ (new Map());
let followed = 0;

export function clear() {
  pictures.clear();
  pane.replaceChildren();
  followed = 0;
}

/** @param {import("./panels.js").Findings} findings */
export function show({ proofs, settled }) {
  const [earlier, scrolled] = [pictures, pane.scrollTop];
  pictures = new Map();
  const articles = proofs.map(({ name, verdict, assumes, line, program, unread, html }) => {
    const last = pictures.has(name) ? undefined : earlier.get(name);
    // A step that is half typed can leave nothing to draw.
    const isStale = unread && last !== undefined;
    const draw = () => ({ html, picture: Object.assign(element("div", "picture"), { innerHTML: html ?? "There is too much to draw." }) });
    const drawn = last && (isStale || last.html === html) ? last : draw();
    pictures.set(name, drawn);
    const { picture } = drawn;
    picture.classList.toggle("stale", isStale);
    const badge = element("span", `badge ${standing(verdict, settled)}`, standing(verdict, settled));
    const assuming = assumes.length > 0 && element("span", "quiet", `assuming ${assumes.join(", ")}`);
    const hasTwoViews = program && picture.querySelector(".tree");
    const heading = element("h2", "", element("span", "title", name), badge, assuming, hasTwoViews && viewSwitch());
    const article = element("article", hasTwoViews ? "program" : "", heading, element("div", "frame", picture));
    Object.assign(article.dataset, { line, column: 1 });
    return article;
  });
  pane.replaceChildren(...articles);
  if (proofs.length === 0) pane.append(element("p", "quiet", "Each proof is drawn here as you write it."));
  fit();
  pane.scrollTop = scrolled;
}

/** @returns {HTMLElement} */
function viewSwitch() {
  return button("view", "Switch between the program and its derivation", () => (pane.classList.toggle("trees"), fit()), "Hoare tree");
}

/** Picks out the steps on a line, and brings its proof into view. @param {number} line */
export function follow(line) {
  const articles = findAll(pane, "article");
  const article = articles.findLast((own) => Number(own.dataset.line) <= line);
  for (const step of findAll(pane, ".step[data-line]")) step.classList.toggle("here", Number(step.dataset.line) === line);
  if (!article || Number(article.dataset.line) === followed) return;
  followed = Number(article.dataset.line);
  pane.scrollTo({ top: article.offsetTop - articles[0].offsetTop });
}

/** About how many characters fit across a picture that is still easy to read. @returns {number} */
export function columns() {
  return Math.round(pane.clientWidth / (0.4 * parseFloat(getComputedStyle(pane).fontSize)));
}

export function fit() {
  const all = findAll(pane, ".picture");
  const largest = document.body.classList.contains("presenting") ? 2 * LARGEST : LARGEST;
  all.forEach((picture) => (picture.style.fontSize = ""));
  const scales = all.map((picture) => {
    const across = (0.97 * (picture.parentElement ?? pane).clientWidth) / picture.offsetWidth;
    const down = (0.76 * pane.clientHeight) / picture.offsetHeight;
    return Math.min(Math.max(across, ACROSS), Math.max(down, DOWN), largest);
  });
  all.forEach((picture, at) => (picture.style.fontSize = `${scales[at]}em`));
}

/** Greys everything out until the next `show`, since the text is not checked. */
export function doubt() {
  for (const badge of findAll(pane, ".badge")) Object.assign(badge, { className: "badge", textContent: "unchecked" });
  for (const picture of findAll(pane, ".picture")) picture.classList.add("stale");
}

/** @param {boolean} isOn */
export function present(isOn) {
  pane.style.fontSize = isOn ? "1.5em" : "";
  fit();
}

/** @param {number} factor */
export function zoom(factor) {
  pane.style.fontSize = `${factor * parseFloat(getComputedStyle(pane).fontSize)}px`;
}

/** @param {(line: number, column: number) => void} pick */
export function onPick(pick) {
  pane.addEventListener("click", (event) => {
    const step = /** @type {Element} */ (event.target).closest(".title, .judgement")?.closest("[data-line]");
    if (step instanceof HTMLElement) pick(Number(step.dataset.line), Number(step.dataset.column));
  });
}
