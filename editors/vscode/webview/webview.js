// Runs in the preview. It shows each document that `hence render` makes, but in place of that document's script it
// has viewers that last from one to the next, and so keep their folds, pan and zoom.

import { Viewer } from "../../../web/page/tree.js";

// @ts-expect-error VS Code defines it.
const editor = globalThis.acquireVsCodeApi();
const [main, complaint, style] = ["main", "#complaint", "#drawn-style"].map(
  (selector) => /** @type {HTMLElement} */ (document.querySelector(selector)),
);

/** By the name of the item, and the tree's number in it. @type {Map<string, Viewer>} */
const viewers = new Map();
let [shownUri, line] = ["", 0];

/** @param {import("../src/messages.js").Message} message */
function receive(message) {
  if ("uri" in message && message.uri !== shownUri) {
    shownUri = message.uri;
    viewers.clear();
    main.replaceChildren();
    scrollTo(0, 0);
  }
  if (message.kind === "stale") main.classList.add("stale");
  if (message.kind === "failed") complaint.textContent = message.why;
  if (message.kind === "drawn") show(new DOMParser().parseFromString(message.html, "text/html"));
  if (message.kind === "cursor") {
    line = message.line;
    for (const viewer of viewers.values()) if (viewer.element.isConnected) viewer.follow(line);
  }
}

/** @param {Document} drawn */
function show(drawn) {
  // A browser forgets how far an element was scrolled when it is moved.
  const scrollers = [document.documentElement, ...main.querySelectorAll(".view")];
  const positions = scrollers.map((own) => ({ left: own.scrollLeft, top: own.scrollTop }));
  const trees = withViewers(drawn);
  style.textContent = drawn.querySelector("style")?.textContent ?? "";
  keepOpen(drawn);
  main.replaceChildren(...drawn.querySelectorAll("body > .hence"));
  scrollers.forEach((own, at) => own.scrollTo(positions[at]));
  for (const [viewer, derivation] of trees) Object.assign(viewer, { line }).show(derivation);
  document.documentElement.scrollTo(positions[0]);
  main.classList.remove("stale");
  complaint.textContent = "";
}

/** Opens what the reader had opened, such as a program's Hoare tree. @param {Document} drawn */
function keepOpen(drawn) {
  for (const section of main.querySelectorAll("section:has(details[open])")) {
    const [before, after] = [section, drawn.getElementById(section.id)].map((own) => own?.querySelectorAll("details"));
    if (before?.length === after?.length) after?.forEach((own, at) => (own.open = before?.[at].open ?? false));
  }
}

/** Puts a viewer in the place of each derivation, and gives both. @param {Document} drawn */
function withViewers(drawn) {
  /** @type {Map<Viewer, Element>} */
  const trees = new Map();
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const derivation of drawn.querySelectorAll(".derivation")) {
    const name = derivation.closest("section")?.querySelector("h2 > span")?.nextSibling?.textContent ?? "";
    counts.set(name, (counts.get(name) ?? 0) + 1);
    const key = `${name} ${counts.get(name)}`;
    const viewer = viewers.get(key) ?? Object.assign(new Viewer(trees.size), { pick: goTo });
    viewers.set(key, viewer);
    viewer.element.id = derivation.firstElementChild?.id ?? "";
    derivation.replaceWith(viewer.element);
    trees.set(viewer, derivation);
  }
  return trees;
}

/** @param {Element} step */
function goTo(step) {
  const [line, column] = ["data-line", "data-column"].map((name) => Number(step.getAttribute(name)));
  editor.postMessage({ line, column });
}

function followTheme() {
  const isLight = document.body.matches(".vscode-light, .vscode-high-contrast-light");
  document.documentElement.dataset.theme = isLight ? "light" : "dark";
}

followTheme();
new MutationObserver(followTheme).observe(document.body, { attributeFilter: ["class"] });
addEventListener("message", ({ data }) => receive(data));
main.addEventListener("click", ({ target }) => {
  const step = /** @type {Element} */ (target).closest(".judgement")?.closest("[data-line]");
  if (step) goTo(step);
});
editor.postMessage("ready");
