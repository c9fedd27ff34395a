// Drafts in a real browser: tabs, storage, files and links. `store.test.js` has the corners of their logic.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

import { choose, downloaded, getText, newProof, press, setCursor, setText } from "./page.js";
import { texts, waitForSaying, waitForText, waitForVerdict } from "./page.js";
import { HENCE, ROOT, SITE, browserTest } from "./support.js";

const proof = (number) => `language exp\n\nproof a\n  ${number} ⇓ ${number} by B-Num\n`;
const FIRST = "A first derivation";

const stored = (tab) => tab.evaluate(() => Object.fromEntries(Object.entries(localStorage)));
const ownDrafts = (tab) => texts(tab, "#pages [label='Your drafts'] option");
const released = (file) => JSON.parse(fs.readFileSync(path.join(ROOT, "tests/released", file), "utf8"));

/** Opens a tab whose storage had these items before the page was loaded. */
async function openWith(visit, items) {
  const tab = await visit.open();
  await tab.evaluate((items) => Object.entries(items).forEach((item) => localStorage.setItem(...item)), items);
  await tab.reload();
  return tab;
}

/** Whether the page would have the browser ask before it is closed. */
const holdsOn = (tab) => tab.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));

browserTest("a second tab follows the first, and writes nothing while it is idle", async (visit) => {
  const idle = await visit.open();
  await setText(idle, proof(1));
  const busy = await visit.open();
  await waitForText(busy, proof(1));
  await setText(busy, proof(2));
  const before = await stored(busy);

  await idle.bringToFront();
  await waitForText(idle, proof(2));
  await waitForVerdict(idle, "valid");
  await idle.setViewport({ width: 900, height: 600 });
  await idle.click("#focus");
  await press(idle, "Escape");
  assert.deepEqual(await stored(idle), before);

  // This tab now misses what the other does, as one that is frozen would.
  await idle.evaluateOnNewDocument(() => addEventListener("storage", (event) => event.stopImmediatePropagation()));
  await idle.reload();
  await waitForText(idle, proof(2));
  await setText(busy, proof(3));
  await setText(idle, proof(4));
  await busy.bringToFront();
  await waitForText(busy, proof(4));
  await waitForSaying(busy, "#advice", "Two tabs changed this draft");
  await busy.click("#advice button");
  await waitForText(busy, proof(3));
});

browserTest("undo stays within its draft, and Start over can be undone in Present and after a reload", async (visit) => {
  const tab = await visit.open();
  const example = await getText(tab);
  await setText(tab, proof(1));
  await choose(tab, "Small steps");
  const other = await getText(tab);
  await setCursor(tab);
  await press(tab, "Control", "z");
  assert.equal(await getText(tab), other);

  await choose(tab, FIRST);
  await tab.click("#reset");
  assert.equal(await getText(tab), example);
  await setCursor(tab);
  await press(tab, "Control", "z");
  assert.equal(await getText(tab), proof(1));

  await setText(tab, proof(2));
  await tab.click("#focus");
  await tab.click("#reset");
  await tab.click("#unreset");
  assert.equal(await getText(tab), proof(2));
  await tab.click("#reset");
  await tab.reload();
  assert.equal(await getText(tab), example);
  await tab.click("#unreset");
  assert.equal(await getText(tab), proof(2));
});

browserTest("drafts are made, renamed, deleted and brought back", async (visit) => {
  const tab = await visit.open();
  for (const number of [1, 2]) {
    await newProof(tab, "exp");
    await setText(tab, proof(number));
  }
  assert.deepEqual((await ownDrafts(tab)).sort(), ["exp-2.proof", "exp.proof"]);
  await tab.click("#drafts");
  await tab.click("#kept [data-name='exp-2.proof'] .rename");
  await tab.keyboard.type("exp\n");
  await waitForSaying(tab, "#refusal", "already a draft called exp.proof");
  await press(tab, "Control", "a");
  await tab.keyboard.type("week 2\n");
  await tab.click("#kept [data-name='week 2.proof'] .delete");
  assert.deepEqual(await ownDrafts(tab), ["exp.proof"]);

  await tab.reload();
  await tab.waitForSelector("body.ready");
  await tab.click("#drafts");
  await tab.click("#deleted [data-name='week 2.proof'] .restore");
  assert.deepEqual(await downloaded(tab), { name: "week 2.proof", text: proof(2) });
});

browserTest("a full store is announced, keeps its old text, and takes the new one when there is room", async (visit) => {
  const tab = await visit.open();
  await setText(tab, proof(1));
  assert(!(await holdsOn(tab)));
  await tab.evaluate(() => {
    for (let size = 1 << 22, count = 0; size > 0; ) {
      try {
        localStorage.setItem(`filler${count++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  const before = await stored(tab);
  await setText(tab, proof(2));
  await waitForSaying(tab, "#unsaved", "Not saved: a-first-derivation.proof");
  assert.deepEqual(await stored(tab), before);
  assert(await holdsOn(tab));
  await choose(tab, "Small steps");
  assert.equal((await downloaded(tab, "#unsaved button")).text, proof(2));
  await choose(tab, FIRST);
  assert.equal(await getText(tab), proof(2));

  const fillers = Object.keys(before).filter((key) => key.startsWith("filler"));
  await tab.evaluate((keys) => keys.forEach((key) => localStorage.removeItem(key)), fillers);
  await setText(tab, proof(3));
  await tab.waitForSelector("#unsaved", { hidden: true });
  assert(!(await holdsOn(tab)));
  await tab.reload();
  assert.equal(await getText(tab), proof(3));
});

browserTest("the page works in a browser that forbids storage", async (visit) => {
  const tab = await visit.open();
  await tab.evaluateOnNewDocument(() => {
    const get = () => {
      throw new DOMException("no", "SecurityError");
    };
    for (const kind of ["localStorage", "sessionStorage"]) Object.defineProperty(window, kind, { get });
  });
  await tab.reload();
  await newProof(tab, "exp");
  await setText(tab, proof(1));
  await waitForVerdict(tab, "valid");
  await choose(tab, FIRST);
  await waitForSaying(tab, "#unsaved", "Not saved: exp.proof");
  await choose(tab, "exp.proof");
  assert.equal(await getText(tab), proof(1));
});

browserTest("drafts in the first format open whole", async (visit) => {
  const items = released("v1/drafts.json");
  const tab = await openWith(visit, items);
  assert.equal(await getText(tab), items["hence:text:new:exp"]);
  assert.deepEqual(await tab.$eval("html", ({ dataset, style }) => [dataset.theme, style.fontSize]), ["dark", "20px"]);
  const titles = { "new:exp": "exp.proof", "new:copl/Nat": "copl-Nat.proof", "example:Small steps": "Small steps" };
  for (const [page, title] of Object.entries(titles)) {
    await choose(tab, title);
    assert.equal(await getText(tab), items[`hence:text:${page}`]);
    await waitForVerdict(tab, "valid");
  }
});

browserTest("drafts in the second format open whole, and so does a link", async (visit) => {
  const { storage, drafts, deleted, link } = released("v2/drafts.json");
  const tab = await openWith(visit, storage);
  for (const [title, text] of Object.entries(drafts)) {
    await choose(tab, title);
    assert.equal(await getText(tab), text);
    await waitForVerdict(tab, "valid");
  }
  await tab.click("#drafts");
  await tab.click("#deleted .restore");
  assert.equal(await getText(tab), deleted);
  await tab.evaluate((fragment) => (location.hash = fragment), link.fragment);
  await waitForText(tab, link.text);
});

browserTest("files are opened and dropped, beside a draft of the same name", async (visit) => {
  const wide = Buffer.from(`\ufeff${proof(1).replaceAll("\n", "\r\n")}`, "utf16le");
  const folder = visit.folder({ "hw.proof": wide, "hw.pdf": Buffer.from([0x25, 0, 0xff]) });
  const tab = await visit.open();
  await tab.waitForSelector("body.ready");
  const pick = async (name) => (await tab.$("#picker")).uploadFile(path.join(folder, name));
  await pick("hw.proof");
  await waitForText(tab, proof(1));
  await waitForVerdict(tab, "valid");
  await pick("hw.pdf");
  await waitForSaying(tab, "#message", "hw.pdf was not opened");

  await tab.$eval("#editor [role=textbox]", (target, text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "hw.proof"));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, proof(2));
  await waitForSaying(tab, "#message", "this one is hw-2.proof");
  assert.equal(await getText(tab), proof(2));
  await choose(tab, "hw.proof");
  assert.equal(await getText(tab), proof(1));
});

browserTest("a language is edited beside its proof, and a link carries both", async (visit) => {
  const tab = await visit.open();
  await newProof(tab, "Your own");
  await waitForVerdict(tab, "valid");
  const definition = await getText(tab);
  await tab.click("#tabs .more");
  const text = 'language "mine.lang"\n\nproof a\n  1 ⇓ 1 by Numeral\n';
  await setText(tab, text);
  await waitForVerdict(tab, "invalid");
  const switchTo = (name) => tab.locator(`#tabs ::-p-text(${name})`).click();
  await switchTo("mine.lang");
  await setText(tab, definition.replace("- Num", "- Numeral"));
  await switchTo("mine.proof");
  await waitForVerdict(tab, "valid");
  await tab.waitForSelector(".schema[data-name='Numeral']");

  await tab.click("#share");
  await waitForSaying(tab, "#link-holds", "It holds mine.proof, mine.lang.");
  const link = await tab.$eval("#link", ({ value }) => value);
  await press(tab, "Escape");
  await switchTo("mine.lang");
  await setText(tab, definition);

  const reader = await visit.open(link);
  assert.equal(await getText(reader), text.replace("mine", "mine-2"));
  await waitForVerdict(reader, "valid");
  assert.equal(await reader.evaluate(() => location.hash), "");
  await choose(reader, "mine.lang");
  assert.equal(await getText(reader), definition);

  const unlucky = await visit.open(link.slice(0, -12));
  await waitForSaying(unlucky, "#message", "The link is damaged");
  assert.equal((await ownDrafts(unlucky)).length, 4);
});

browserTest("two courses on one host keep their own answers, and a downloaded file can become them", async (visit) => {
  const [folder, sheet] = [visit.folder({ "hw2 (1).proof": proof(3) }), "examples/course/hw2/assignment.toml"];
  const options = { cwd: ROOT, env: { ...process.env, HENCE_SITE: SITE } };
  for (const name of ["a", "b"]) execFileSync(HENCE, ["site", sheet, "--output", path.join(folder, name)], options);
  const { address } = await visit.host(folder);
  const tab = await visit.open(`${address}a/`);
  const starter = await getText(tab);
  await setText(tab, proof(1));
  await tab.goto(`${address}b/`);
  assert.equal(await getText(tab), starter);
  await setText(tab, proof(2));
  await tab.goto(`${address}a/`);
  assert.equal(await getText(tab), proof(1));

  await (await tab.$("#picker")).uploadFile(path.join(folder, "hw2 (1).proof"));
  await waitForSaying(tab, "#advice", "not your answers to “Homework 2”");
  await tab.click("#advice button");
  assert.deepEqual(await downloaded(tab), { name: "hw2.proof", text: proof(3) });
  await tab.click("#drafts");
  assert.equal((await downloaded(tab, "#deleted .save")).text, proof(1));
  await press(tab, "Escape");
  await choose(tab, "hw2.proof (/course/b/hw2)");
  assert.equal(await getText(tab), proof(2));
});
