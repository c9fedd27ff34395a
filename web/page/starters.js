// What a page comes with, and which draft it opens first.

import { assignments } from "./course.js";
import { tidyName } from "./names.js";
import { recall, remember, storage } from "./settings.js";
import { withPlainLines } from "./transfer.js";

/** @typedef {import("./drafts.js").Starter} Starter */

/** Sites on one origin share a store, so each course's answers are kept under its folder. */
const FOLDER = new URL(".", location.href).pathname;

/** The id of the draft that holds an assignment's answers. @param {string} key */
export const answersTo = (key) => `assignment:${FOLDER}${key}`;

/** @param {any} start what `start.json` holds @returns {Starter[]} */
export function startersOf(start) {
  /** @type {{key?: string, name: string, text: ?string}[][]} */
  const [files, examples] = [start.file ? [start.file] : [], start.examples];
  const starters = [
    ...assignments(start).map((own) => ({ ...own, id: answersTo(own.key) })),
    // What a served file names is read from the disk.
    ...files.map(({ key, name, text }) => ({ id: `file:${key}`, name, title: name, text, request: { files: {} } })),
    ...examples.map(({ key, name, text }) => {
      const file = tidyName(name.toLowerCase().replaceAll(" ", "-"));
      return { id: `example:${key ?? name}`, name: file, title: name, text };
    }),
  ];
  return starters.map((starter) => ({ ...starter, text: withPlainLines(starter.text ?? "") }));
}

/** What this tab had open last, or else any tab. @param {import("./drafts.js").Drafts} drafts */
export function lastOpen(drafts) {
  const [first] = drafts.all;
  const key = `page:${first.id}`;
  return drafts.find(recall(key, storage("sessionStorage"))) ?? drafts.find(recall(key)) ?? first;
}

/** @param {import("./drafts.js").Drafts} drafts @param {string} id */
export function rememberOpen(drafts, id) {
  for (const into of [storage("sessionStorage"), storage()]) remember(`page:${drafts.all[0].id}`, id, into);
}
