// When the page asks the checker, and which answers it shows.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as settle } from "node:timers/promises";

import { Checking } from "../page/checking.js";

/** A page whose checker answers when the test says so. */
function page() {
  const [asked, shown] = [[], []];
  let text = "";
  const ask = (request, signal) =>
    new Promise((resolve, reject) => {
      const answer = (settled) => (resolve({ text: request.text, settled }), settle());
      asked.push({ ...request, signal, answer, fail: (why) => (reject(new Error(why)), settle()) });
    });
  const listener = { found: (findings) => shown.push(findings.text), failed: (why) => shown.push(why), waiting() {} };
  const checking = new Checking({ ask }, () => ({ text }), listener);
  return { asked, shown, checking, type: (typed) => ((text = typed), checking.restart()) };
}

test("the first keystroke is sent at once, and of those that follow meanwhile only the last", async (context) => {
  context.mock.method(performance, "now", () => 0);
  const { asked, shown, type } = page();
  ["a", "ab", "abc"].forEach(type);
  assert.equal(asked.length, 1);
  await asked[0].answer(true);
  await asked[1].answer(true);
  assert.deepEqual([asked.map(({ text }) => text), shown], [["a", "abc"], ["abc"]]);
});

test("a quick check that is stuck is called off, and only a failure on the present text is shown", async (context) => {
  const clock = context.mock.method(performance, "now", () => 0);
  const { asked, shown, type } = page();
  type("a");
  type("ab");
  assert(!asked[0].signal.aborted);
  clock.mock.mockImplementation(() => 5000);
  type("abc");
  assert(asked[0].signal.aborted);
  await asked[0].fail("called off");
  await asked[1].fail("too deep");
  type("b");
  await asked[2].answer(true);
  assert.deepEqual(shown, ["too deep", "b"]);
});

test("a thorough check follows a pause, and its answer is not shown once it is stopped", async (context) => {
  context.mock.timers.enable({ apis: ["setTimeout"] });
  const { asked, shown, checking, type } = page();
  type("a");
  await asked[0].answer(false);
  assert.equal(asked.length, 1);
  context.mock.timers.tick(200);
  await settle();
  checking.stop();
  assert(asked[1].thorough && asked[1].signal.aborted);
  await asked[1].answer(true);
  assert.deepEqual(shown, ["a"]);
});
