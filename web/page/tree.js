// A derivation as one tree that folds, pans and zooms.
//
// `hence render --to html` has this file inline, so it imports nothing. The checker's markup is in pieces that suit
// paper. They are read into one tree of `Step`s, and those that no fold hides are drawn side by side in one element,
// so depth costs nothing. No walk here is recursive, for the same reason.

/**
 * @typedef {object} Step
 * @property {Element} markup What the checker wrote for it.
 * @property {string} text Its judgement.
 * @property {string} state Its classes, which say whether it is right.
 * @property {number} line 0 if it is not written.
 * @property {?Step} parent
 * @property {Step[]} premises
 * @property {number} above How many steps its premises' derivations have.
 * @property {?Step} flaw The first wrong step above it, or else the first open one.
 * @property {"" | "crowded" | "chosen"} fold Why its premises are hidden: for want of room, or by the reader's choice.
 * @property {Box} [box]
 */

/**
 * A step's element, and its parts' sizes.
 * @typedef {object} Box
 * @property {string} key
 * @property {HTMLElement} element
 * @property {number} width
 * @property {number} height
 * @property {number} label
 * @property {number} stub The width of what stands for folded premises.
 * @property {string} drawn Where and how it was last drawn.
 */

/** @typedef {{step: Step, x: number, y: number, bar: number, length: number}} Placed */
/** @typedef {{places: Placed[], width: number, height: number}} Layout */

/** In pixels before any zoom: between neighbours, around a bar, for a stub, and around the tree. */
const [GAP, BAR, STUB, MARGIN] = [20, 7, 26, 14];
/** A tree that zooms by itself stays between these, and a reader between those. */
const [READABLE, LARGEST, LEAST, MOST] = [0.8, 1.5, 0.002, 8];
/** A tree with no more steps than this starts with no folds. */
const SMALL = 16;
/** A judgement with more characters than this is broken into lines. */
const LONGEST_LINE = 60;
/** How many trees of a page are drawn at once. The others wait until they are scrolled to. */
const EAGER = 20;

/** The child whose first class is this. @param {Element} parent @param {string} name */
function child(parent, name) {
  let own = parent.firstElementChild;
  while (own && !own.className.startsWith(name)) own = own.nextElementSibling;
  return own;
}

/** @param {string} tag @param {string} className @param {...(Node | string)} children */
export function make(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/** @param {number} value @param {number} least @param {number} most */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** @param {?Step} step */
const isWrong = (step) => step?.state === "step wrong";

/** @param {number} count */
const counted = (count) => `${count.toLocaleString("en")} ${count === 1 ? "step" : "steps"}`;

// Reading

/** The steps of a derivation, each before its premises. @param {Element} derivation @returns {Step[]} */
function read(derivation) {
  const trees = [...derivation.children].filter((own) => own.classList.contains("tree"));
  const pieces = new Map(trees.slice(1).map((tree) => [`#${tree.id}`, child(tree, "step")]));
  const steps = [];
  const pending = [{ written: /** @type {Element} */ (child(trees[0], "step")), parent: /** @type {?Step} */ (null) }];
  for (let next; (next = pending.pop()); ) {
    const { written, parent } = next;
    const link = written.lastElementChild?.firstElementChild?.getAttribute("href") ?? "";
    const markup = pieces.get(link) ?? written;
    pieces.delete(link);
    const text = (child(markup, "judgement") ?? markup).textContent ?? "";
    const line = Number(markup.getAttribute("data-line"));
    /** @type {Step} */
    const step = { markup, text, state: markup.className, line, parent, premises: [], above: 0, flaw: null, fold: "" };
    steps.push(step);
    parent?.premises.push(step);
    const premises = markup.firstElementChild?.localName === "details" && child(markup.firstElementChild, "premises");
    for (let own = premises ? premises.lastElementChild : null; own; own = own.previousElementSibling) {
      pending.push({ written: own, parent: step });
    }
  }
  steps.toReversed().forEach(sumUp);
  return steps;
}

/** Works out what is above a step, from its premises. @param {Step} step */
function sumUp(step) {
  for (const premise of step.premises) {
    step.above += premise.above + Number(premise.markup.getAttribute("data-steps") ?? 1);
    const flaw = firstFlaw(premise);
    if (!step.flaw || (!isWrong(step.flaw) && isWrong(flaw))) step.flaw = flaw;
  }
}

/** The first wrong step of a step's derivation, or else the first open one. @param {Step} step */
function firstFlaw(step) {
  const isFlawed = isWrong(step) || (step.state === "step open" && !isWrong(step.flaw));
  return isFlawed ? step : step.flaw;
}

/**
 * Gives each step the fold of the one that it was before an edit: the premise of its parent that had the same text,
 * or else any step that had it, or else one that is left over. Says how many steps had their text before.
 * @param {Step[]} steps @param {Step[]} earlier
 */
function inheritFolds(steps, earlier) {
  const byText = new Map(earlier.map((own) => [own.text, own]));
  const was = new Map([[steps[0], byText.get(steps[0].text) ?? earlier[0]]]);
  for (const step of steps) {
    const old = was.get(step);
    step.fold = (step.premises.length > 0 && old?.fold) || "";
    const before = old?.premises ?? [];
    const isInPlace = step.premises.map(({ text }, at) => before[at]?.text === text);
    const free = before.filter((_, at) => !isInPlace[at]);
    const take = (/** @type {number} */ at) => (at < 0 ? undefined : free.splice(at, 1)[0]);
    const same = step.premises.map(({ text }, at) =>
      isInPlace[at] ? before[at] : take(free.findIndex((own) => own.text === text)),
    );
    step.premises.forEach((premise, at) => {
      const partner = same[at] ?? byText.get(premise.text) ?? free.shift();
      if (partner) was.set(premise, partner);
    });
  }
  return Math.min(earlier.length, steps.filter((step) => byText.has(step.text)).length);
}

/** The steps that no fold hides, each before its premises. @param {Step} root */
function unhidden(root) {
  const [steps, pending] = [/** @type {Step[]} */ ([]), [root]];
  for (let step; (step = pending.pop()); ) {
    steps.push(step);
    if (!step.fold) pending.push(...step.premises.toReversed());
  }
  return steps;
}

// Laying out

/** The left and right edges of a subtree in each of its rows, from the top down, each less `shift`. */
class Outline {
  /** @type {[number, number][]} */
  rows = [];
  shift = 0;

  /** @param {number} left @param {number} right */
  push(left, right) {
    this.rows.push([left - this.shift, right - this.shift]);
    return this;
  }

  /** Moves another outline right until it clears this one, and gives both. @param {Outline} other */
  beside(other) {
    const shared = Math.min(this.rows.length, other.rows.length);
    const row = (/** @type {Outline} */ own, /** @type {number} */ up) => own.rows[own.rows.length - 1 - up];
    let moved = shared > 0 ? -Infinity : 0;
    for (let up = 0; up < shared; up++) {
      moved = Math.max(moved, row(this, up)[1] + this.shift + GAP - row(other, up)[0] - other.shift);
    }
    other.shift += moved;
    const [tall, short] = this.rows.length < other.rows.length ? [other, this] : [this, other];
    for (let up = 0; up < shared; up++) {
      const [own, [left, right], by] = [row(tall, up), row(short, up), short.shift - tall.shift];
      [own[0], own[1]] = [Math.min(own[0], left + by), Math.max(own[1], right + by)];
    }
    return { both: tall, moved };
  }
}

/** @param {Step} step */
const boxOf = (step) => /** @type {Box} */ (step.box);

/**
 * Places the steps across, each from the start of its parent's judgement. A short premise tucks in under a tall one's
 * branches, and a bar reaches across its premises and its conclusion.
 * @param {Step[]} steps @returns {Map<Step, Placed>}
 */
function placeAcross(steps) {
  const [outlines, places] = [/** @type {Outline[]} */ ([]), new Map()];
  for (const step of steps.toReversed()) {
    const [{ width, label, stub }, premises] = [boxOf(step), step.fold ? [] : step.premises];
    let [all, span] = step.fold ? [new Outline().push(0, stub), stub] : [new Outline(), 0];
    for (const premise of premises) {
      const { both, moved } = all.beside(/** @type {Outline} */ (outlines.pop()));
      [all, span, places.get(premise).x] = [both, moved + boxOf(premise).width, moved];
    }
    const [length, shift] = [Math.max(span, width), (width - span) / 2];
    for (const premise of premises) places.get(premise).x += shift;
    all.shift += shift;
    outlines.push(all.push((width - length) / 2, (width + length) / 2 + label));
    places.set(step, { step, x: 0, y: 0, bar: (width - length) / 2, length });
  }
  return places;
}

/** Where the steps that no fold hides go. They must have been measured. @param {Step[]} steps @returns {Layout} */
function layOut(steps) {
  const [across, levels, heights] = [placeAcross(steps), new Map(), /** @type {number[]} */ ([])];
  const places = steps.map((step) => /** @type {Placed} */ (across.get(step)));
  let [left, right] = [0, 0];
  for (const place of places) {
    const { step } = place;
    const level = step.parent ? levels.get(step.parent) + 1 : 0;
    levels.set(step, level);
    heights[level] = Math.max(heights[level] ?? 0, boxOf(step).height + BAR);
    if (step.fold) heights[level + 1] = Math.max(heights[level + 1] ?? 0, STUB);
    place.x += (step.parent && across.get(step.parent)?.x) ?? 0;
    left = Math.min(left, place.x + place.bar);
    right = Math.max(right, place.x + place.bar + place.length + boxOf(step).label);
  }
  const floors = [0];
  for (const own of heights) floors.push(floors[floors.length - 1] + own);
  const height = floors[heights.length];
  for (const place of places) {
    place.x += MARGIN - left;
    place.y = MARGIN + height - floors[levels.get(place.step)] - boxOf(place.step).height;
  }
  return { places, width: right - left + 2 * MARGIN, height: height + 2 * MARGIN };
}

// Drawing

/**
 * A judgement's markup, with line breaks where they do least harm: outside brackets, and between a phrase's parts.
 * @param {Element} judgement
 */
function broken({ innerHTML, textContent }) {
  const text = textContent ?? "";
  const lines = Math.ceil(text.length / LONGEST_LINE);
  if (lines < 2) return innerHTML;
  // A judgement's tags have no spaces in them, so its markup has the same words as its text.
  const [words, markup] = [text.split(" "), innerHTML.split(" ")];
  let [end, depth] = [0, 0];
  const gaps = words.slice(0, -1).map((word, at) => {
    end += word.length + 1;
    depth += (word.match(/\p{Ps}/gu)?.length ?? 0) - (word.match(/\p{Pe}/gu)?.length ?? 0);
    const isBetweenParts = /[;,]$/.test(word) || markup[at + 1].startsWith("<b>");
    return { at, end, harm: 7 * depth + (isBetweenParts ? 0 : /\p{Pe}$/u.test(word) ? 10 : 18) };
  });
  for (let line = 1; line < lines && gaps.length > 0; line++) {
    const cost = (/** @type {typeof gaps[0]} */ gap) => gap.harm + Math.abs(gap.end - (line * text.length) / lines);
    markup[gaps.reduce((best, gap) => (cost(gap) < cost(best) ? gap : best)).at] += "<br>";
  }
  return markup.join(" ");
}

/** A step's markup, without its premises and its rule's figure. @param {Step} step */
function contents({ markup, above, flaw, premises }) {
  const judgement = child(markup, "judgement");
  if (!judgement) {
    const left = counted(Number(markup.getAttribute("data-steps") ?? 1));
    const sign = markup.classList.contains("wrong") ? " ✗" : "";
    return `<span class="judgement rest">⋮ ${left} not drawn${sign}</span>`;
  }
  const name = (child(markup, "label")?.innerHTML ?? "").split('<span class="rule"')[0];
  const own = `<span class="judgement">${broken(judgement)}</span><span class="label">${name}</span>`;
  if (premises.length === 0) return `${own}<span class="stroke"></span>`;
  const [kind, sign] = isWrong(flaw) ? ["flawed", " ✗"] : flaw ? ["unfinished", " ?"] : ["", ""];
  const title = flaw ? "Unfold, and go to the step that needs work" : "Unfold. With Shift, all the way";
  const bar = '<button class="stroke" title="Fold or unfold"></button>';
  return `${own}${bar}<button class="stub ${kind}" tabindex="-1" title="${title}">${counted(above)}${sign}</button>`;
}

/** All that a step's contents depend on. @param {Step} step */
function keyOf({ markup, text, state, above, flaw }) {
  const size = above || markup.getAttribute("data-steps");
  return [text, markup.lastElementChild?.textContent, state, size, flaw?.state].join("\n");
}

/** The steps' elements. One whose markup has not changed is kept, and is not measured again. */
class Canvas {
  element = make("div", "canvas");
  /** @type {Map<string, Box[]>} */
  spare = new Map();
  /** @type {WeakMap<Element, Step>} */
  steps = new WeakMap();

  /** @param {Step[]} steps */
  release(steps) {
    this.spare = Map.groupBy(steps.flatMap((step) => step.box ?? []).reverse(), (box) => box.key);
  }

  /** @param {Step[]} steps */
  measure(steps) {
    const fresh = [];
    for (const step of steps.filter((own) => !own.box)) {
      const key = keyOf(step);
      step.box = this.spare.get(key)?.pop();
      if (!step.box) {
        const element = Object.assign(make("div", "step"), { innerHTML: contents(step) });
        fresh.push((step.box = { key, element, width: 0, height: 0, label: 0, stub: 0, drawn: "" }));
        this.element.append(element);
      }
      this.steps.set(step.box.element, step);
    }
    for (const box of fresh) {
      const [judgement, label, , stub] = /** @type {HTMLElement[]} */ ([...box.element.children]);
      [box.width, box.height] = [judgement.offsetWidth, judgement.offsetHeight];
      [box.label, box.stub] = [label?.offsetWidth ?? 0, stub?.offsetWidth ?? 0];
    }
  }

  /** @param {Layout} layout */
  draw({ places }) {
    const shown = new Set(places.map(({ step }) => /** @type {Element} */ (boxOf(step).element)));
    for (const own of [...this.element.children]) if (!shown.has(own)) own.remove();
    let next = this.element.firstElementChild;
    for (const { step, x, y, bar, length } of places) {
      const { element } = boxOf(step);
      if (element === next) next = next.nextElementSibling;
      else this.element.insertBefore(element, next);
      for (const name of ["data-line", "data-column"]) set(element, name, step.markup.getAttribute(name));
      const drawn = `${x} ${y} ${length} ${step.fold}`;
      if (drawn === boxOf(step).drawn) continue;
      boxOf(step).drawn = drawn;
      set(element, "class", `${step.state}${step.fold ? " folded" : ""}`);
      set(element, "style", `left: ${x}px; top: ${y}px;`);
      const [label, stroke] = [child(element, "label"), child(element, "stroke")];
      if (!label || !stroke) continue;
      set(label, "style", `left: ${bar + length}px;`);
      set(stroke, "style", `left: ${bar}px; width: ${length}px;`);
      if (step.premises.length > 0) set(stroke, "aria-expanded", `${!step.fold}`);
    }
  }
}

/** Sets an attribute if that changes it. @param {Element} element @param {string} name @param {?string} value */
function set(element, name, value) {
  if (element.getAttribute(name) === value) return;
  if (value === null) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

// Viewing

export class Viewer {
  /** @type {Step[]} */
  steps = [];
  /** @type {Layout} */
  layout = { places: [], width: 0, height: 0 };
  /** The zoom, and the size of the text around the tree, by which it is multiplied. */
  zoom = 1;
  unit = 0;
  windowWidth = innerWidth;
  /** Whether the reader has yet to fold, pan or zoom, so that the tree may fit itself to its room. */
  isUntouched = true;
  /** Whether it is to be folded and placed afresh, when it is next drawn. */
  isNew = true;
  /** The cursor's line, and the last line whose step was brought into view. */
  line = 0;
  followed = 0;
  /** @type {Element[]} */
  highlighted = [];
  /** The markup, and whether it has yet to be read. @type {?Element} */
  derivation = null;
  isUnread = false;
  /** Is told of the step that a stub leads to. @type {(step: Element) => void} */
  pick = () => {};

  /** @param {number} number Which tree of its page it is, from 0. */
  constructor(number) {
    this.canvas = new Canvas();
    this.sheet = make("div", "sheet", this.canvas.element);
    this.view = Object.assign(make("div", "view", this.sheet), { tabIndex: 0 });
    this.view.setAttribute("role", "group");
    this.view.setAttribute("aria-label", "A derivation. Arrows pan, + and - zoom, and 0 fits it");
    this.name = make("span", "part");
    this.tip = make("span", "rule");
    const ruler = make("span", "ruler");
    this.element = make("div", "viewer", ruler, this.name, this.view, this.tools(), this.tip);
    this.isNear = number < EAGER;
    const resizes = new ResizeObserver(() => requestAnimationFrame(() => this.resized()));
    [this.view, ruler].forEach((own) => resizes.observe(own));
    const approached = (/** @type {IntersectionObserverEntry[]} */ entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      this.isNear = true;
      if (this.isUnread || this.isNew) this.refresh();
    };
    new IntersectionObserver(approached, { rootMargin: "50%" }).observe(this.element);
    this.view.addEventListener("click", (event) => this.clicked(event));
    this.view.addEventListener("pointerover", (event) => this.showRule(/** @type {Element} */ (event.target)));
    this.view.addEventListener("pointerleave", () => this.tip.replaceChildren());
    this.view.addEventListener("wheel", () => (this.isUntouched = false), { passive: true });
    steer(this);
  }

  tools() {
    const tool = (/** @type {string} */ text, /** @type {string} */ title, /** @type {() => void} */ onclick) =>
      Object.assign(make("button", "", text), { title, onclick });
    return make(
      "div",
      "tools",
      tool("−", "Zoom out", () => this.zoomBy(1 / 1.25)),
      tool("+", "Zoom in", () => this.zoomBy(1.25)),
      tool("Fit", "Zoom to show all that is unfolded", () => this.fit()),
      tool("Unfold", "Unfold every step", () => this.unfoldAll(this.steps[0])),
      tool("Reset", "Fold the tree to what can be read", () => this.reset()),
    );
  }

  /** Shows this markup, and keeps the folds, pan and zoom. @param {Element} derivation */
  show(derivation) {
    [this.derivation, this.isUnread] = [derivation, true];
    this.name.textContent = derivation.querySelector(":scope > :first-child > .part")?.textContent ?? "";
    this.refresh();
  }

  /** Opens the tree at a line, as far as the reader has not folded it. @param {number} line */
  follow(line) {
    this.line = line;
    if (this.isUnread || this.isNew) return;
    const step = this.steps.find((own) => own.line === line);
    if (step && line !== this.followed) {
      this.followed = line;
      if (open(step.premises[0] ?? step, "crowded")) this.redraw();
      this.scrollTo(step);
    }
    this.highlight();
  }

  reset() {
    for (const step of this.steps) step.fold = "";
    this.restart();
  }

  /** Fits the tree to its room afresh, and keeps the folds that the reader chose. */
  restart() {
    [this.isNew, this.isUntouched] = [true, true];
    this.refresh();
  }

  /** Does what is outstanding, unless the tree is out of sight and so cannot be measured. */
  refresh() {
    if (!this.derivation || !this.isNear || !this.view.checkVisibility() || this.view.clientWidth === 0) return;
    const anchor = this.isNew ? null : this.anchor(this.steps[0]);
    if (this.isUnread) {
      const earlier = this.steps;
      [this.steps, this.isUnread] = [read(this.derivation), false];
      this.canvas.release(earlier);
      const kept = inheritFolds(this.steps, earlier);
      this.isNew ||= this.steps.length - kept > Math.max(SMALL, kept) || (kept === 0 && earlier.length > 1);
    }
    this.unit = parseFloat(getComputedStyle(this.element).fontSize) / 16;
    if (this.isNew) return this.start();
    this.redraw(anchor);
    this.follow(this.line);
  }

  start() {
    const { target } = this;
    [this.isNew, this.isUntouched, this.followed] = [false, true, this.line];
    this.foldToFit(target);
    this.redraw(null);
    this.scrollTo(this.steps[0], true);
    if (target) this.scrollTo(target);
  }

  /** Folds all but the way to a step, and then unfolds from the root up while there is room. @param {?Step} target */
  foldToFit(target) {
    const isLarge = this.steps.length > SMALL;
    for (const step of this.steps.filter((own) => own.fold !== "chosen")) {
      step.fold = isLarge && step.parent && step.premises.length > 0 ? "crowded" : "";
    }
    if (target) open(target.premises[0] ?? target, "crowded");
    const [room, least] = [this.room(), this.arrange()];
    const width = Math.max(least.width, room.width / READABLE);
    const height = Math.max(least.height, room.height / READABLE);
    // The way to a step that lies deep fills the room already.
    if (least.places.length > 200) return;
    let [level, tries] = [least.places.map(({ step }) => step), 300];
    while (level.length > 0) {
      const folded = level.filter((step) => step.fold === "crowded").sort((a, b) => a.above - b.above);
      this.canvas.measure(folded.slice(0, tries).flatMap((step) => step.premises));
      level = folded.flatMap((step) => {
        if (tries === 0) return [];
        [step.fold, tries] = ["", tries - 1];
        const tried = this.arrange();
        if (tried.width > width || tried.height > height) step.fold = "crowded";
        return step.fold ? [] : step.premises;
      });
    }
  }

  /** The size that the tree may have at a zoom of 1. */
  room() {
    const height = parseFloat(getComputedStyle(this.view).maxHeight) || this.view.offsetHeight;
    return { width: (this.view.offsetWidth - 2) / this.unit, height: (height - 2) / this.unit };
  }

  fittingZoom() {
    const { width, height } = this.room();
    // Among other text, it grows no larger than that.
    const largest = getComputedStyle(this.view).maxHeight === "none" ? LARGEST : 1;
    return Math.min(width / this.layout.width, height / this.layout.height, largest);
  }

  arrange() {
    const steps = unhidden(this.steps[0]);
    this.canvas.measure(steps);
    return layOut(steps);
  }

  /** Where a step is in the window, so that it can be kept there. @param {Step} step */
  anchor(step) {
    const { left, right, bottom } = boxOf(step).element.getBoundingClientRect();
    return { step: step.parent && step, x: (left + right) / 2, y: bottom };
  }

  redraw(anchor = /** @type {?ReturnType<Viewer["anchor"]>} */ (this.anchor(this.steps[0]))) {
    this.layout = this.arrange();
    if (this.isUntouched) this.zoom = Math.max(this.fittingZoom(), READABLE);
    this.canvas.draw(this.layout);
    this.scale();
    this.highlight();
    if (!anchor) return;
    const now = this.anchor(anchor.step ?? this.steps[0]);
    this.view.scrollBy(now.x - anchor.x, now.y - anchor.y);
  }

  scale() {
    const [scale, { width, height }] = [this.zoom * this.unit, this.layout];
    set(this.canvas.element, "style", `transform: scale(${scale}); width: ${width}px; height: ${height}px;`);
    set(this.sheet, "style", `width: ${Math.floor(width * scale)}px; height: ${Math.floor(height * scale)}px;`);
  }

  resized() {
    if (this.isUnread || this.isNew || !this.view.checkVisibility()) return this.refresh();
    const unit = parseFloat(getComputedStyle(this.element).fontSize) / 16;
    // Larger text is meant to give a larger tree, unless it only comes of a larger window.
    this.isUntouched &&= unit === this.unit || innerWidth !== this.windowWidth;
    [this.unit, this.windowWidth] = [unit, innerWidth];
    this.redraw();
    if (this.isUntouched && this.target) this.scrollTo(this.target);
  }

  /** The step at the cursor, or else the first that is wrong or open. */
  get target() {
    return this.steps.find((own) => own.line > 0 && own.line === this.line) ?? firstFlaw(this.steps[0]);
  }

  /** Zooms about a point of the window, by default the middle. @param {number} factor @param {number[]} [point] */
  zoomBy(factor, point) {
    const [view, before] = [this.view.getBoundingClientRect(), this.sheet.getBoundingClientRect()];
    const isAtRoot = before.bottom <= view.bottom + 1;
    const [x, y] = point ?? [view.left + view.width / 2, isAtRoot ? before.bottom : view.top + view.height / 2];
    const zoom = clamp(this.zoom * factor, LEAST, MOST);
    const grown = zoom / this.zoom;
    [this.zoom, this.isUntouched] = [zoom, false];
    this.scale();
    const after = this.sheet.getBoundingClientRect();
    this.view.scrollBy(after.left + (x - before.left) * grown - x, after.top + (y - before.top) * grown - y);
  }

  fit() {
    this.zoomBy(this.fittingZoom() / this.zoom);
  }

  /** Pans to a step, or to the folded one that hides it, if that is out of view. @param {Step} step */
  scrollTo(step, isForced = false) {
    const { element } = boxOf(showing(step));
    const box = element.getBoundingClientRect();
    const name = step.fold || step.premises.length === 0 ? child(element, "label")?.getBoundingClientRect() : null;
    const { left, top } = this.view.getBoundingClientRect();
    const [width, height] = [this.view.clientWidth, this.view.clientHeight];
    const isAcross = box.left >= left && (name ?? box).right <= left + width;
    const isDown = box.top - STUB >= top && box.bottom <= top + height;
    const x = box.left - left - Math.max(0, (width - box.width) / 2);
    this.view.scrollBy(isAcross && !isForced ? 0 : x, isDown && !isForced ? 0 : box.bottom - top - 0.7 * height);
  }

  highlight() {
    for (const own of this.highlighted.splice(0)) own.classList.remove("here", "hiding");
    for (const step of this.steps.filter((own) => own.line > 0 && own.line === this.line)) {
      const shown = showing(step);
      boxOf(shown).element.classList.add(shown === step ? "here" : "hiding");
      this.highlighted.push(boxOf(shown).element);
    }
  }

  /** Changes some folds, and keeps a step where it is in the window. @param {Step} step @param {() => void} change */
  refold(step, change) {
    const anchor = this.anchor(step);
    this.isUntouched = false;
    change();
    this.redraw(anchor);
    // In a column of text the tree has grown or shrunk above the step, so the text must move too.
    for (let own = this.element.parentElement; own; own = own.parentElement) {
      if (own.scrollHeight > own.clientHeight) own.scrollBy(0, this.anchor(step).y - anchor.y);
    }
  }

  /** @param {Step} step */
  unfoldAll(step) {
    this.refold(step, () => {
      const pending = [step];
      for (let own; (own = pending.pop()); own.fold = "") pending.push(...own.premises);
    });
  }

  /** @param {MouseEvent} event */
  clicked(event) {
    const button = /** @type {Element} */ (event.target).closest("button");
    const step = button?.parentElement && this.canvas.steps.get(button.parentElement);
    if (!step) return;
    const flaw = button.matches(".stub") && step.flaw;
    if (event.shiftKey) this.unfoldAll(step);
    else if (!flaw) this.refold(step, () => (step.fold = step.fold ? "" : "chosen"));
    else {
      this.refold(step, () => open(flaw, "crowded", "chosen"));
      this.scrollTo(flaw);
      this.pick(flaw.markup);
    }
  }

  /** Draws the rule whose name is pointed at. @param {Element} target */
  showRule(target) {
    const label = target.closest(".label");
    const step = label?.parentElement && this.canvas.steps.get(label.parentElement);
    const figure = (/** @type {Step} */ own) => own.markup.querySelector(":scope > .label > .rule");
    const name = step?.markup.getAttribute("data-rule");
    const first = name && this.steps.find((own) => own.markup.getAttribute("data-rule") === name && figure(own));
    this.tip.innerHTML = (step && first && (figure(step) ?? figure(first))?.innerHTML) || "";
    if (!label || !first) return;
    const [at, { offsetWidth: width, offsetHeight: height }] = [label.getBoundingClientRect(), this.tip];
    const top = at.bottom + 36 + height < innerHeight ? at.bottom + 36 : at.top - 36 - height;
    set(this.tip, "style", `left: ${clamp(at.left - width / 2, 8, innerWidth - width - 8)}px; top: ${top}px;`);
  }
}

/** Undoes these kinds of fold below a step. Says if there were any. @param {Step} step @param {string[]} kinds */
function open(step, ...kinds) {
  let isChanged = false;
  for (let own = step.parent; own; own = own.parent) {
    if (kinds.includes(own.fold)) [own.fold, isChanged] = ["", true];
  }
  return isChanged;
}

/** The step itself, or the folded one that hides it. @param {Step} step */
function showing(step) {
  for (let own = step.parent; own; own = own.parent) if (own.fold) step = own;
  return step;
}

/** Lets keys, the wheel and fingers zoom, and the mouse drag. Scrolling does the rest. @param {Viewer} viewer */
function steer(viewer) {
  const { view } = viewer;
  view.addEventListener("keydown", (event) => {
    const factor = { "+": 1.25, "=": 1.25, "-": 1 / 1.25 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || (!factor && event.key !== "0")) return;
    event.preventDefault();
    if (factor) viewer.zoomBy(factor);
    else viewer.fit();
  });
  const wheeled = (/** @type {WheelEvent} */ event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    viewer.zoomBy(Math.exp(-clamp(event.deltaY, -25, 25) / 120), [event.clientX, event.clientY]);
  };
  view.addEventListener("wheel", wheeled, { passive: false });

  let spread = 0;
  const touched = (/** @type {TouchEvent} */ event) => {
    const [[a, b], before] = [event.touches, spread];
    spread = b ? Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) : 0;
    if (event.type !== "touchmove" || !spread || !before) return;
    if (event.cancelable) event.preventDefault();
    viewer.zoomBy(spread / before, [(a.clientX + b.clientX) / 2, (a.clientY + b.clientY) / 2]);
  };
  view.addEventListener("touchstart", touched, { passive: true });
  view.addEventListener("touchmove", touched, { passive: false });

  /** @type {?{x: number, y: number, left: number, top: number}} */
  let grip = null;
  view.addEventListener("pointerdown", ({ pointerType, button, clientX: x, clientY: y }) => {
    const box = view.getBoundingClientRect();
    const isOnScrollBar = x - box.left >= view.clientWidth || y - box.top >= view.clientHeight;
    const isGrip = pointerType === "mouse" && button === 0 && !isOnScrollBar;
    grip = isGrip ? { x, y, left: view.scrollLeft, top: view.scrollTop } : null;
  });
  view.addEventListener("pointermove", ({ buttons, pointerId, clientX: x, clientY: y }) => {
    if (!grip || buttons !== 1) return;
    if (!view.hasPointerCapture(pointerId) && Math.hypot(x - grip.x, y - grip.y) < 4) return;
    // With the pointer captured, the click that ends a drag is on no step.
    view.setPointerCapture(pointerId);
    view.scrollTo(grip.left + grip.x - x, grip.top + grip.y - y);
    viewer.isUntouched = false;
  });
  view.addEventListener("pointerup", () => (grip = null));
}

/** Gives each derivation of a document a viewer. Its pieces stay, for printing. @param {ParentNode} root */
export function enliven(root) {
  const derivations = [...root.querySelectorAll(".derivation")];
  const viewers = derivations.map((derivation, number) => {
    const viewer = new Viewer(number);
    // A link to the tree must lead to something that is shown.
    const first = /** @type {Element} */ (derivation.firstElementChild);
    if (first.id) [derivation.id, first.id] = [first.id, ""];
    derivation.classList.add("joined");
    derivation.append(viewer.element);
    return viewer;
  });
  viewers.forEach((viewer, number) => viewer.show(derivations[number]));
}
