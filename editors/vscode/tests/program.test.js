// Finding the program, and running it for the preview.

import assert from "node:assert/strict";
import path from "node:path";
import test from "node:test";

import { findProgram } from "../src/program.js";
import { render } from "../src/render.js";
import { HENCE, folder } from "./support.js";

const PROGRAM = "#!/bin/sh\n";

test("the setting comes first, then the extension's own program, then the PATH", () => {
  const [own, system] = [folder({ "bin/hence": PROGRAM }), folder({ hence: PROGRAM, other: PROGRAM })];
  const searchPath = [folder({ hence: "no program" }), folder({ "hence/a": "" }), system].join(path.delimiter);
  assert.equal(findProgram(path.join(system, "other"), own, ""), path.join(system, "other"));
  assert.equal(findProgram("hence", own, searchPath), path.join(system, "hence"));
  assert.equal(findProgram("", own, searchPath), path.join(own, "bin/hence"));
  assert.equal(findProgram("", folder(), searchPath), path.join(system, "hence"));
  assert.throws(() => findProgram("", folder(), ""), /not found. Install the .vsix/);
  assert.throws(() => findProgram("missing", own, searchPath), /hence.path is "missing"/);
});

test("no program is taken from the current folder", (context) => {
  const before = process.cwd();
  context.after(() => process.chdir(before));
  process.chdir(folder({ hence: PROGRAM }));
  assert.throws(() => findProgram("", folder(), `.${path.delimiter}`), /not found/);
  assert.throws(() => findProgram("./hence", folder(), ""), /neither the full path/);
});

test("a text is drawn with the files beside it, or the program says why not", async () => {
  const text = 'language "own.lang"\nproof a\n  1 ⇓ 1 by B-Num\n';
  const beside = folder({ "own.lang": "language own\nextends exp\n" });
  assert.match(await render(HENCE, text, beside), /data-line="3"/);
  await assert.rejects(render(HENCE, text, folder()), /unknown-language/);
  await assert.rejects(render(HENCE, text, beside, AbortSignal.abort()), /aborted/);
});
