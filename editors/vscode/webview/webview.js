// Runs in the preview, which is loaded anew for each text.

// @ts-expect-error VS Code defines it.
const editor = globalThis.acquireVsCodeApi();
const key = document.currentScript?.dataset.key;

function followTheme() {
  const isLight = document.body.matches(".vscode-light, .vscode-high-contrast-light");
  document.documentElement.dataset.theme = isLight ? "light" : "dark";
}

function keepScrollPosition() {
  const saved = editor.getState();
  if (saved?.key === key) scrollTo(saved.x, saved.y);
  addEventListener("scroll", () => editor.setState({ key, x: scrollX, y: scrollY }));
}

/** @param {MouseEvent} event */
function goToStep({ target }) {
  const step = target instanceof Element && !target.closest("summary, button") && target.closest("[data-line]");
  if (!(step instanceof HTMLElement)) return;
  editor.postMessage({ line: Number(step.dataset.line), column: Number(step.dataset.column ?? 1) });
}

followTheme();
new MutationObserver(followTheme).observe(document.body, { attributeFilter: ["class"] });
// A text with nothing to draw leaves the position as it was, for when the trees are back.
if (!document.getElementById("complaint")) addEventListener("load", keepScrollPosition);
addEventListener("click", goToStep);
addEventListener("message", ({ data }) => data === "stale" && document.body.classList.add("stale"));
