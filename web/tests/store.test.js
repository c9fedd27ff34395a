// The logic of drafts, without a browser.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import zlib from "node:zlib";

import { Desk } from "../page/desk.js";
import { Drafts, isOvertaken, isOwn, titleOf } from "../page/drafts.js";
import { firstName, reach, tidyName } from "../page/names.js";
import { Store } from "../page/store.js";
import { fromFragment, readFile, toFragment } from "../page/transfer.js";

const SHEET = { id: "assignment:/a/hw", name: "hw.proof", title: "Homework", text: "starter\n", request: { files: {} } };

/** A `Storage` with room for so many characters, which lists what is done to it. */
class Shelf {
  room = Infinity;
  writes = [];

  constructor(items = {}) {
    this.items = new Map(Object.entries(items));
  }
  get length() {
    return this.items.size;
  }
  key(at) {
    return [...this.items.keys()][at];
  }
  getItem(key) {
    return this.items.get(key) ?? null;
  }
  setItem(key, value) {
    if ([...this.items.values(), value].join("").length > this.room) throw new Error("full");
    this.writes.push([key, value]);
    this.items.set(key, value);
  }
  removeItem(key) {
    this.writes.push([key, null]);
    this.items.delete(key);
  }
}

function tab(shelf, starters = [SHEET], now = Date.now) {
  const drafts = new Drafts(new Store(shelf, now), starters);
  return new Desk(drafts, drafts.all[0]);
}

const textsOf = (drafts) => drafts.map(({ text }) => text);

test("a tab follows another without writing, and two that diverge keep both texts", () => {
  const shelf = new Shelf();
  const [a, b] = [tab(shelf), tab(shelf)];
  a.edit("one");
  const writes = shelf.writes.length;
  b.follow();
  b.edit("one");
  assert.deepEqual([b.draft.text, shelf.writes.length], ["one", writes]);

  a.edit("one, by a");
  b.edit("one, by b");
  a.follow();
  assert.deepEqual(textsOf(a.drafts.all).sort(), ["one, by a", "one, by b"]);
  const rival = a.drafts.all[1];
  assert.deepEqual([rival.name, rival.rivalOf], ["hw-2.proof", SHEET.id]);
  a.drafts.remove(a.draft);
  assert.deepEqual(textsOf(tab(shelf).drafts.all), [SHEET.text, rival.text]);
});

test("the last edit wins though the clock was put back", () => {
  const shelf = new Shelf();
  const [a, b] = [tab(shelf, [SHEET], () => 9000), tab(shelf, [SHEET], () => 5000)];
  a.edit("a");
  b.edit("b");
  b.follow();
  b.edit("a, and more");
  assert.deepEqual(textsOf(tab(shelf).drafts.all), ["a, and more", "b"]);
});

test("a large cut, and an undo of another tab's work, set the text aside; a small edit does not", () => {
  const shelf = new Shelf();
  const [a, b, long] = [tab(shelf), tab(shelf), "step\n".repeat(50)];
  for (const text of [long, `${long}x`, long]) a.edit(text);
  assert.deepEqual(a.drafts.deleted, []);
  a.edit("x");
  assert.deepEqual(textsOf(a.drafts.deleted), [long]);
  b.follow();
  a.edit("x, by a");
  b.follow();
  b.edit("x");
  assert.deepEqual(textsOf(b.drafts.deleted), ["x, by a", long]);
});

test("a paste over the text sets it aside; a change at each end does not", () => {
  const [desk, long] = [tab(new Shelf()), "step\n".repeat(50)];
  for (const text of [`a\n${long}b`, `c\n${long}d`]) desk.edit(text);
  assert.deepEqual(desk.drafts.deleted, []);
  desk.edit("other\n".repeat(60));
  assert.deepEqual(textsOf(desk.drafts.deleted), [`c\n${long}d`]);
});

test("what is deleted comes back to its place, or beside what has taken it", () => {
  const desk = tab(new Shelf());
  const { drafts } = desk;
  desk.edit("first");
  drafts.remove(desk.draft);
  assert.equal(drafts.restore(drafts.deleted[0]).id, SHEET.id);
  drafts.replace(drafts.find(SHEET.id), "second");
  drafts.restore(drafts.deleted[0]);
  assert.deepEqual(drafts.all.map(({ name, text }) => [name, text]), [["hw.proof", "second"], ["hw-2.proof", "first"]]);
  assert.throws(() => drafts.rename(drafts.all[1], "hw.proof"), /already a draft called `hw.proof`/);
  drafts.remove(drafts.rename(drafts.all[1], "old.proof"));
  drafts.erase(drafts.deleted[0]);
  assert.deepEqual([textsOf(drafts.all), drafts.deleted], [["second"], []]);
});

test("a full store keeps its old text whole, and takes the new one when there is room", () => {
  const shelf = new Shelf();
  const desk = tab(shelf);
  const { drafts } = desk;
  drafts.remove(drafts.create("junk.proof", "j".repeat(2000)));
  desk.edit("w".repeat(500));
  shelf.room = [...shelf.items.values()].join("").length + 300;
  // This would fit, but the text that it cuts would not.
  desk.edit("short");
  assert.deepEqual(textsOf(drafts.unsaved), ["short", "w".repeat(500)]);
  assert.equal(tab(shelf).draft.text, "w".repeat(500));
  drafts.erase(drafts.deleted.at(-1));
  assert.deepEqual([drafts.unsaved, tab(shelf).draft.text], [[], "short"]);
});

test("with no store, or one that is cleared, the text stays in memory", () => {
  const shelf = new Shelf();
  for (const desk of [tab(null), tab(shelf)]) {
    desk.edit("work");
    shelf.items.clear();
    desk.follow();
    assert.deepEqual([desk.draft.text, textsOf(desk.drafts.unsaved), shelf.length], ["work", ["work"], 0]);
  }
});

test("records that are damaged or of a later format are left alone", () => {
  const record = (fields) => JSON.stringify({ draft: SHEET.id, name: "a", text: "t", time: 1, parents: [], ...fields });
  const strange = {
    "hence:draft:3:a": record({}),
    "hence:draft:2:b": '{"draft": "cut sho',
    "hence:draft:2:c": "null",
    "hence:draft:2:d": record({ text: 7 }),
    "hence:draft:2:e": record({ parents: "ab" }),
    "hence:draft:2:f": record({ time: "soon" }),
  };
  const shelf = new Shelf(strange);
  assert.deepEqual(new Store(shelf).unreadable, Object.keys(strange));
  assert.equal(tab(new Shelf({ "hence:draft:2:g": record({}) })).draft.text, "t");
  const desk = tab(shelf);
  desk.edit("work");
  desk.drafts.remove(desk.draft);
  desk.drafts.erase(desk.drafts.deleted[0]);
  assert.deepEqual(Object.fromEntries(shelf.items), strange);
});

test("a draft outlives its starter, and belongs to its own course", () => {
  const shelf = new Shelf();
  const changed = { ...SHEET, text: "another starter\n" };
  const desk = tab(shelf);
  desk.edit("work");
  assert(!isOvertaken(tab(shelf).draft) && isOvertaken(tab(shelf, [changed]).draft));
  const [other, orphan] = tab(shelf, [{ ...SHEET, id: "assignment:/b/hw" }]).drafts.all;
  assert.deepEqual([other.text, orphan.text, titleOf(orphan), isOwn(orphan)], [SHEET.text, "work", "hw.proof (/a/hw)", false]);
  desk.edit(SHEET.text);
  assert.equal(tab(shelf, [changed]).draft.text, changed.text);
});

test("the first format opens, is never changed, and what an old page writes later is kept too", () => {
  const stored = JSON.parse(fs.readFileSync(new URL("../../tests/released/v1/drafts.json", import.meta.url), "utf8"));
  const shelf = new Shelf(stored);
  const desk = tab(shelf);
  const names = desk.drafts.all.map(({ name }) => name).sort();
  assert.deepEqual(names, ["Small-steps.proof", "copl-Nat.proof", "exp.proof", "hw.proof"]);
  desk.open(desk.drafts.find("new:exp"));
  assert.equal(desk.draft.text, stored["hence:text:new:exp"]);
  desk.edit("once");
  desk.edit("twice");
  const ofExp = () => textsOf(tab(shelf).drafts.all.filter(({ name }) => name.startsWith("exp")));
  assert.deepEqual(ofExp(), ["twice"]);
  assert(shelf.writes.every(([key]) => !(key in stored)));
  shelf.setItem("hence:text:new:exp", "from an old page");
  assert.deepEqual(ofExp(), ["twice", "from an old page"]);
});

test("a question brings the files that its text can reach, and no others", () => {
  const desk = tab(new Shelf());
  const texts = {
    "a.lang": 'language a "unused.lang"\nextends exp,\n  "lib/b.lang"\n',
    "b.lang": 'language b\nextends "../c.lang"\n',
    "c.lang": 'language c\nextends "x/a.lang"\n',
    "unused.lang": "language unused\n",
    "main.proof": 'language "a.lang"\n// use "unused.lang"\n',
  };
  const made = Object.entries(texts).map(([name, text]) => desk.drafts.create(name, text));
  desk.edit(texts["main.proof"]);
  assert.deepEqual(desk.request, { name: "hw.proof", files: {} });
  desk.open(made.at(-1));
  assert.deepEqual(Object.keys(desk.request.files), ["a.lang", "lib/b.lang", "c.lang"]);
  assert.deepEqual(desk.related.map(({ name }) => name).sort(), ["a.lang", "b.lang", "c.lang", "main.proof"]);
  assert.equal(reach({ name: "a", text: 'use "a"' }, [{ name: "a", text: 'use "a"' }]).size, 0);
});

test("files that come in never replace a draft, and still name each other", () => {
  const { drafts } = tab(new Shelf());
  const set = (base) => [
    { name: "p.proof", text: 'language "a.lang"\n' },
    { name: "a.lang", text: 'extends "b.lang"\n' },
    { name: "b.lang", text: base },
  ];
  const first = drafts.adopt(set("one"));
  assert.deepEqual(drafts.adopt(set("one")), first);
  assert.deepEqual(drafts.adopt(set("two")).map(({ name, text }) => [name, text]), [
    ["p-2.proof", 'language "a-2.lang"\n'],
    ["a-2.lang", 'extends "b-2.lang"\n'],
    ["b-2.lang", "two"],
  ]);
  assert.deepEqual(first.map(({ id }) => drafts.find(id)), first);
});

test("names are made fit for files", () => {
  const tidied = ["a b", '../x"y.lang', " ", "copl/Nat", "a\nb.proof"].map((name) => tidyName(name));
  assert.deepEqual(tidied, ["a b.proof", "-x-y.lang", "untitled.proof", "copl-Nat.proof", "a-b.proof"]);
  assert.deepEqual(["hw (1).proof", "hw-2.proof", "hw2.proof"].map(firstName), ["hw.proof", "hw.proof", "hw2.proof"]);
});

test("a file is read in each encoding, and one that is no text or too large is refused", async () => {
  const read = async (bytes) => (await readFile(new File([bytes], "a.proof"))).text;
  const [text, marked] = ["1 ⇓ 𝟙\r\n", "\ufeff1 ⇓ 𝟙\r\n"];
  const wide = Buffer.from(marked, "utf16le");
  for (const bytes of [text, marked, wide, Buffer.from(wide).swap16()]) assert.equal(await read(bytes), "1 ⇓ 𝟙\n");
  for (const bytes of [Buffer.from("café", "latin1"), "PK\0\0", wide.subarray(0, 5)]) {
    await assert.rejects(read(bytes), /`a.proof` was not opened: it is not plain text/);
  }
  assert.equal((await read("a".repeat(1 << 20))).length, 1 << 20);
  await assert.rejects(read("a".repeat((1 << 20) + 1)), /at most 1 MiB/);
});

test("a link gives back its files, and one that is damaged or too large is refused", async () => {
  const files = [{ name: "a.proof", text: "1 ⇓ 𝟙\n".repeat(500) }, { name: "b.lang", text: "" }];
  const fragment = await toFragment(files);
  assert.match(fragment, /^#text=1\.[\w-]{20,200}$/);
  assert.deepEqual(await fromFragment(fragment), files);
  const holding = (value) => `#text=1.${zlib.deflateSync(JSON.stringify(value)).toString("base64url")}`;
  const flipped = fragment.slice(0, 30) + (fragment[30] === "A" ? "B" : "A") + fragment.slice(31);
  for (const bad of [fragment.slice(0, -8), flipped, "#text=1.%", "#text=", ...[[], 7, null, [["a", 1]]].map(holding)]) {
    await assert.rejects(fromFragment(bad), /damaged/, bad);
  }
  await assert.rejects(fromFragment("#text=2.abc"), /later version/);
  const huge = "a".repeat(1 << 21);
  for (const bad of [holding([["a", huge]]), holding(Array(51).fill(["a", ""])), `#text=1.${"A".repeat(64_000)}`]) {
    await assert.rejects(fromFragment(bad), /more than the page takes/);
  }
  await assert.rejects(toFragment([{ name: "a", text: huge }]), /too much for a link/);
});

/** A seeded source of whole numbers below a bound. */
function random(seed) {
  return (bound) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound);
}

// Each tab has its own copy of the storage, which hears of the other's writes late, as in a browser. Each edit adds a
// word that no other does, and none takes one away, so every word must be in some text for ever.
test("two tabs that hear of each other late lose nothing, whatever they do", () => {
  for (let seed = 1; seed <= 150; seed++) {
    const below = random(seed);
    const pick = (all) => all[below(all.length)];
    const shelves = [new Shelf({ "hence:text:new:exp": "old;" }), new Shelf({ "hence:text:new:exp": "old;" })];
    const open = (shelf) => tab(shelf, [SHEET], () => below(50));
    const [tabs, words] = [shelves.map(open), ["old;"]];
    const hear = (at, count) => {
      for (const [key, value] of shelves[1 - at].writes.splice(0, count)) {
        if (value === null) shelves[at].items.delete(key);
        else shelves[at].items.set(key, value);
      }
    };
    const word = () => (words.push(`<${words.length}>`), words.at(-1));
    const assertKept = (desks) => {
      const kept = textsOf(desks.flatMap(({ drafts }) => [...drafts.all, ...drafts.deleted])).join();
      assert.deepEqual(words.filter((own) => !kept.includes(own)), [], `seed ${seed}`);
    };
    for (let step = 0; step < 80; step++) {
      const at = below(2);
      const [desk, shelf] = [tabs[at], shelves[at]];
      const { drafts } = desk;
      const type = () => desk.edit(desk.draft.text + word());
      const idle = () => {
        const writes = shelf.writes.length;
        hear(at, below(6));
        if (below(3) > 0) desk.follow();
        assert.equal(shelf.writes.length, writes, `seed ${seed}: an idle tab wrote`);
      };
      pick([
        ...[type, type, type, type, idle, idle, idle],
        () => desk.open(pick(drafts.all)),
        () => desk.open(drafts.adopt([{ name: "a.proof", text: word() }])[0]),
        () => (drafts.remove(pick(drafts.all)), desk.follow()),
        () => drafts.deleted.length > 0 && desk.open(drafts.restore(pick(drafts.deleted))),
        () => desk.open(drafts.replace(drafts.find(SHEET.id), word())),
        () => desk.open(drafts.rename(desk.draft, `${step}.proof`)),
        () => (shelf.room = pick([0, Infinity, [...shelf.items.values()].join("").length + 180])),
        () => drafts.unsaved.length === 0 && (tabs[at] = open(shelf)),
      ])();
      assertKept(tabs.concat(shelves.map(open)));
    }
    for (const at of [0, 1]) {
      shelves[at].room = Infinity;
      tabs[at].drafts.create("last.proof", word());
    }
    for (const at of [0, 1]) hear(at, Infinity);
    for (const shelf of shelves) assertKept([open(shelf)]);
  }
});
