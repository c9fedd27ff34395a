// Writes the extension's .vsix into a folder: npm run package -- OUT_DIR [UNPACKED_ARCHIVE_FOLDER]
//
// With an archive of `scripts/package`, the .vsix is for that archive's platform and carries its program.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const HERE = import.meta.dirname;
const COPIED = ["README.md", "language-configuration.json", "syntaxes", "webview/webview.css", "../../LICENSE"];
/** The client runs this script to end a server that will not stop. */
const TERMINATOR = "node_modules/vscode-languageclient/lib/node/terminateProcess.sh";
/** VS Code's names for the parts of a Rust target. */
const PROCESSORS = { x86_64: "x64", aarch64: "arm64" };
const SYSTEMS = { "linux-gnu": "linux", "linux-musl": "alpine", "apple-darwin": "darwin", windows: "win32" };

/** @param {string} archive a folder whose name ends with a Rust target */
function platform(archive) {
  const name = path.basename(archive);
  const parts = [SYSTEMS, PROCESSORS].map((names) => Object.entries(names).find(([own]) => name.includes(own))?.[1]);
  if (parts.includes(undefined)) fail(`${name} is not named after a platform, as hence-0.1.0-aarch64-apple-darwin is`);
  const program = path.join(archive, "bin", parts[0] === "win32" ? "hence.exe" : "hence");
  if (!fs.existsSync(program)) fail(`there is no ${program}`);
  return parts.join("-");
}

/** @param {string} message */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

/** @param {string} folder */
function manifest(folder) {
  return JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
}

/** @param {string[]} inputs the files in a bundle */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((input) => input.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const texts = [...packages].sort().map((own) => {
    const folder = path.join(HERE, own);
    const file = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${own} has no licence file`);
    const { name, version } = manifest(folder);
    return `== ${name} ${version}\n\n${fs.readFileSync(path.join(folder, file), "utf8").trim()}\n`;
  });
  return ["extension.cjs has these packages in it.\n", ...texts].join("\n");
}

/** @param {string} folder gets the extension's files */
async function assemble(folder) {
  const { metafile } = await build({
    absWorkingDir: HERE,
    entryPoints: ["src/extension.js"],
    outfile: path.join(folder, "extension.cjs"),
    bundle: true,
    minify: true,
    metafile: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  fs.writeFileSync(path.join(folder, "THIRD-PARTY.txt"), licences(Object.keys(metafile.inputs)));
  await build({ absWorkingDir: HERE, entryPoints: ["webview/webview.js"], outdir: folder, bundle: true });
  const copy = (/** @type {string} */ name) => path.join(folder, path.basename(name));
  for (const name of [...COPIED, TERMINATOR]) fs.cpSync(path.join(HERE, name), copy(name), { recursive: true });
  fs.chmodSync(copy(TERMINATOR), 0o755);
  const unused = { scripts: undefined, dependencies: undefined, devDependencies: undefined };
  fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify({ ...manifest(HERE), ...unused }, null, 2));
  fs.writeFileSync(path.join(folder, ".vscodeignore"), "");
}

/**
 * The program finds Z3 relative to itself, so the layout stays.
 * @param {string} archive
 * @param {string} folder
 */
function carry(archive, folder) {
  for (const part of ["bin", "lib/hence"].filter((own) => fs.existsSync(path.join(archive, own)))) {
    fs.cpSync(path.join(archive, part), path.join(folder, part), { recursive: true, dereference: true });
  }
  for (const name of fs.readdirSync(path.join(folder, "bin"))) fs.chmodSync(path.join(folder, "bin", name), 0o755);
}

// npm runs a script in its package's folder, and says where it was itself run.
const [output, archive] = process.argv.slice(2).map((own) => path.resolve(process.env.INIT_CWD ?? "", own));
if (!output) fail("usage: npm run package -- OUT_DIR [UNPACKED_ARCHIVE_FOLDER]");
const target = archive && platform(archive);
const packagePath = path.join(output, `hence-${manifest(HERE).version}${target ? `-${target}` : ""}.vsix`);
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "hence-vsix-"));
try {
  await assemble(folder);
  if (archive) carry(archive, folder);
  fs.mkdirSync(output, { recursive: true });
  await createVSIX({ cwd: folder, packagePath, target, dependencies: false, allowMissingRepository: true });
} finally {
  fs.rmSync(folder, { recursive: true });
}
