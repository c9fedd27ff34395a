// What is in a .vsix. These need `unzip`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { ROOT, folder, vsix } from "./support.js";

const VERSION = fs.readFileSync(path.join(ROOT, "Cargo.toml"), "utf8").match(/^version = "(.*)"/m)[1];

function unpack(file) {
  const unpacked = folder();
  execFileSync("unzip", ["-q", file, "-d", unpacked]);
  return unpacked;
}

function archive(target, files) {
  const name = `hence-${VERSION}-${target}`;
  return path.join(folder(Object.fromEntries(files.map((file) => [`${name}/${file}`, ""]))), name);
}

test("the plain package has the checker's version, the licences and no program", () => {
  const file = vsix();
  assert.equal(path.basename(file), `hence-${VERSION}.vsix`);
  const extension = path.join(unpack(file), "extension");
  const licences = fs.readFileSync(path.join(extension, "THIRD-PARTY.txt"), "utf8");
  for (const name of ["vscode-languageclient", "vscode-jsonrpc", "semver"]) assert(licences.includes(`== ${name} `));
  assert(!fs.existsSync(path.join(extension, "bin")));
});

for (const [target, platform, files] of [
  ["aarch64-apple-darwin", "darwin-arm64", ["bin/hence", "lib/hence/libz3.dylib"]],
  ["x86_64-pc-windows-msvc", "win32-x64", ["bin/hence.exe", "bin/libz3.dll"]],
]) {
  test(`the package for ${platform} carries the archive's program and Z3`, () => {
    const file = vsix(archive(target, [...files, "proofs/a.proof"]));
    assert.equal(path.basename(file), `hence-${VERSION}-${platform}.vsix`);
    const inside = path.join.bind(null, unpack(file));
    assert(fs.readFileSync(inside("extension.vsixmanifest"), "utf8").includes(`TargetPlatform="${platform}"`));
    assert.equal(fs.statSync(inside("extension", files[0])).mode & 0o111, 0o111);
    assert(fs.existsSync(inside("extension", files[1])) && !fs.existsSync(inside("extension/proofs")));
  });
}

test("a folder that is no archive is refused", () => {
  assert.throws(() => vsix(archive("riscv64gc-unknown-linux-gnu", ["bin/hence"])), /not named after a platform/);
  assert.throws(() => vsix(archive("x86_64-pc-windows-gnu", ["bin/hence"])), /there is no .*hence.exe/);
});
