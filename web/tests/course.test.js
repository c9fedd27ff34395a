// A course's page, from `hence site` to the grade of the file that a student hands in.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

import { downloaded, getCursor, getText, setText, texts, verdict, waitForSaying } from "./page.js";
import { browserTest, HENCE, ROOT, SITE } from "./support.js";

const COURSE = path.join(ROOT, "examples/course");
const example = (name) => fs.readFileSync(path.join(COURSE, name), "utf8");
const hence = (...args) => execFileSync(HENCE, args, { cwd: COURSE, env: { ...process.env, HENCE_SITE: SITE } }).toString();

/** Writes the site of these sheets, and gives its folder. */
function publish(visit, sheets, folder = visit.folder()) {
  hence("site", ...sheets.map((sheet) => `${sheet}/assignment.toml`), "--output", folder);
  return folder;
}

/** Waits until the text as it is now has been graded, and gives the score of each problem and then the total. */
async function scores(tab) {
  await tab.waitForSelector("#course .sheet:is(.current, .failed)");
  assert.deepEqual(await texts(tab, "#course .notice"), [""]);
  return texts(tab, "#course :is(.score, .total)");
}

async function identify(tab, student) {
  await tab.locator("#course .identity input").fill(student);
  await tab.keyboard.press("Enter");
  const isTheirs = (line) => document.getElementById("editor").editor.text.startsWith(line);
  await tab.waitForFunction(isTheirs, { polling: 20 }, `// starter for: ${student}\n`);
}

/** What the command line makes of the download, with the instructor's own files. */
async function handIn(visit, tab, sheet) {
  const { name, text } = await downloaded(tab, "#course .hand-in");
  assert.equal(name, `${sheet}.proof`);
  const file = path.join(visit.folder({ [name]: text }), name);
  return JSON.parse(hence("grade", `${sheet}/assignment.toml`, file, "--format", "json")).students[0];
}

const Q3 = `proof q3
  <y := x + x, [x |-> 72]> => [x |-> 72, y |-> 144] by B-Assign
    <x + x, [x |-> 72]> => 144 by B-Add
      <x, [x |-> 72]> => 72 by B-Loc
      <x, [x |-> 72]> => 72 by B-Loc
`;

browserTest("a student gets their own problems, solves one and hands it in", async (visit) => {
  const folder = publish(visit, ["hw1"]);
  const tab = await visit.open((await visit.host(folder)).address);
  await waitForSaying(tab, "body", "Find the state that");
  await tab.waitForSelector("body.ready");
  await identify(tab, "1002");
  const starter = hence("starter", "hw1/assignment.toml", "--student", "1002");
  assert.equal(await getText(tab), starter);
  assert.deepEqual(await scores(tab), ["0 / 4", "0 / 3", "0 / 3", "0 of 10"]);
  assert.match((await texts(tab, "#course .problem"))[2], /72/);

  await tab.click("#course .problem:last-child .heading");
  const at = await getCursor(tab);
  assert.equal(at, starter.indexOf("proof q3"));
  const solved = starter.slice(0, at) + Q3;
  await setText(tab, solved);
  assert.deepEqual(await scores(tab), ["0 / 4", "0 / 3", "3 / 3", "3 of 10"]);
  const { score, identity } = await handIn(visit, tab, "hw1");
  assert.deepEqual([score, identity], [3, "1002"]);

  // The full mark is grey before anything else can happen.
  const opacity = await tab.evaluate(() => {
    document.getElementById("editor").editor.insert("x");
    return getComputedStyle(document.querySelector("#course .score.valid")).opacity;
  });
  assert.equal(opacity, "0.4");
  await setText(tab, solved);

  // Another ID brings other values, and the work stays.
  await identify(tab, "1001");
  const other = hence("starter", "hw1/assignment.toml", "--student", "1001");
  assert.equal(await getText(tab), other.slice(0, other.indexOf("proof q3")) + Q3);
  assert.equal((await scores(tab)).at(-1), "0 of 10");
  await identify(tab, "1002");

  publish(visit, ["hw2", "hw1"], folder);
  await tab.reload();
  await tab.waitForSelector("body.ready");
  await tab.click("#course .sheets button:nth-child(2)");
  assert.equal((await scores(tab)).at(-1), "3 of 10");
  assert.equal(await getText(tab), solved);

  // A text from before the values changed, or from before a problem was set, is brought up to date.
  await setText(tab, solved.replace("def N = 72", "def N = 5").replace(/^trace q2$/m, ""));
  await waitForSaying(tab, "#course .notice", "is not as your problems have it");
  await tab.click("#course .identity button");
  await tab.waitForFunction(() => /def N = 72[^]*trace q2/.test(document.getElementById("editor").editor.text));
  assert.equal((await scores(tab)).at(-1), "3 of 10");
});

browserTest("a sheet has its own languages, Z3, and marks that come later", async (visit) => {
  const tab = await visit.open((await visit.host(publish(visit, ["hw2", "hw3"]))).address);
  await setText(tab, (await getText(tab)) + "  Each rule asks for the numbers that its instruction takes.\n");
  assert.notEqual(await verdict(tab), "invalid");
  await setText(tab, example("hw2/submissions/right.proof"));
  assert.deepEqual(await scores(tab), ["3 / 3", "– / 2", "1 / 1", "– / 2", "– / 2", "4 of 4"]);
  await waitForSaying(tab, "#course .rest", "6 more marked later");
  assert.equal((await handIn(visit, tab, "hw2")).score, 8);

  await tab.click("#course .sheets button:nth-child(2)");
  await setText(tab, example("hw3/submissions/right.proof"));
  assert.deepEqual(await scores(tab), ["4 / 4", "1 / 1", "3 / 3", "2 / 2", "10 of 10"]);
  assert.equal((await handIn(visit, tab, "hw3")).score, 10);
});
