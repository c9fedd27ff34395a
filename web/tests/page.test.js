// The page, used with a keyboard and a mouse.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import { choose, downloaded, getCursor, getText, newProof, press, setCursor, setText } from "./page.js";
import { texts, waitForSaying, waitForText, waitForVerdict } from "./page.js";
import { browserTest } from "./support.js";

const RIGHT = "language exp\n\nproof a\n  1 => 1 by B-Num\n";
/** Z3 can neither prove nor refute this in the time that it has. */
const HARD = "language hoare\n\nprogram p\n  { x > 0 and y > 0 and z > 0 }\n  skip\n  { x*x*x + y*y*y != z*z*z }\n";
/** A folder that is no site, so that `hence serve` has the plain editor. */
const plain = (visit) => ({ HENCE_SITE: visit.folder() });

const box = (tab, selector) => tab.$eval(selector, (own) => own.getBoundingClientRect().toJSON());
const isShown = (tab, selector) => tab.$eval(selector, (own) => own.checkVisibility());

/** The elements of the verdict and the drawings whose text is seen in the colour of success. */
function greenParts() {
  const probe = document.body.appendChild(document.createElement("i"));
  probe.style.color = "var(--green)";
  const green = getComputedStyle(probe).color;
  probe.remove();
  const isGreyed = (own) =>
    own && (getComputedStyle(own).filter.includes("grayscale(1)") || isGreyed(own.parentElement));
  const all = [...document.querySelectorAll("#feedback *, #proofs *")];
  return all.filter((own) => own.checkVisibility() && getComputedStyle(own).color === green && !isGreyed(own)).length;
}

async function writeAProof(tab) {
  await waitForVerdict(tab, "valid");
  assert.equal((await texts(tab, "#proofs .step.right")).length, 7);
  await newProof(tab, "exp");
  await tab.keyboard.type("1 + 2 ");
  await tab.locator("#palette [title='or type =>']").click();
  await tab.keyboard.type(" 3 by B-Add\n  1 => 1 by B-Num\n2 => 2 by B-Nun");
  const typed = "language exp\n\nproof q1\n  1 + 2 ⇓ 3 by B-Add\n    1 => 1 by B-Num\n    2 => 2 by B-Nun";
  assert.equal(await getText(tab), typed);
  await waitForVerdict(tab, "invalid");
  assert.deepEqual(await texts(tab, "#proofs .wrong > .judgement"), ["2 ⇓ 2"]);
  assert.equal(await tab.$eval(".wrong > .judgement", (own) => getComputedStyle(own).color), "rgb(197, 34, 31)");

  await tab.reload();
  await waitForVerdict(tab, "invalid");
  assert.equal(await getText(tab), typed);
  await tab.click("#diagnostics .fix");
  await waitForVerdict(tab, "valid");
  await press(tab, "Control", "z");
  await waitForVerdict(tab, "invalid");
  await tab.click("#diagnostics .fix");
  await waitForVerdict(tab, "valid");

  await tab.click("#proofs .step + .step > .judgement");
  assert.equal(await getCursor(tab), 48);
  await tab.waitForSelector(".schema.chosen[data-name='B-Num']");
  await tab.click("[data-style='drawn']");
  await tab.waitForFunction(() => document.getElementById("editor").editor.text.includes("--- B-Add\n"));
  assert.deepEqual(await downloaded(tab), { name: "exp.proof", text: await getText(tab) });
}

browserTest("a proof is drawn as it is typed, and survives a reload", async (visit) => {
  await writeAProof(await visit.open());
});

browserTest("hence serve works with the plain editor, and nothing is green once it is gone", async (visit) => {
  const server = await visit.serve([], { env: plain(visit) });
  const tab = await visit.open(server.address);
  await tab.waitForSelector("#editor[data-kind='plain']");
  assert(!(await isShown(tab, "#book")));
  await writeAProof(tab);
  await waitForVerdict(tab, "valid");
  assert((await tab.evaluate(greenParts)) >= 3);

  await server.stop();
  await setText(tab, RIGHT.replace("1 by", "2 by"));
  await waitForVerdict(tab, "unchecked");
  await waitForSaying(tab, "#notice", "still running");
  await tab.waitForFunction(`(${greenParts})() === 0`);
  assert.doesNotMatch((await texts(tab, "#feedback, #proofs")).join(), /valid|Every step/);
});

browserTest("the examples lead from holes to a proof, and from a weak invariant to a table", async (visit) => {
  const tab = await visit.open();
  await choose(tab, "Build a proof from its holes");
  await setCursor(tab, 0);
  await tab.click("#hole");
  assert.equal((await getText(tab))[await getCursor(tab)], "?");
  for (let step = 0; step < 12; step++) {
    await tab.waitForSelector("#actions:not([hidden]) button:enabled");
    await tab.click("#actions button");
  }
  await waitForVerdict(tab, "valid");
  await tab.click("#hole");
  await waitForSaying(tab, "#message", "no hole");

  await tab.$eval("#activity", (activity) => {
    window.told = "";
    new MutationObserver(() => (window.told += activity.textContent)).observe(activity, { childList: true });
  });
  await choose(tab, "An invariant that is too weak");
  await waitForVerdict(tab, "invalid");
  assert.match(await tab.evaluate(() => window.told), /Z3/);
  assert.deepEqual(await texts(tab, "#activity"), [""]);
  assert.deepEqual(await texts(tab, "#diagnostics thead th"), ["i", "n", "s"]);
  const [i, n, s] = (await texts(tab, "#diagnostics tbody td")).map(Number);
  assert(i >= n && 2 * s === i * (i + 1) && 2 * s !== n * (n + 1), `${[i, n, s]}`);
  await tab.waitForSelector(".schema[data-name='Conseq']");
});

browserTest("a slow check can be stopped, and a text that is too large leaves the page working", async (visit) => {
  const tab = await visit.open();
  await setText(tab, HARD);
  await tab.locator("#stop").click();
  await waitForVerdict(tab, "stopped");
  assert(!(await isShown(tab, "#stop")));
  await tab.click("#again");
  await tab.waitForSelector("#verdict.checking");
  assert.deepEqual([await isShown(tab, "#stop"), await isShown(tab, "#again")], [true, false]);

  await setText(tab, RIGHT + `// ${"⇓".repeat(100)}\n`.repeat(3500));
  await waitForVerdict(tab, "unchecked");
  await waitForSaying(tab, "#notice", "at most 1 MiB");
  await setText(tab, RIGHT);
  await waitForVerdict(tab, "valid");
  assert(!(await isShown(tab, "#notice")));
});

browserTest("panes, the theme and Present do as they are told", async (visit) => {
  const tab = await visit.open();
  await waitForVerdict(tab, "valid");
  const [editor, aside] = [await box(tab, "#writing"), await box(tab, "#aside")];
  const divider = await box(tab, "[aria-controls='aside']");
  await tab.mouse.move(divider.x + 4, 300);
  await tab.mouse.down();
  await tab.mouse.move(divider.x - 96, 300, { steps: 2 });
  await tab.mouse.up();
  await tab.focus("[aria-controls='writing']");
  await press(tab, "ArrowUp");
  const background = () => tab.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await tab.click("#theme");
  await tab.reload();
  await waitForVerdict(tab, "valid");
  assert(Math.abs((await box(tab, "#aside")).width - aside.width - 100) < 5);
  assert((await box(tab, "#writing")).height < editor.height - 10);
  assert.notEqual(await background(), light);

  const height = async () => (await box(tab, "#proofs .judgement")).height;
  const isTaller = (least) => document.querySelector("#proofs .judgement").getBoundingClientRect().height > least;
  const grownPast = (least) => tab.waitForFunction(isTaller, {}, least);
  const usual = await height();
  await tab.click("#focus");
  await grownPast(1.3 * usual);
  assert(!(await isShown(tab, "#writing")));
  const presented = await height();
  await tab.click("#larger");
  await grownPast(1.1 * presented);
  await press(tab, "Escape");
  assert(await isShown(tab, "#writing"));

  await tab.setViewport({ width: 375, height: 667 });
  assert(await tab.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  for (const pane of ["#editor", "#proofs", "#feedback", "#rules"]) {
    const { width, height } = await box(tab, pane);
    assert(width > 320 && height > 60, `${pane} is ${width} by ${height}`);
  }
});

browserTest("users' text stays text, and a served file is never written", async (visit) => {
  const tag = "<u>&amp;<script>";
  const text = `// ${tag}\r\nlanguage "mine.lang"\r\nproof a\r\n  <u> ⇓ 1 by <u>\r\nproof b\r\n  ${tag} ⇓ 1 by <u>&\r\n`;
  const definition = `language mine "${tag}"\nextends exp\nsyntax\n  Exp += "<u>"\nrules\n  --- <u>\n  <u> ⇓ 0\n`;
  const folder = visit.folder({ "mine.lang": definition, "<u>.proof": text });
  const tab = await visit.open((await visit.serve(["<u>.proof"], { cwd: folder, env: plain(visit) })).address);
  await tab.waitForSelector(".schema[data-name='<u>']");
  await waitForVerdict(tab, "invalid");
  await tab.keyboard.type("// more");
  await tab.click("#drafts");
  for (const part of ["#pages", "#editor", "#language-summary", "#rules", "#proofs", "#diagnostics", "#kept"]) {
    await waitForSaying(tab, part, "<u>");
  }
  assert.deepEqual(await texts(tab, "u, body script"), []);
  const file = path.join(folder, "<u>.proof");
  assert.equal(fs.readFileSync(file, "utf8"), text);

  fs.writeFileSync(file, "language exp\r\n");
  await tab.reload();
  await waitForSaying(tab, "#advice", "The file has changed");
  assert.match(await getText(tab), /^\/\/ more/);
  await tab.click("#reset");
  await waitForText(tab, "language exp\n");
});
