// Trees and outlines, in the page and in a file from `hence render --to html`.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";

import { getCursor, getText, press, setCursor, setText, texts, verdict } from "./page.js";
import { HENCE, browserTest } from "./support.js";

/** The lines of a derivation for a sum of 2^depth ones. */
function sum(depth, margin = "  ") {
  const term = (own) => (own === 0 ? "1" : `(${term(own - 1)} + ${term(own - 1)})`);
  if (depth === 0) return [`${margin}1 => 1 by B-Num`];
  const premise = sum(depth - 1, `${margin}  `);
  return [`${margin}${term(depth)} => ${2 ** depth} by B-Add`, ...premise, ...premise];
}

const proof = (lines) => `language exp\nproof q\n${lines.join("\n")}\n`;
/** 127 steps, of which the last is wrong, on line 129. */
const LARGE = proof(sum(6).with(-1, sum(6).at(-1).replace("B-Num", "B-Add")));
const PROGRAM = `language hoare
program good { x >= 0 } x := x + 1 { x > 0 }
program bad
  { x >= 0 }
  x := x - 1
  { x >= 0 }
`;

async function rendered(visit, text, change = (html) => html) {
  const { stdout } = spawnSync(HENCE, ["render", "-", "--to", "html"], { input: text, encoding: "utf8", maxBuffer: 1 << 26 });
  return visit.open(pathToFileURL(`${visit.folder({ "trees.html": change(stdout) })}/trees.html`).href);
}

async function pageWith(visit, text, cursor = 0) {
  const tab = await visit.open();
  await setText(tab, text);
  await setCursor(tab, cursor);
  await verdict(tab);
  return tab;
}

const count = (tab, selector) => tab.$$eval(selector, (all) => all.filter((own) => own.checkVisibility()).length);
const click = (tab, title) => tab.click(`.tools [title^='${title}']`);
const height = (tab) => tab.$eval(".canvas .judgement", (own) => own.getBoundingClientRect().height);
const scroll = (tab) => tab.$eval(".view", (own) => [Math.round(own.scrollLeft), Math.round(own.scrollTop)]);

/** How many steps are drawn, with those that stubs say they stand for. */
function accounted(tab) {
  return tab.$$eval(".canvas > .step", (steps) => {
    const number = (own) => Number(own?.textContent.replace(/\D/g, "") ?? 0);
    const weight = (step) => number(step.querySelector(".rest")) || 1 + number(step.querySelector(".folded > .stub"));
    return steps.reduce((total, step) => total + weight(step), 0);
  });
}

function isInView(tab, selector) {
  return tab.$eval(selector, (own) => {
    const [inner, outer] = [own, own.closest(".view")].map((element) => element.getBoundingClientRect());
    return inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom;
  });
}

/** The lines of the steps that overlap a neighbour, or whose bar is short of a premise or of the conclusion. */
function misdrawn(tab) {
  return tab.$$eval(".canvas > .step", (steps) => {
    const [below, lastInRow, bad] = [[], new Map(), []];
    for (const step of steps) {
      const [own, bar] = [".judgement", ".stroke"].map((part) => step.querySelector(part).getBoundingClientRect());
      while (below.length > 0 && below.at(-1).own.bottom <= own.bottom + 1) below.pop();
      const isShort = (line) => line && (line.left > own.left + 1 || line.right < own.right - 1);
      if (isShort(bar) || isShort(below.at(-1)?.bar) || lastInRow.get(below.length) > bar.left) bad.push(step.dataset.line);
      lastInRow.set(below.length, step.querySelector(".label").getBoundingClientRect().right);
      below.push({ own, bar });
    }
    return bad;
  });
}

browserTest("a rendered derivation is one tree that folds, pans and zooms", async (visit) => {
  const tab = await rendered(visit, LARGE);
  await tab.waitForSelector(".canvas .wrong");
  assert.equal(await count(tab, ".tree, .part"), 0);
  assert((await count(tab, ".canvas > .step")) < 60 && (await isInView(tab, ".canvas .wrong")));
  assert.equal(await accounted(tab), 127);

  await tab.$eval(".canvas .stroke", (bar) => bar.click());
  assert.equal(await count(tab, ".canvas > .step"), 1);
  assert.deepEqual(await texts(tab, ".folded > .flawed"), ["126 steps ✗"]);
  await tab.click(".folded > .stub");
  assert(await isInView(tab, ".canvas .wrong"));
  await tab.hover(".canvas .wrong > .label");
  assert.match((await texts(tab, ".viewer > .rule"))[0], /n1 \+ n2/);

  await click(tab, "Unfold");
  assert.equal(await count(tab, ".canvas > .step"), 127);
  assert.deepEqual(await misdrawn(tab), []);
  const [[left], view] = [await scroll(tab), await (await tab.$(".view")).boundingBox()];
  await tab.mouse.move(view.x + 300, view.y + 60);
  await tab.mouse.down();
  await tab.mouse.move(view.x + 400, view.y + 60, { steps: 4 });
  await tab.mouse.up();
  assert(Math.abs((await scroll(tab))[0] - (left - 100)) <= 1);
  await tab.keyboard.press("ArrowLeft");
  await tab.waitForFunction((left) => document.querySelector(".view").scrollLeft < left - 105, {}, left);

  const sizes = [await height(tab)];
  const wheel = (view) => view.dispatchEvent(new WheelEvent("wheel", { ctrlKey: true, deltaY: -100 }));
  const pinch = (view) => {
    for (const [type, clientX] of [["touchstart", 100], ["touchmove", 150]]) {
      view.dispatchEvent(Object.assign(new Event(type), { touches: [{ clientX: 0, clientY: 0 }, { clientX, clientY: 0 }] }));
    }
  };
  const ways = [() => tab.keyboard.press("+"), () => click(tab, "Zoom in"), () => tab.$eval(".view", wheel), () => tab.$eval(".view", pinch)];
  for (const way of ways) {
    await way();
    sizes.unshift(await height(tab));
    assert(sizes[0] > 1.15 * sizes[1], `${sizes}`);
  }
  await click(tab, "Zoom to show");
  assert(await isInView(tab, ".sheet"));
});

browserTest("a rendered file folds without its script, and follows a chosen theme", async (visit) => {
  const tab = await rendered(visit, LARGE, (html) => html.replace(/<script[^]*<\/script>/, ""));
  assert((await count(tab, ".tree .judgement")) >= 127);
  await tab.$eval(".tree summary", (bar) => bar.click());
  assert.equal(await count(tab, ".tree .judgement"), 1);
  const colours = (theme) => {
    document.documentElement.dataset.theme = theme;
    return [getComputedStyle(document.body).backgroundColor, getComputedStyle(document.querySelector(".tree")).color];
  };
  assert.deepEqual(await tab.evaluate(colours, "dark"), ["rgb(13, 17, 23)", "rgb(230, 237, 243)"]);
  assert.deepEqual(await tab.evaluate(colours, "light"), ["rgb(255, 255, 255)", "rgb(31, 35, 40)"]);
});

browserTest("a very deep tree is drawn level by level, and a very large one accounts for every step", async (visit) => {
  const chain = (depth, tip) => `1 ->* 1 by C-Trans { ${"1 ->* 1 by C-Trans { ".repeat(depth - 2)}${tip}${" }".repeat(depth - 1)}`;
  const deep = await rendered(visit, proof([`  ${chain(2000, "1 ->* 1 by C-Id {}")}`]));
  await deep.waitForSelector(".canvas .step");
  await deep.$eval(".tools [title^=Unfold]", (button) => button.click());
  assert.equal(await deep.$$eval(".canvas > .step", (all) => new Set(all.map((own) => own.style.top)).size), 2000);
  assert.deepEqual(await misdrawn(deep), []);

  const branch = (depth) => (depth === 0 ? "1 ->* 1 by C-Id {}" : `1 ->* 1 by C-Trans { ${branch(depth - 1)}; ${branch(depth - 1)} }`);
  const large = await rendered(visit, proof([`  ${branch(15)}`]));
  await large.waitForSelector(".canvas .step");
  assert.equal(await accounted(large), 65535);
  await large.$eval(".tools [title^=Unfold]", (button) => button.click());
  assert.equal(await accounted(large), 65535);
});

browserTest("the page opens a tree at the cursor, and keeps its folds, pan and zoom through edits", async (visit) => {
  const tab = await pageWith(visit, LARGE, LARGE.indexOf("1 => 1"));
  assert(await isInView(tab, ".canvas .here[data-line='9']"));
  await tab.$eval(".canvas .stroke", (bar) => bar.click());
  await tab.click(".folded > .flawed");
  assert.equal(await getCursor(tab), LARGE.lastIndexOf("1 => 1"));

  await tab.$eval("[data-line='4'] > .stroke", (bar) => bar.click());
  await click(tab, "Zoom in");
  await setCursor(tab, "language exp".length);
  await tab.$eval(".view", (view) => view.scrollTo(150, 20));
  const state = async () => [await texts(tab, ".canvas .folded > .stub"), await scroll(tab), await height(tab)];
  const [before, root] = [await state(), await tab.$(".canvas > .step")];
  assert(before[0].includes("62 steps"));
  await tab.keyboard.type("\n// a new line");
  await verdict(tab);
  assert.deepEqual(await state(), before);
  assert.deepEqual(await root.evaluate((own) => [own.isConnected, own.dataset.line]), [true, "4"]);

  // The folded step's own text changes.
  await setCursor(tab, (await getText(tab)).indexOf("=> 32") + 5);
  await tab.keyboard.type("0");
  await verdict(tab);
  assert.deepEqual(await texts(tab, ".wrong.folded > .stub"), ["62 steps"]);
});

browserTest("the page shows a program as an outline, and Present enlarges what is shown", async (visit) => {
  const tab = await pageWith(visit, `${PROGRAM}language exp\nproof q\n${sum(1).join("\n")}\n`, PROGRAM.indexOf("x - 1"));
  assert.deepEqual(await tab.$$eval("#proofs .item", (all) => all.map((own) => own.title)), ["valid", "invalid", "valid"]);
  assert.match((await texts(tab, ".obligation .wrong"))[0], /✗ the postcondition[^]*x = 0/);
  assert.deepEqual([await texts(tab, ".row .here"), await count(tab, ".canvas .step")], [["x := x - 1"], 0]);
  await tab.click(".hoare > summary");
  await tab.waitForSelector(".hoare .canvas .wrong");

  await tab.click("#proofs .item:last-child");
  assert.equal(await getCursor(tab), (await getText(tab)).indexOf("proof q"));
  const grows = (least) =>
    tab.waitForFunction((least) => document.querySelector(".canvas .judgement").getBoundingClientRect().height > least, {}, least);
  await tab.click("#focus");
  await grows(45);
  const before = await height(tab);
  await tab.click("#larger");
  await grows(1.15 * before);
  await press(tab, "PageUp");
  assert.deepEqual(await texts(tab, "#proofs .item.current"), ["bad"]);
});
