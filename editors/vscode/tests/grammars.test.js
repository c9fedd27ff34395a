// The grammars, run by the library that VS Code runs them with.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

import { EXTENSION, ROOT } from "./support.js";

const read = (...parts) => fs.readFileSync(path.join(...parts), "utf8");
const { grammars } = JSON.parse(read(EXTENSION, "package.json")).contributes;
await oniguruma.loadWASM(fs.readFileSync(path.join(EXTENSION, "node_modules/vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(read(EXTENSION, grammars.find((own) => own.scopeName === scope).path)),
});
const PROOF = await registry.loadGrammar("source.hence");
const LANG = await registry.loadGrammar("source.hence-lang");

/** Each line, with its tokens. */
function tokenize(grammar, text) {
  let state = textmate.INITIAL;
  return text.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const token = (own) => ({ text: line.slice(own.startIndex, own.endIndex), scope: own.scopes.at(-1) });
    return { line, tokens: tokens.map(token) };
  });
}

/** The pieces of a text that have this scope. */
function marked(grammar, text, scope) {
  const tokens = tokenize(grammar, text).flatMap((line) => line.tokens);
  return tokens.filter((token) => token.scope.startsWith(scope)).map((token) => token.text);
}

/** The strings in a constant array of the checker's source. */
function rustWords(file, name) {
  const array = read(ROOT, file).match(new RegExp(`const ${name}: [^=]*= \\[([^]*?)\\];`))[1];
  return array.match(/(?<=")\w+(?=")/g);
}

test("the keywords are the checker's", () => {
  const items = rustWords("src/syntax/proof/outline.rs", "KEYWORDS");
  assert.deepEqual(marked(PROOF, items.join("\n"), "keyword.control.item"), items);
  const definitions = rustWords("src/syntax/words.rs", "DEFINITION_KEYWORDS");
  assert.deepEqual(marked(LANG, definitions.join("\n"), "keyword.control.item"), definitions);
  const reasons = rustWords("src/check/argument/reasons.rs", "WORDS");
  assert.deepEqual(marked(PROOF, `  x by ${reasons.join(", ")}`, "keyword.other.reason"), reasons);
  const clauses = rustWords("src/syntax/program/annotations.rs", "CLAUSES");
  assert.deepEqual(marked(PROOF, `  ${clauses.join(" ")}`, "keyword.control"), clauses);
  assert.deepEqual(marked(PROOF, "proofs\n  proof nearby by' covariant android", "keyword"), []);
});

test("rules, holes and names are told from phrases", () => {
  const text = `proof q-1'
  1 + x2 ⇓ 3 by B-Add { 1 ⇓ 1 by (B-Num); 2 ⇓ 2 by ? }
  ───── [S-N.Right]   ----- by Two   ----   x ---> y
  c?x → 0 ?
  E → E' by induction on E → E'
    case S-Left : E = E1
    case E = E'   by IH, step-is-choice`;
  const rules = ["B-Add", "B-Num", "S-N.Right", "Two", "S-Left", "step-is-choice"];
  assert.deepEqual(marked(PROOF, text, "entity.name.function"), rules);
  assert.deepEqual(marked(PROOF, text, "entity.name.type"), ["q-1'"]);
  assert.deepEqual(marked(PROOF, text, "invalid.hole"), ["?", "?"]);
  assert.deepEqual(marked(PROOF, text, "constant"), ["1", "3", "1", "1", "2", "2", "0"]);
});

test("comments nest, are not in strings, and start with # only in Hoare logic", () => {
  const comments = (text) => marked(PROOF, text, "comment").join("");
  assert.equal(comments("a (* b (* c *)\nproof *) d (*) by R// e"), "(* b (* c *)proof *)// e");
  assert.equal(comments('use "a//b.proof"'), "");
  assert.equal(comments("# a\nlanguage hoare/safe\n# b\nextend\n  rules\n# c\nlanguage exp\n# d"), "# b# c");
});

test("an extension in a proof file is a definition, as far as the next item", () => {
  const text = "extend\n  syntax\n// a\n    E : Exp ::= E - E  (left 1)\nproof a\n  syntax";
  assert.deepEqual(marked(PROOF, text, "keyword.control.item"), ["extend", "syntax", "proof"]);
  assert.deepEqual(marked(PROOF, text, "storage"), ["left"]);
  assert.deepEqual(marked(PROOF, text, "entity.name.type"), ["Exp", "a"]);
});

for (const [grammar, folder, ending, naming] of [
  [PROOF, "proofs", ".proof", /( by|---) \w/],
  [LANG, "src/library", ".lang", /--- \w/],
]) {
  test(`each item and each rule's name in ${folder} is marked`, () => {
    const files = fs.readdirSync(path.join(ROOT, folder), { recursive: true }).filter((own) => own.endsWith(ending));
    assert(files.length > 30);
    for (const file of files) {
      for (const { line, tokens } of tokenize(grammar, read(ROOT, folder, file))) {
        const has = (scope) => tokens.some((token) => scope.test(token.scope));
        if (tokens[0].scope.startsWith("comment.block")) continue;
        if (/^[a-z]+( |$)/.test(line)) assert.match(tokens[0].scope, /^keyword.control.item/, `${file}: ${line}`);
        if (naming.test(line)) assert(has(/rule|reason|comment/), `${file}: ${line}`);
      }
    }
  });
}
