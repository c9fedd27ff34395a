// The editor: what both implementations do, and then what CodeMirror adds.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import { choose, getCursor, getText, press, setCursor, setText, texts, waitForText, waitForVerdict } from "./page.js";
import { SITE, browserTest } from "./support.js";

const PROOF = "language exp\nproof a\n  ";

const kindOf = (tab) => tab.$eval("#editor", (parent) => parent.dataset.kind);
const call = (tab, method, ...args) =>
  tab.$eval("#editor", ({ editor }, method, args) => editor[method](...args), method, args);

async function open(visit, kind) {
  const tab = await visit.open(kind === "plain" ? (await visit.serve()).address : undefined);
  await getText(tab);
  assert.equal(await kindOf(tab), kind);
  return tab;
}

/** Waits until an element that matches has this in its text. */
function shows(tab, selector, text) {
  const has = (selector, text) =>
    [...document.querySelectorAll(selector)].some((own) => own.textContent.includes(text));
  return tab.waitForFunction(has, { polling: 20 }, selector, text);
}

/** Takes the first entry of CodeMirror's list, once that has this text. */
async function accept(tab, text) {
  await shows(tab, ".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) [aria-selected]", text);
  await tab.click(".cm-tooltip-autocomplete [aria-selected]");
}

for (const kind of ["plain", "codemirror"]) {
  browserTest(`each document has its own history in the ${kind} editor`, async (visit) => {
    const tab = await open(visit, kind);
    const first = await getText(tab);
    await setCursor(tab);
    await tab.keyboard.type("_");
    await choose(tab, "Small steps");
    await shows(tab, "#editor", "trace all");
    const second = await getText(tab);
    await setCursor(tab, 0);
    await press(tab, "Control", "z");
    assert.equal(await getText(tab), second);

    await choose(tab, "A first derivation");
    await waitForText(tab, `${first}_`);
    assert.equal(await getCursor(tab), first.length + 1);
    await call(tab, "focus");
    await press(tab, "Control", "z");
    assert.equal(await getText(tab), first);
    await press(tab, "Control", "Shift", "Z");
    assert.equal(await getText(tab), `${first}_`);

    // Another tab's text leaves the cursor by its word and the focus where it is, and can be undone.
    await setCursor(tab, 5);
    await tab.focus("#pages");
    await call(tab, "adopt", `😀${first}_`);
    await call(tab, "adopt", `😁${first}_`);
    assert.deepEqual([await getCursor(tab), await tab.evaluate(() => document.activeElement.id)], [7, "pages"]);
    await tab.$eval("#editor", (parent) => (parent.hidden = true));
    await call(tab, "rewrite", "");
    for (const before of ["😁", "😀", ""]) {
      await call(tab, "undo");
      assert.equal(await getText(tab), `${before}${first}_`);
    }
  });

  browserTest(`a proof is typed and finished from its holes in the ${kind} editor`, async (visit) => {
    const tab = await open(visit, kind);
    await setText(tab, "language exp // by ?\nproof a");
    await tab.keyboard.type("\n1 + 2 => ? by ?");
    const start = "language exp // by ?\nproof a\n  ";
    assert.equal(await getText(tab), `${start}1 + 2 => ? by ?`);
    await waitForVerdict(tab, "incomplete");
    assert.equal((await texts(tab, "#editor .mark-open")).join(""), "1 + 2 => ?");
    await shows(tab, "#actions button:enabled", "B-Add");
    await tab.click("#actions button:enabled");
    const text = `${start}1 + 2 => 3 by B-Add\n    1 => 1 by ?\n    2 => 2 by ?`;
    await waitForText(tab, text);

    const holes = [text.indexOf("?\n    2"), text.length - 1];
    assert.equal(await getCursor(tab), holes[0]);
    for (const [keys, hole] of [[["F8"], 1], [["F8"], 0], [["Shift", "F8"], 1]]) {
      await press(tab, ...keys);
      assert.equal(await getCursor(tab), holes[hole]);
    }
    await tab.keyboard.type("B-Add");
    await waitForVerdict(tab, "invalid");
    assert.equal((await texts(tab, "#editor :is(.mark-error, .mark-blamed)")).join("").includes("2 => 2"), true);
    await setText(tab, text.replaceAll("=> 1 by ?", "=> 1 by _").replace("2 by ?", "2 by _"));
    await waitForVerdict(tab, "valid");
    assert.deepEqual([await call(tab, "nextHole"), await texts(tab, "#editor [class*=mark-]")], [false, []]);

    await setText(tab, "a\nb");
    await call(tab, "select", [0, 3]);
    await press(tab, "Tab");
    assert.equal(await getText(tab), "  a\n  b");
    await press(tab, "Shift", "Tab");
    await press(tab, "Escape");
    await press(tab, "Tab");
    assert.equal(await getText(tab), "a\nb");
    assert.equal(await tab.evaluate(() => document.activeElement.getAttribute("role") === "textbox"), false);
  });

  browserTest(`the ${kind} editor draws little of a text of a megabyte`, async (visit) => {
    const tab = await open(visit, kind);
    const text = `language exp\n${"// One of a great many lines, all of which are alike.\n".repeat(20_000)}// `;
    await setText(tab, text);
    await tab.keyboard.type("end");
    assert.equal(await getText(tab), `${text}end`);
    await shows(tab, "#editor .comment", "// end");
    assert((await tab.$$eval("#editor *", (all) => all.length)) < 1000);
  });
}

browserTest("CodeMirror completes, explains and mends", async (visit) => {
  const tab = await open(visit, "codemirror");
  await setText(tab, PROOF);
  await tab.keyboard.type("1 \\times 2 \\Down");
  await accept(tab, "⇓");
  await tab.keyboard.type(" 2 by ");
  await accept(tab, "B-Mult");
  await waitForText(tab, `${PROOF}1 × 2 ⇓ 2 by B-Mult`);
  assert.deepEqual(await texts(tab, "#editor .keyword"), ["language", "proof", "by"]);
  await tab.hover("#editor .reason");
  await shows(tab, ".cm-tooltip .figure", "─ B-Mult");
  await press(tab, "Control", ".");
  await accept(tab, "Use B-Mult, and write 2 premises as holes");
  await waitForText(tab, `${PROOF}1 × 2 ⇓ 2 by B-Mult\n    1 ⇓ 1 by ?\n    2 ⇓ 2 by ?`);

  await setText(tab, `${PROOF}(1) ⇓ 1 by B-Nun`);
  await waitForVerdict(tab, "invalid");
  await tab.hover("#editor .mark-error");
  await shows(tab, ".cm-diagnosticAction", "Replace B-Nun with B-Num");
  await tab.click(".cm-diagnosticAction");
  await waitForText(tab, `${PROOF}(1) ⇓ 1 by B-Num`);
  await setCursor(tab, PROOF.length);
  await shows(tab, ".cm-matchingBracket", ")");

  await setText(tab, "language exp\ntheorem t\n  E => n ==> E ->* n   by induction on E => n");
  await press(tab, "Alt", "Enter");
  await accept(tab, "Write the 3 missing cases as holes");
  await shows(tab, "#editor .cm-line", "case B-Mult");
  await press(tab, "Control", "f");
  await tab.keyboard.type("B-Add\n");
  assert.equal(await getCursor(tab), (await getText(tab)).indexOf("B-Add"));

  await setText(tab, "language exp\ndef One = 1\nproof a\n  One ⇓ 1 by B-Num");
  await setCursor(tab, 36);
  await press(tab, "Control", "b");
  await tab.waitForFunction(() => document.querySelector("#editor").editor.cursor === 17, { polling: 20 });

  // What is ASCII for a function or a conjunction is left alone, and undo brings back a name.
  await setText(tab, "// ");
  await tab.keyboard.type("\\x. \\pi. a/\\in b \\mu ");
  assert.equal(await getText(tab), "// \\x. \\pi. a/\\in b μ ");
  await press(tab, "Control", "z");
  assert.equal(await getText(tab), "// \\x. \\pi. a/\\in b \\mu ");

  await call(tab, "open", "definition", "language a\nextends exp\nrules\n  (* by\n  *) --- Zero\n  0 ⇓ 0", "a.lang");
  assert.deepEqual(await texts(tab, "#editor :is(.keyword, .reason)"), ["language", "extends", "rules", "Zero"]);
});

browserTest("a site whose CodeMirror cannot be loaded has the text area", async (visit) => {
  const folder = visit.folder();
  for (const name of fs.readdirSync(SITE).filter((own) => own !== "codemirror.js")) {
    fs.symlinkSync(path.join(SITE, name), path.join(folder, name));
  }
  const tab = await visit.open((await visit.host(folder)).address);
  await waitForVerdict(tab, "valid");
  assert.equal(await kindOf(tab), "plain");
  // Firefox reports the missing file as an error of the page.
  visit.errors = visit.errors.filter((message) => !message.includes("codemirror.js"));
});
