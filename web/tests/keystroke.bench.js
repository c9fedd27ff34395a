// The time from a keystroke in the site's editor to its verdict, in files of 200 steps: npm run bench

import assert from "node:assert/strict";

import { setCursor, setText, waitForVerdict } from "./page.js";
import { browserTest } from "./support.js";

const KEYSTROKES = 100;
/** In milliseconds, for the median. */
const TARGET = 50;

/** A loop of 25 rounds, which has 8 steps a round and 4 at the end. */
function bigSteps() {
  const round = (x) => {
    const [s, goesOn] = [`[x ↦ ${x}]`, x < 25];
    const steps = [
      `⟨while x < 25 do x := x + 1, ${s}⟩ ⇓ [x ↦ 25] by B-While.${goesOn ? "T" : "F"}`,
      `  ⟨x < 25, ${s}⟩ ⇓ ${goesOn} by B-Lt.${goesOn ? "T" : "F"}`,
      `    ⟨x, ${s}⟩ ⇓ ${x} by B-Loc`,
      `    ⟨25, ${s}⟩ ⇓ 25 by B-Num`,
      `  ⟨x := x + 1, ${s}⟩ ⇓ [x ↦ ${x + 1}] by B-Assign`,
      `    ⟨x + 1, ${s}⟩ ⇓ ${x + 1} by B-Add`,
      `      ⟨x, ${s}⟩ ⇓ ${x} by B-Loc`,
      `      ⟨1, ${s}⟩ ⇓ 1 by B-Num`,
    ];
    return steps.slice(0, goesOn ? 8 : 4).map((step) => `${"  ".repeat(x + 1)}${step}\n`);
  };
  return `language while\nproof count\n${Array.from({ length: 26 }, (_, x) => round(x).join("")).join("")}`;
}

/** Hoare trees of two steps, each with an implication for Z3. */
function hoareTrees() {
  const tree = (n) => `proof p${n}\n  {x > ${n}} y := 2 * x {y > ${n}} by Conseq\n    {2 * x > ${n}} y := 2 * x {y > ${n}} by Assign\n`;
  return `language hoare\n${Array.from({ length: 100 }, (_, n) => tree(n)).join("")}`;
}

/** Has the page note how long each key takes to bring the verdict that it should, laid out. */
function timeKeys() {
  const verdict = document.getElementById("verdict");
  let [pressed, expected] = [0, ""];
  window.times = [];
  addEventListener("keydown", (event) => ([pressed, expected] = [event.timeStamp, event.key === "7" ? "invalid" : "valid"]), true);
  const note = () => {
    if (!pressed || !verdict.matches(`.current.${expected}`)) return;
    document.body.getBoundingClientRect();
    window.times.push(performance.now() - pressed);
    pressed = 0;
  };
  new MutationObserver(note).observe(verdict, { attributes: true, childList: true });
}

for (const [name, text, after] of [["one tree", bigSteps(), " by B-Loc"], ["100 Hoare trees", hoareTrees(), "} by Assign"]]) {
  browserTest(`a keystroke in ${name}`, async (visit) => {
    const tab = await visit.open();
    await setText(tab, text);
    await waitForVerdict(tab, "valid");
    await setCursor(tab, text.indexOf(after, text.length / 2));
    await tab.evaluate(timeKeys);
    for (let count = 1; count <= KEYSTROKES; count++) {
      await tab.keyboard.press(count % 2 ? "7" : "Backspace");
      await tab.waitForFunction((count) => window.times.length === count, { polling: 150 }, count);
    }
    const times = (await tab.evaluate(() => window.times)).sort((a, b) => a - b);
    const [median, slow] = [0.5, 0.95].map((part) => times[Math.floor(part * times.length)]);
    console.log(`${visit.browser}, ${name}: median ${median.toFixed(0)} ms, 95% within ${slow.toFixed(0)} ms`);
    assert(median <= TARGET, `the target is ${TARGET} ms`);
  });
}
