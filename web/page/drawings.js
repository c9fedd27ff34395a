// The pane that lists the items and draws the one at the cursor. The checker makes the markup, and escapes users' text.

import { Viewer, make } from "./tree.js";

/**
 * @typedef {object} Proof
 * @property {string} name
 * @property {string} verdict
 * @property {string[]} assumes
 * @property {number} line
 * @property {boolean} unread Whether it is so far from well formed that there is nothing to draw.
 * @property {?string} html
 */

/** One item's picture, which keeps its folds, pan and zoom for as long as the item lasts. */
class Picture {
  element = make("div", "picture");
  /** @type {Viewer[]} */
  viewers = [];
  /** @type {?string | undefined} */
  html = undefined;
  /** Where each thing that scrolls was, while the picture is not shown. @type {[Element, number, number][]} */
  scrolled = [];

  /** @param {Proof} proof */
  update({ html, unread }) {
    // A step that is half typed can leave nothing to draw.
    const isStale = unread && this.html !== undefined;
    this.element.classList.toggle("stale", isStale);
    if (isStale || html === this.html) return;
    this.html = html;
    const template = document.createElement("template");
    template.innerHTML = html ?? "There is too much to draw.";
    const derivations = [...template.content.querySelectorAll(".derivation")];
    this.viewers = derivations.map((_, at) => this.viewers[at] ?? Object.assign(new Viewer(at), { pick: pickStep }));
    const isTree = template.content.firstElementChild?.matches(".derivation:only-child") ?? false;
    this.element.classList.toggle("whole", isTree);
    if (!isTree) this.replaceText(template.content, derivations);
    else if (this.element.firstChild !== this.viewers[0].element) this.element.replaceChildren(this.viewers[0].element);
    this.viewers.forEach((viewer, at) => Object.assign(viewer, { line }).show(derivations[at]));
  }

  /** @param {DocumentFragment} content @param {Element[]} derivations */
  replaceText(content, derivations) {
    const opened = [...this.element.querySelectorAll(".implication")].map((own) => own.hasAttribute("open"));
    content.querySelectorAll(".implication").forEach((own, at) => own.toggleAttribute("open", opened[at] ?? false));
    content.querySelector(".hoare")?.toggleAttribute("open", this.element.querySelector(".hoare[open]") !== null);
    this.leave();
    derivations.forEach((derivation, at) => {
      const { element } = this.viewers[at];
      element.id = derivation.firstElementChild?.id ?? "";
      derivation.replaceWith(element);
    });
    this.element.replaceChildren(content);
    this.enter();
  }

  /** A browser forgets how far an element was scrolled when it is taken out of the page. */
  leave() {
    const all = [this.element, ...this.viewers.map((viewer) => viewer.view)];
    this.scrolled = all.map((own) => [own, own.scrollLeft, own.scrollTop]);
  }

  enter() {
    for (const [own, left, top] of this.scrolled) own.scrollTo(left, top);
  }

  /** @param {boolean} hasMoved */
  follow(hasMoved) {
    for (const viewer of this.viewers) viewer.follow(line);
    const steps = [...this.element.querySelectorAll(":is(.lines, .prose, .row:not(.obligation)) > .step[data-line]")];
    for (const step of steps) step.classList.toggle("here", Number(step.getAttribute("data-line")) === line);
    if (!hasMoved || this.element.matches(".whole")) return;
    const here = this.element.querySelector(".here") ?? this.element.querySelector(".obligation > .wrong, .step.wrong");
    if (here) reveal(this.element, here.closest(".viewer") ?? here);
  }
}

const pane = /** @type {HTMLElement} */ (document.getElementById("proofs"));
const [list, standing] = [make("nav", "items"), make("span", "standing")];
const stage = make("div", "stage");
list.setAttribute("aria-label", "Items");
pane.replaceChildren(make("div", "heading", list, standing), stage);

/** @type {{proofs: Proof[], settled: boolean}} */
let findings = { proofs: [], settled: true };
/** The picture of each item, once it has been shown. @type {(Picture | undefined)[]} */
let pictures = [];
/** @type {Picture | undefined} */
let shown;
/** The cursor's line, the number of the item that is shown, and the size of its text. */
let [line, current, size] = [0, 0, 1];
/** Whether the text has gone unchecked for long enough to say so, and the timer for that. */
let [isDoubted, doubting] = [false, 0];
/** @type {(line: number, column: number) => void} */
let pick = () => {};

/** Forgets the items, with their folds, pan and zoom. */
export function clear() {
  [line, pictures] = [0, []];
  show({ proofs: [], settled: true });
}

/** Shows what a check found. @param {{proofs: Proof[], settled: boolean}} found */
export function show(found) {
  const [earlier, names] = [findings.proofs, new Set(found.proofs.map(({ name }) => name))];
  const byName = Map.groupBy(earlier.keys(), (at) => earlier[at].name);
  // An item whose name is being typed is still the one in its position.
  const renamed = (/** @type {number} */ at) => (earlier[at] && !names.has(earlier[at].name) ? at : -1);
  pictures = found.proofs.map(({ name }, at) => pictures[byName.get(name)?.shift() ?? renamed(at)]);
  const isSame = shown && pictures.includes(shown) && found.proofs.length === earlier.length;
  clearTimeout(doubting);
  [findings, isDoubted, doubting] = [found, false, 0];
  current = isSame ? pictures.indexOf(shown) : itemAt(line);
  draw();
}

/** Shows the item at the cursor's line, and picks out the steps there. @param {number} cursor */
export function follow(cursor) {
  const hasMoved = cursor !== line;
  line = cursor;
  if (hasMoved && itemAt(line) !== current) choose(itemAt(line));
  else shown?.follow(hasMoved);
}

/** Greys everything out until the next `show`, since the text is unchecked. It waits, lest typing flicker. */
export function doubt() {
  doubting ||= setTimeout(() => {
    isDoubted = true;
    drawHeading();
  }, 300);
}

/** Makes the picture large, or takes that back. @param {boolean} isOn */
export function present(isOn) {
  pane.classList.toggle("presented", isOn);
  zoom(1 / size);
  for (const viewer of pictures.flatMap((picture) => picture?.viewers ?? [])) viewer.isNew = true;
  // By then the pane has its new size.
  requestAnimationFrame(() => shown?.viewers.forEach((viewer) => viewer.restart()));
}

/** @param {number} factor */
export function zoom(factor) {
  size = Math.min(Math.max(size * factor, 0.25), 6);
  pane.style.setProperty("--size", `${size}`);
}

/** Says what to do at a click on a step or an item. @param {(line: number, column: number) => void} listener */
export function onPick(listener) {
  pick = listener;
}

/** @param {Element} step */
function pickStep(step) {
  const [own, column] = ["data-line", "data-column"].map((name) => Number(step.getAttribute(name)));
  if (own > 0) pick(own, column);
}

/** The item that has this line. Above them all, it is the first that is wrong. @param {number} at */
function itemAt(at) {
  const own = findings.proofs.findLastIndex((proof) => proof.line <= at);
  return own >= 0 ? own : Math.max(0, findings.proofs.findIndex((proof) => proof.verdict === "invalid"));
}

/** @param {number} number */
function choose(number) {
  current = number;
  draw();
}

function draw() {
  drawHeading();
  const proof = findings.proofs[current];
  const picture = proof && (pictures[current] ??= new Picture());
  const isOther = picture !== shown || !picture;
  if (isOther) {
    shown?.leave();
    stage.replaceChildren(picture?.element ?? make("p", "empty", "Each proof is drawn here as you write it."));
    picture?.enter();
    if (proof) reveal(list, list.children[current]);
  }
  shown = picture;
  picture?.update(proof);
  picture?.follow(isOther);
}

/** @param {Proof} proof */
function verdictOf({ verdict }) {
  if (isDoubted) return "unchecked";
  return verdict === "undecided" && !findings.settled ? "checking" : verdict;
}

function drawHeading() {
  pane.classList.toggle("doubted", isDoubted);
  while (list.children.length > findings.proofs.length) list.lastElementChild?.remove();
  findings.proofs.forEach((proof, at) => {
    const item = list.children[at] ?? list.appendChild(make("button", ""));
    const [className, title] = [`item ${verdictOf(proof)}${at === current ? " current" : ""}`, verdictOf(proof)];
    if (item.className === className && item.textContent === proof.name) return;
    Object.assign(item, { className, title, textContent: proof.name });
    item.setAttribute("aria-current", `${at === current}`);
  });
  const proof = findings.proofs[current];
  const assuming = proof?.assumes.length > 0 ? `assuming ${proof.assumes.join(", ")}` : "";
  const verdict = proof ? [make("span", `verdict ${verdictOf(proof)}`, verdictOf(proof))] : [];
  standing.replaceChildren(make("span", "assuming", assuming), ...verdict);
}

/** Scrolls one element, and no other, to show something in it. @param {Element} scroller @param {Element} target */
function reveal(scroller, target) {
  const [outer, inner] = [scroller.getBoundingClientRect(), target.getBoundingClientRect()];
  const isAcross = scroller !== list || (inner.left >= outer.left && inner.right <= outer.right);
  const isDown = inner.top >= outer.top && inner.bottom <= outer.bottom;
  const down = inner.top - outer.top - Math.max(0, (outer.height - inner.height) / 3);
  scroller.scrollBy(isAcross ? 0 : inner.left - outer.left - outer.width / 3, isDown ? 0 : down);
}

/** @param {number} number */
function goTo(number) {
  if (!findings.proofs[number]) return;
  choose(number);
  pick(findings.proofs[number].line, 1);
}

pane.addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target);
  const [item, step, link] = [".item", ".judgement", ".label a"].map((selector) => target.closest(selector));
  if (item) goTo([...list.children].indexOf(item));
  if (step?.parentElement) pickStep(step.parentElement);
  if (!link || !shown) return;
  // The address may hold the text, so a link within the picture leaves it alone.
  event.preventDefault();
  const tree = document.getElementById(link.getAttribute("href")?.slice(1) ?? "");
  if (tree) reveal(shown.element, tree);
});

// A presenter's clicker sends these keys. They go through a long item a screen at a time, and then on to the next.
addEventListener("keydown", (event) => {
  const by = { PageDown: 1, PageUp: -1 }[event.key];
  if (!by || !shown || !pane.matches(".presented") || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const before = shown.element.scrollTop;
  shown.element.scrollBy(0, 0.85 * by * shown.element.clientHeight);
  if (shown.element.scrollTop === before) goTo(current + by);
});
