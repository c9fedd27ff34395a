// Puts a site together, but for its book: node web/build.js CHECKER.wasm FOLDER. `scripts/site` runs it.

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

import { Checker } from "./worker/checker.js";

/** The most bytes that the checker may have, gzipped. */
const LARGEST = 2_000_000;

const [wasm, site] = process.argv.slice(2);
const web = import.meta.dirname;
const modules = path.join(web, "../node_modules");

/** @param {string} name @param {string | Uint8Array} content */
function write(name, content) {
  fs.mkdirSync(path.dirname(path.join(site, name)), { recursive: true });
  fs.writeFileSync(path.join(site, name), content);
}

/** @param {string} entry @param {import("esbuild").BuildOptions} options @returns {string[]} the packages in the bundle */
function bundle(entry, options = {}) {
  const outfile = path.join(site, path.basename(entry));
  const { metafile } = buildSync({ ...options, entryPoints: [path.join(web, entry)], outfile, bundle: true, metafile: true });
  return Object.keys(metafile.inputs).flatMap((file) => file.match(/node_modules\/((@[^/]+\/)?[^/]+)/)?.[1] ?? []);
}

/** @param {string} name @returns {string} */
function licence(name) {
  const file = fs.readdirSync(path.join(modules, name)).find((own) => /^licen[cs]e/i.test(own));
  if (!file) throw new Error(`${name} has no licence file`);
  return `${name}\n\n${fs.readFileSync(path.join(modules, name, file), "utf8")}`;
}

/** @returns {Buffer<ArrayBuffer>} */
function addChecker() {
  const code = fs.readFileSync(wasm);
  const size = gzipSync(code).length;
  console.log(`The checker has ${code.length} bytes, and ${size} gzipped.`);
  if (size > LARGEST) throw new Error(`the checker may have at most ${LARGEST} bytes gzipped`);
  write("checker.wasm", code);
  return code;
}

/** It is stored packed, since some hosts compress nothing and some take no file of 35 MB. @returns {string} its folder */
function addZ3() {
  const read = (/** @type {string} */ name) => fs.readFileSync(path.join(modules, "z3-solver", name));
  const folder = `z3-${JSON.parse(read("package.json").toString()).version}/`;
  write(`${folder}z3.js`, read("build/z3-built.js"));
  write(`${folder}z3.wasm.gz`, gzipSync(read("build/z3-built.wasm")));
  return folder;
}

/** Has every file that is in the site so far kept for use offline. */
function addServiceWorker() {
  const files = fs.readdirSync(site).sort();
  const hash = files.reduce((own, name) => own.update(fs.readFileSync(path.join(site, name))), createHash("sha256"));
  bundle("worker/service.js", { define: { "globalThis.BUILD": JSON.stringify({ files, hash: hash.digest("hex") }) } });
}

fs.cpSync(path.join(web, "page"), site, { recursive: true });
const start = JSON.parse(new Checker(new WebAssembly.Module(addChecker())).run("start", {}));
const packages = new Set([...bundle("editor/codemirror.js", { format: "esm", minify: true }), "z3-solver"]);
bundle("worker/worker.js");
addServiceWorker();
write("start.json", JSON.stringify({ ...start, checker: "worker", editor: "codemirror.js", book: "book/", z3: addZ3() }));
write("LICENSES.txt", [`hence\n\n${fs.readFileSync(path.join(web, "../LICENSE"))}`, ...[...packages].map(licence)].join("\n\n"));
// GitHub Pages would otherwise take the folder for Jekyll's.
write(".nojekyll", "");
