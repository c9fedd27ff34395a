// The packaged extension in a real VS Code: code-server, shown in Chromium.
//
// CODE_SERVER is the folder that conda-forge's code-server is installed in. VSIX is a package for this platform, to
// test in place of one made around HENCE. SCREENSHOTS is a folder to put some in.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";
import test from "node:test";

import puppeteer from "puppeteer-core";

import { HENCE, folder, vsix } from "./support.js";

const PATIENCE = 120_000;
const CODE_SERVER = process.env.CODE_SERVER && path.resolve(process.env.CODE_SERVER);
const NAME = "hö [1].proof";
const STEPS = Array.from({ length: 20 }, (_, n) => `proof p${n}\n  ${n} + 1 ⇓ ${n + 1} by auto\n`);
const DEFINITION = path.join(folder({ "other.lang": "language other\nextends exp\n" }), "other.lang");
const PROOF = `language "own.lang"

proof sum
  1 + 2 ⇓ 4 by B-Add
    1 ⇓ 1 by B-Num
    2 ⇓ 2 by B-Num

${STEPS.join("\n")}
language "${DEFINITION}"
language hoare
lemma square
  x * x >= 0
`;
const FILES = {
  [NAME]: PROOF,
  "own.lang": "language own\nextends exp\n",
  // A workspace must not be able to choose the program.
  ".vscode/settings.json": JSON.stringify({ "hence.path": "chosen-by-the-workspace" }),
};
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Light Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "security.workspace.trust.startupPrompt": "never",
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "telemetry.telemetryLevel": "off",
  "remote.autoForwardPorts": false,
  "files.autoSave": "off",
};

function packaged() {
  const archive = path.join(folder(), `hence-${process.arch === "x64" ? "x86_64" : "aarch64"}-unknown-linux-gnu`);
  fs.cpSync(HENCE, path.join(archive, "bin/hence"), { dereference: true });
  return vsix(archive);
}

/** Starts VS Code with the extension installed. It gives its address, its logs and a way to change the settings. */
async function serve(context, password) {
  assert(CODE_SERVER, "CODE_SERVER is not set");
  const home = folder({ "data/User/settings.json": JSON.stringify(SETTINGS), "data/Machine/settings.json": "{}" });
  // Its own extensions are slow to start and some call home, so it gets only the themes, and no gallery.
  const themes = path.join(CODE_SERVER, "share/code-server/lib/vscode/extensions/theme-defaults");
  fs.cpSync(themes, path.join(home, "built-in/theme-defaults"), { recursive: true });
  const PATH = [path.join(CODE_SERVER, "bin"), process.env.PATH].join(path.delimiter);
  const options = { cwd: home, env: { PATH, HOME: home, PASSWORD: password, EXTENSIONS_GALLERY: "{}" } };
  const flags = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
  const places = { "user-data-dir": "data", "extensions-dir": "extensions", "builtin-extensions-dir": "built-in" };
  flags.push(...Object.entries(places).flatMap(([flag, name]) => [`--${flag}`, path.join(home, name)]));
  execFileSync("code-server", [...flags, "--install-extension", process.env.VSIX ?? packaged()], options);

  const apart = { ...options, detached: true, stdio: ["ignore", "pipe", "ignore"] };
  const server = spawn("code-server", [...flags, "--bind-addr", "127.0.0.1:0"], apart);
  const ended = once(server, "exit");
  context.after(() => {
    process.kill(-server.pid, "SIGKILL");
    return ended;
  });
  const configure = (own) => fs.writeFileSync(path.join(home, "data/Machine/settings.json"), JSON.stringify(own));
  for await (const line of readline.createInterface(server.stdout)) {
    const address = line.match(/listening on (http:\S+)/)?.[1];
    if (address) return { address, configure, logs: path.join(home, "data/logs") };
  }
  assert.fail("code-server did not start");
}

async function browse(context) {
  const programs = process.env.PATH.split(path.delimiter).map((own) => path.join(own, "chromium"));
  const args = ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  if (process.getuid() === 0) args.push("--no-sandbox");
  const browser = await puppeteer.launch({ executablePath: programs.find((own) => fs.existsSync(own)), args });
  context.after(() => browser.close());
  const tab = await browser.newPage();
  tab.setDefaultTimeout(PATIENCE);
  await tab.setViewport({ width: 1366, height: 768 });
  return tab;
}

/** What a user does in VS Code's window. */
class User {
  constructor(tab) {
    this.tab = tab;
  }

  async press(...keys) {
    for (const key of keys) await this.tab.keyboard.down(key);
    for (const key of keys.reverse()) await this.tab.keyboard.up(key);
  }

  /** Waits until such an element has this text. */
  see(selector, text) {
    const has = (selector, text) =>
      [...document.querySelectorAll(selector)].some((own) => own.textContent.replace(/\s/g, " ").includes(text));
    return this.tab.waitForFunction(has, { polling: 100 }, selector, text);
  }

  /** Types into the box that opens files, runs commands and goes to lines, and takes its first offer. */
  async choose(typed, offer) {
    await this.press("Control", "p");
    await this.tab.waitForSelector(".quick-input-box input:focus");
    await this.tab.keyboard.sendCharacter(typed);
    await this.see(".quick-input-list .focused", offer);
    await this.press("Enter");
    await this.tab.waitForSelector(".quick-input-widget", { hidden: true });
  }

  run(command) {
    return this.choose(`>${command}`, command);
  }

  preview() {
    return this.tab.waitForFrame((frame) => /\/webview\/.*\/fake\.html/.test(frame.url()));
  }

  async photograph(name) {
    if (process.env.SCREENSHOTS) await this.tab.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`) });
  }
}

async function story(user, configure) {
  const { tab } = user;
  await tab.locator(`.explorer-item ::-p-text("${NAME}")`).click({ count: 2 });
  await tab.waitForSelector(".squiggly-error");
  await user.run("Problems: Focus on Problems View");
  await user.see(".markers-panel", "B-Add gives 3 here, not 4");

  await user.choose(":4:12", "line 4");
  await user.run("hence: Show Trees to the Side");
  const preview = await user.preview();
  const until = (condition) => preview.waitForFunction(condition, { polling: 100 });
  await until(() => document.querySelector(".viewer .step.wrong"));
  const redness = (step) => Number(getComputedStyle(step).color.match(/\d+/)[0]);
  assert((await preview.$eval(".viewer .right > .judgement", redness)) < 100, "the text is dark");
  await user.photograph("wrong");

  for (let count = 0; count < 3; count++) await user.press("Backspace");
  await tab.keyboard.type("\\Downa");
  await user.see(".suggest-widget .focused", "\\Downarrow");
  await user.photograph("symbol");
  await user.press("Tab");
  await tab.keyboard.type(" 3");
  await user.see(".view-line", "1 + 2 ⇓ 3 by B-Add");
  await user.see(".markers-panel", "No problems");
  // The last of them needs Z3.
  await until(() => document.querySelectorAll("main:not(.stale) h2 .verdict.valid").length === 22);

  await preview.locator("#item1 button.stroke").click();
  await until(() => document.querySelector("#item1 .folded"));
  await preview.locator('.viewer [data-line="21"] > .judgement').click();
  await user.see(".statusbar", "Ln 21, Col 3");
  const scrolled = await preview.evaluate(() => scrollY);
  await tab.keyboard.type("1");
  await until(() => document.querySelector("#item6 .verdict.invalid"));
  assert(scrolled > 0);
  assert.equal(await preview.evaluate(() => scrollY), scrolled);
  assert(await preview.$("#item1 .folded"));

  configure({ "workbench.colorTheme": "Dark Modern", "hence.path": "missing" });
  await user.see(".notifications-toasts", 'hence.path is "missing"');
  await user.see(".markers-panel", "No problems");
  await until(() => document.querySelector("#complaint:not(:empty) + .stale"));
  await user.photograph("missing");
  configure({ "workbench.colorTheme": "Dark Modern" });
  await user.see(".markers-panel", "Ln 21");
  await until(() => document.querySelector("[data-theme=dark] #complaint:empty + :not(.stale)"));
  assert((await preview.$eval(".viewer .right > .judgement", redness)) > 200, "the text is light");
  await user.photograph("dark");

  // Nothing tells the server of a change outside the workspace.
  fs.writeFileSync(DEFINITION, "language other\nextends missing\n");
  await user.run("hence: Restart the Checker");
  await user.see(".markers-panel", "missing");
}

test("a wrong proof is seen, mended and drawn in VS Code", async (context) => {
  const [password, tab] = [randomUUID(), await browse(context)];
  const { address, configure, logs } = await serve(context, password);
  await tab.goto(`${address}?folder=${folder(FILES)}`);
  await tab.locator("input[type=password]").fill(password);
  await tab.keyboard.press("Enter");
  const user = new User(tab);
  try {
    await story(user, configure);
  } catch (error) {
    await user.photograph("failure");
    for (const file of fs.readdirSync(logs, { recursive: true }).filter((own) => /(hence|exthost)\.log$/.test(own))) {
      context.diagnostic(`${file}: ${fs.readFileSync(path.join(logs, file), "utf8")}`);
    }
    throw error;
  }
});
