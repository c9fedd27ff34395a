// The static site: the checker as WebAssembly, Z3 in a worker, and working offline.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";

import { setText, texts, waitForVerdict } from "./page.js";
import { HENCE, ROOT, SITE, browserTest } from "./support.js";

const sum = (result) => `language exp\nproof a\n  1 + 2 => ${result} by B-Add\n    1 => 1 by B-Num\n    2 => 2 by B-Num\n`;
const program = (before, after) => `language hoare\nprogram p\n  { ${before} }\n  y := 2 * x\n  { ${after} }\n`;
const isZ3 = (name) => name.startsWith("z3-");

/** Gives the tab a checker of its own, as `window.ask`, to be asked without the editor. */
function connect(tab) {
  return tab.evaluate(async () => {
    const { connect } = await import(new URL("checker.js", location.href).href);
    const checker = connect(await (await fetch("start.json")).json(), () => {});
    window.ask = (request, signal = new AbortController().signal) => checker.ask({ question: "check", ...request }, signal);
  });
}

function check(tab, request) {
  return tab.evaluate(async (request) => {
    const { verdict, settled, proofs, diagnostics } = await window.ask(request);
    return { verdict, settled, items: proofs.map((proof) => `${proof.name}: ${proof.verdict}`), diagnostics };
  }, request);
}

/** Every proof and definition below `proofs/`, by its path from there. */
function workedProofs() {
  const folder = path.join(ROOT, "proofs");
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => /\.(proof|lang)$/.test(name));
  return Object.fromEntries(names.sort().map((name) => [name, fs.readFileSync(path.join(folder, name), "utf8")]));
}

/** What the command says of each file in a folder, in the form that `check` gives. */
function commandLine(folder, names) {
  const { stdout } = spawnSync(HENCE, ["check", "--format", "json", ...names], { cwd: folder, maxBuffer: 1 << 28 });
  const summary = ({ verdict, proofs }) => ({ verdict, items: proofs.map((proof) => `${proof.name}: ${proof.verdict}`) });
  return JSON.parse(stdout).files.map(summary);
}

async function compare(tab, folder, all, names) {
  const expected = commandLine(folder, names);
  for (const [at, name] of names.entries()) {
    const isNamed = (other) => all[name].includes(`${path.basename(other)}"`) || other.endsWith(".lang");
    const files = Object.fromEntries(Object.entries(all).filter(([other]) => isNamed(other)));
    const { verdict, items } = await check(tab, { text: all[name], name, files, thorough: true });
    assert.deepEqual({ name, verdict, items }, { name, ...expected[at] });
  }
  return expected.map((file) => file.verdict);
}

browserTest("all of proofs/ gets the command line's verdicts", async (visit) => {
  const [tab, all] = [await visit.open(), workedProofs()];
  await connect(tab);
  const verdicts = await compare(tab, path.join(ROOT, "proofs"), all, Object.keys(all).filter((name) => name.endsWith(".proof")));
  assert.deepEqual(new Set(verdicts), new Set(["valid"]));
});

browserTest("spoilt proofs get the command line's verdicts", async (visit) => {
  // Every seventh 1 becomes a 2, in the proofs that need neither a long search nor another file.
  let count = 0;
  const spoil = (text) => text.replace(/\b1\b/g, () => (++count % 7 ? "1" : "2"));
  const plain = Object.entries(workedProofs()).filter(([name, text]) => name.endsWith(".proof") && !/^(theorem|program|procedure|use|language ")/m.test(text));
  const all = Object.fromEntries(plain.map(([name, text]) => [name.replaceAll("/", "-"), spoil(text)]));
  all["array.proof"] = "language hoare\nprogram p\n  { a[i] < -5 }\n  a[j] := 0\n  { a[i] < 0 }\n";
  all["matrix.proof"] = "language hoare\nprogram p\n  { m[i][k] = 7 }\n  m[j][k] := 0\n  { m[i][k] = 7 }\n";
  all["division.proof"] = program("x = 7 / z", "y = 0 or z != 0");
  const tab = await visit.open();
  await connect(tab);
  const verdicts = await compare(tab, visit.folder(all), all, Object.keys(all));
  assert.deepEqual(verdicts.slice(-3), ["invalid", "invalid", "invalid"]);
  assert(verdicts.filter((verdict) => verdict === "invalid").length > 20, `${verdicts}`);
});

browserTest("Z3 is fetched when an implication needs it, and then the site works offline", async (visit) => {
  const site = await visit.host(SITE);
  const tab = await visit.open(site.address);
  await setText(tab, sum(3));
  await waitForVerdict(tab, "valid");
  assert.deepEqual(site.requests.filter(isZ3), []);
  assert.equal(await tab.evaluate(() => crossOriginIsolated), false);

  await setText(tab, program("x > 1", "y > 3"));
  await waitForVerdict(tab, "valid");
  assert.equal(site.requests.filter(isZ3).length, 2);
  const origins = await tab.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => new URL(name).origin));
  assert.deepEqual(new Set(origins), new Set([new URL(site.address).origin]));

  await tab.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
  site.stop();
  await tab.close();
  const offline = await visit.open(site.address);
  await setText(offline, program("x > 1", "y > 4"));
  await waitForVerdict(offline, "invalid");
  assert.match(`${await texts(offline, "#diagnostics table")}`, /x.*2/s);
});

browserTest("without Z3 an implication is undecided, until Z3 can be had", async (visit) => {
  const folder = visit.folder();
  fs.cpSync(SITE, folder, { recursive: true, filter: (file) => !/^(z3-|book)/.test(path.basename(file)) });
  const tab = await visit.open((await visit.host(folder)).address);
  await connect(tab);
  const request = { text: program("x > 1", "y > 3"), thorough: true };
  const without = await check(tab, request);
  assert.equal(without.verdict, "undecided");
  assert.match(JSON.stringify(without.diagnostics), /could not be fetched/);

  const z3 = fs.readdirSync(SITE).find(isZ3);
  fs.cpSync(path.join(SITE, z3), path.join(folder, z3), { recursive: true });
  assert.equal((await check(tab, request)).verdict, "valid");
  const { verdict, settled } = await check(tab, { ...request, thorough: false });
  assert.deepEqual({ verdict, settled }, { verdict: "valid", settled: true }, "the quick pass knows Z3's answers");
});

browserTest("Z3 is stopped when its check is called off, and holds up no keystroke", async (visit) => {
  const tab = await visit.open();
  await connect(tab);
  const cubes = (n) => `program p${n}\n  { true }\n  skip\n  { x * x * x + y * y * y + z * z * z != ${33 + 9 * n} + 9000000 }\n`;
  const slow = `language hoare\n${Array.from({ length: 400 }, (_, n) => cubes(n)).join("")}`;
  const story = async (slow, easy, quick) => {
    await window.ask({ text: easy.replace("3", "2"), thorough: true });
    const { terminate } = Worker.prototype;
    const [controller, events] = [new AbortController(), []];
    Worker.prototype.terminate = function () {
      events.push("worker ended");
      terminate.call(this);
    };
    const stopped = window.ask({ text: slow, thorough: true }, controller.signal).catch((error) => events.push(error.name));
    events.push((await window.ask({ text: quick, thorough: false })).verdict);
    controller.abort();
    await stopped;
    events.push((await window.ask({ text: easy, thorough: true })).verdict);
    return events;
  };
  assert.deepEqual(await tab.evaluate(story, slow, program("x > 1", "y > 3"), sum(4)), ["invalid", "AbortError", "worker ended", "valid"]);
});

browserTest("a text that is too deep or too large gets a message, and the page goes on", async (visit) => {
  const tab = await visit.open();
  const deep = `language hoare\nproof a\n  { ${"not ".repeat(90_000)}true } skip { true } by Conseq\n    { true } skip { true } by Skip\n`;
  const messages = { [deep]: /too deeply/, ["// a comment\n".repeat(90_000)]: /at most 1 MiB/ };
  for (const [text, message] of Object.entries(messages)) {
    await setText(tab, text);
    await waitForVerdict(tab, "unchecked");
    assert.match(`${await texts(tab, "#feedback")}`, message);
    await setText(tab, sum(3));
    await waitForVerdict(tab, "valid");
  }
});

browserTest("a site that is opened from the disk says that it needs a server", async (visit) => {
  const tab = await visit.context.newPage();
  await tab.goto(`${pathToFileURL(path.join(SITE, "index.html"))}`);
  await tab.waitForFunction(() => document.body.textContent.includes("only from a web server"));
});

browserTest("a new version of the site is used at once, and is the one that is kept", async (visit) => {
  const folder = visit.folder();
  fs.cpSync(SITE, folder, { recursive: true, filter: (file) => !/^(z3-|book)/.test(path.basename(file)) });
  const edit = (name, change) => fs.writeFileSync(path.join(folder, name), change(fs.readFileSync(path.join(folder, name), "utf8")));
  const site = await visit.host(folder);
  const tab = await visit.open(site.address);
  await setText(tab, sum(4));
  await waitForVerdict(tab, "invalid");
  await tab.evaluate(() => navigator.serviceWorker.ready.then(() => {}));

  edit("index.html", (text) => text.replace("<body", "<body data-version=new"));
  edit("service.js", (text) => text.replace(/[0-9a-f]{64}/, "new"));
  await tab.reload();
  await tab.waitForSelector("body[data-version=new]");
  await tab.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await tab.waitForFunction(async () => (await caches.keys()).every((name) => name.endsWith(" new")), { polling: 50 });
  site.stop();
  await tab.reload();
  await tab.waitForSelector("body[data-version=new]");
  await waitForVerdict(tab, "invalid");
});
