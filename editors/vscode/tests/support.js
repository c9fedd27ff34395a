// What the extension's tests share. HENCE is the command.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";

export const EXTENSION = path.resolve(import.meta.dirname, "..");
export const ROOT = path.resolve(EXTENSION, "../..");
export const HENCE = path.resolve(process.env.HENCE ?? path.join(ROOT, "target/debug/hence"));

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hence-"));
after(() => fs.rmSync(scratch, { recursive: true, maxRetries: 5 }));

/** A new folder with these files. Those that start with `#!` are programs. */
export function folder(files = {}) {
  const folder = fs.mkdtempSync(scratch + path.sep);
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
  return folder;
}

/** The path of a new .vsix, which carries the program of an unpacked archive if one is given. */
export function vsix(archive) {
  const output = folder();
  if (archive) execFileSync(path.join(ROOT, "scripts/package-vscode"), [archive, output], { stdio: "pipe" });
  else execFileSync("npm", ["run", "package", "--", output], { cwd: EXTENSION, stdio: "pipe" });
  return path.join(output, fs.readdirSync(output)[0]);
}
