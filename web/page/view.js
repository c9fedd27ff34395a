// How the page is laid out and looks: the sizes of the panes and of the text, the theme, and Present.

import * as drawings from "./drawings.js";
import { byId, findAll } from "./panels.js";
import { recall, remember } from "./settings.js";

const root = document.documentElement;
/** The least and the most of its row or column that a pane can take, and the step of an arrow key, in per cent. */
const [LEAST, MOST, STEP] = [12, 85, 3];

/** @param {number} value @param {number} least @param {number} most */
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

const isPresenting = () => document.body.classList.contains("presenting");

export function connectView() {
  const [size, theme] = [Number(recall("size")), recall("theme")];
  if (size) root.style.fontSize = `${clamp(size, 12, 36)}px`;
  if (theme) root.dataset.theme = theme;
  byId("smaller").onclick = () => enlarge(-1);
  byId("larger").onclick = () => enlarge(1);
  byId("theme").onclick = switchTheme;
  byId("focus").onclick = () => present(!isPresenting());
  byId("grammar").onclick = () => (byId("grammar").ariaPressed = `${document.body.classList.toggle("syntax")}`);
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && isPresenting() && !document.querySelector("dialog[open]")) present(false);
  });
  findAll(document, ".divider").forEach(connectDivider);
}

/** @param {1 | -1} direction */
function enlarge(direction) {
  if (isPresenting()) return drawings.zoom(1.2 ** direction);
  const size = clamp(Math.round(parseFloat(getComputedStyle(root).fontSize)) + 2 * direction, 12, 36);
  root.style.fontSize = `${size}px`;
  remember("size", `${size}`);
}

function switchTheme() {
  const theme = root.dataset.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  root.dataset.theme = theme === "dark" ? "light" : "dark";
  remember("theme", root.dataset.theme);
}

/** @param {boolean} isOn */
function present(isOn) {
  document.body.classList.toggle("presenting", isOn);
  byId("focus").ariaPressed = `${isOn}`;
  drawings.present(isOn);
}

/**
 * A divider sets the share of the pane that it controls, which lies just before or after it.
 * @param {HTMLElement} bar
 */
function connectDivider(bar) {
  const pane = byId(bar.getAttribute("aria-controls") ?? "");
  const [isUpright, isAfter] = [bar.ariaOrientation === "vertical", bar.nextElementSibling === pane];
  const [key, usual] = [`pane:${pane.id}`, Number(bar.ariaValueNow)];
  const show = (/** @type {number} */ share) => {
    bar.ariaValueNow = clamp(share, LEAST, MOST).toFixed(1);
    pane.style.setProperty("--share", `${bar.ariaValueNow}%`);
  };
  const keep = () => remember(key, bar.ariaValueNow ?? "");
  const set = (/** @type {number} */ share) => (show(share), keep());
  show(Number(recall(key)) || usual);

  bar.onpointerdown = (start) => {
    const [share, whole] = [Number(bar.ariaValueNow), /** @type {HTMLElement} */ (bar.parentElement)];
    start.preventDefault();
    bar.setPointerCapture(start.pointerId);
    bar.onpointermove = ({ clientX, clientY }) => {
      const [across, down] = [clientX - start.clientX, clientY - start.clientY];
      show(share + (isAfter ? -100 : 100) * (isUpright ? across / whole.clientWidth : down / whole.clientHeight));
    };
  };
  bar.onpointerup = bar.onpointercancel = () => {
    bar.onpointermove = null;
    keep();
  };
  bar.ondblclick = () => set(usual);
  bar.onkeydown = (event) => {
    const [back, on] = isUpright ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"];
    const [share, step] = [Number(bar.ariaValueNow), isAfter ? -STEP : STEP];
    const wanted = { [back]: share - step, [on]: share + step, Enter: usual }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    set(wanted);
  };
}
