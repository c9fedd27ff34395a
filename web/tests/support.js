// Browsers and servers for the tests of the page.
//
// SITE is a folder that `scripts/site` has built, and HENCE the command. BROWSERS narrows "chromium firefox".
// PAGE is the address of a page that is already being served, to test in place of SITE.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { after, test } from "node:test";

import puppeteer from "puppeteer-core";

export const ROOT = path.resolve(import.meta.dirname, "../..");
export const SITE = path.resolve(process.env.SITE ?? path.join(ROOT, "target/www"));
export const HENCE = path.resolve(process.env.HENCE ?? path.join(ROOT, "target/debug/hence"));

const PROGRAMS = { chromium: ["chromium", "chromium-browser", "google-chrome"], firefox: ["firefox-esr", "firefox"] };
const MEDIA_TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".json": "application/json" };
const PATIENCE = 120_000;

const launched = new Map();
after(() => Promise.all([...launched.values()].map(async (browser) => (await browser).close())));

function launch(name) {
  const candidates = PROGRAMS[name].flatMap((program) => process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, program)));
  const executablePath = candidates.find((file) => fs.existsSync(file));
  assert(executablePath, `${name} is not on the PATH`);
  if (name === "firefox") return puppeteer.launch({ browser: "firefox", executablePath, protocolTimeout: 900_000 });
  const args = ["--disable-gpu", "--disable-quic", "--disable-component-update", ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])];
  return puppeteer.launch({ executablePath, args, protocolTimeout: 900_000 });
}

/** Declares a test for each browser. Its body gets a `Visit`, and fails if a page throws. */
export function browserTest(title, body) {
  for (const name of (process.env.BROWSERS ?? "chromium firefox").split(" ")) {
    test(`${title} (${name})`, async () => {
      if (!launched.has(name)) launched.set(name, launch(name));
      const visit = new Visit(name, await (await launched.get(name)).createBrowserContext());
      try {
        await body(visit);
        assert.deepEqual(visit.errors, []);
      } finally {
        for (const end of visit.endings.reverse()) await end();
      }
    });
  }
}

/** One user's browser profile, and the servers and folders that end with the test. */
class Visit {
  constructor(browser, context) {
    Object.assign(this, { browser, context, errors: [], endings: [() => context.close()] });
  }

  /** Opens a tab at an address, by default the site's. All tabs of a visit share its storage. */
  async open(address) {
    address ??= process.env.PAGE ?? (this.site ??= await this.host(SITE)).address;
    const tab = await this.context.newPage();
    tab.setDefaultTimeout(PATIENCE);
    tab.on("pageerror", (error) => this.errors.push(error.message));
    await tab.setViewport({ width: 1366, height: 768 });
    await tab.goto(address);
    return tab;
  }

  /** Serves a folder as a plain static host would: below a path, and with no header but the type. */
  async host(folder) {
    const requests = [];
    const server = http.createServer((request, response) => {
      const name = decodeURIComponent(new URL(request.url, "http://host").pathname).replace(/\/$/, "/index.html");
      requests.push(name.replace("/course/", ""));
      const file = path.join(folder, path.normalize(name.replace("/course/", "/")));
      if (!name.startsWith("/course/") || !fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return response.writeHead(404).end();
      response.writeHead(200, { "Content-Type": MEDIA_TYPES[path.extname(file)] ?? "application/octet-stream" });
      fs.createReadStream(file).pipe(response);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const stop = () => server.close().closeAllConnections();
    this.endings.push(stop);
    return { address: `http://127.0.0.1:${server.address().port}/course/`, requests, stop };
  }

  /** Runs `hence serve`. It has CodeMirror only if `env` sets HENCE_SITE. */
  async serve(args = [], { cwd, env } = {}) {
    const server = spawn(HENCE, ["serve", "--port", "0", ...args], { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "inherit"] });
    const ended = once(server, "exit");
    const stop = () => (server.kill(), ended);
    this.endings.push(stop);
    const [line] = await once(readline.createInterface(server.stdout), "line");
    return { address: line.match(/http:\S+/)[0], stop };
  }

  /** A new folder with these files. */
  folder(files = {}) {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "hence-"));
    this.endings.push(() => fs.rmSync(folder, { recursive: true }));
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
    return folder;
  }
}
