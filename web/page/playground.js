// Joins the drafts, the editor, the checker and the panels.

import { showAdvice } from "./advice.js";
import { say } from "./banners.js";
import { connect } from "./checker.js";
import { Checking } from "./checking.js";
import { assignments, createCourse } from "./course.js";
import { Desk } from "./desk.js";
import { Drafts, titleOf } from "./drafts.js";
import * as drawings from "./drawings.js";
import { createEditor } from "./editor.js";
import { connectExchange, download } from "./exchange.js";
import * as menus from "./menus.js";
import { isDefinition } from "./names.js";
import { keepOffline } from "./offline.js";
import * as panels from "./panels.js";
import { storage } from "./settings.js";
import { answersTo, lastOpen, rememberOpen, startersOf } from "./starters.js";
import { Store } from "./store.js";
import { connectView } from "./view.js";

const { byId, findAll } = panels;
/** How long the cursor must rest before the checker is asked about its place, in milliseconds. */
const REST = 60;

connectView();
const start = await fetch("start.json").then((response) => response.json()).catch((error) => {
  say("the page could not be loaded whole: reload it when its server can be reached. Your drafts are not affected");
  throw error;
});

const store = new Store(storage());
const drafts = new Drafts(store, startersOf(start));
const desk = new Desk(drafts, lastOpen(drafts));
const checker = connect(start, (activity) => (byId("activity").textContent = activity));
const checking = new Checking(checker, () => ({ text: desk.draft.text, ...desk.request }), {
  found,
  failed: (why) => giveUp("unchecked", why),
  waiting: (isRunning) => (byId("stop").hidden = !isRunning),
});

/** The draft as the editor has it, and the files that it was last checked with. */
let shown = { id: "", name: "", files: "" };
/** Whether another tab has changed the draft while this one was out of sight. */
let isCheckDue = false;
let resting = 0;

const editor = await createEditor(start, byId("editor"), { changed, moved, ask: (question) => checking.ask(question) });
const course = start.course && connectCourse();

/** @type {panels.Controls} */
const controls = {
  select: (place) => editor.select(place),
  insert: (text) => editor.insert(text),
  apply: (action) => editor.apply(action),
};
/** @type {menus.Commands} */
const commands = { open, create: (name, text) => open(drafts.create(name, text).id), download, update };

/** @param {string} id */
function open(id) {
  desk.open(drafts.find(id) ?? desk.draft);
  rememberOpen(drafts, desk.draft.id);
  say(null);
  if (showDraft()) check();
  showDrafts();
}

/** Shows what this tab or another has done to the drafts, other than through the editor. */
function update() {
  const earlier = desk.draft;
  desk.follow();
  const isDeleted = desk.draft.id !== earlier.id && !earlier.rivalOf;
  if (isDeleted) say(`\`${earlier.name}\` was deleted: Drafts can bring it back`);
  if (showDraft()) {
    outdate();
    if (document.hidden) isCheckDue = true;
    else check();
  }
  showDrafts();
}

function changed() {
  desk.edit(editor.text);
  check();
  showDrafts();
}

/** Puts the open draft in the editor. @returns {boolean} whether there is something new to check */
function showDraft() {
  const { id, name, text } = desk.draft;
  const [earlier, earlierText] = [shown, editor.text];
  shown = { id, name, files: JSON.stringify(desk.request.files) };
  if (id === earlier.id && name === earlier.name) {
    editor.adopt(text);
    return text !== earlierText || shown.files !== earlier.files;
  }
  drawings.clear();
  panels.showActions([], controls);
  editor.open(id, text, name);
  document.title = `${titleOf(desk.draft)} · hence`;
  byId("tools").hidden = isDefinition(name);
  return true;
}

function showDrafts() {
  menus.showMenu(drafts.all, desk.draft);
  menus.showTabs(desk.related, desk.draft, commands);
  showAdvice(desk, commands);
  if (menus.dialog("drafts-dialog").open) menus.listDrafts(drafts, store.unreadable.length, commands);
}

function outdate() {
  checking.stop();
  panels.outdate();
  drawings.doubt();
}

function check() {
  isCheckDue = false;
  outdate();
  checking.restart();
  const { id } = desk.draft;
  course?.show(assignments(start).find(({ key }) => answersTo(key) === id)?.key ?? id);
  moved();
}

/** @param {panels.Findings} findings */
function found(findings) {
  panels.showFindings(findings, controls);
  drawings.show(findings);
  drawings.follow(editor.line);
  editor.showDiagnostics(findings.diagnostics);
}

/** @param {string} verdict @param {string} why */
function giveUp(verdict, why) {
  if (!byId("verdict").matches(".current")) editor.showDiagnostics([]);
  panels.showUnfinished(verdict, why);
  drawings.doubt();
}

function moved() {
  clearTimeout(resting);
  resting = setTimeout(showCursor, REST);
}

async function showCursor() {
  const at = editor.cursor;
  drawings.follow(editor.line);
  /** @type {?{language: ?panels.Language, actions: panels.Action[], rules: string[]}} */
  const answer = await checking.ask({ question: "cursor", at }, () => panels.showActions([], controls));
  if (!answer || at !== editor.cursor) return;
  panels.showLanguage(answer.language, controls);
  panels.showActions(answer.actions, controls);
  panels.pointAtRules(answer.rules.length > 0 ? answer.rules : answer.actions.map(({ rule }) => rule ?? ""));
}

/** @param {DOMStringMap} options */
async function format({ style, symbols }) {
  const answer = await checking.ask({ question: "format", style, symbols }, say);
  if (answer?.refusal) say(`the text is left as it is, because ${answer.refusal}`);
  else if (answer && answer.text !== editor.text) editor.rewrite(answer.text);
}

/** @param {number} line @param {number} column */
function goTo(line, column = 1) {
  const at = editor.offset(line, column);
  editor.select([at, at]);
}

function connectCourse() {
  byId("course").hidden = false;
  return createCourse(byId("course"), start, {
    ask: (request, signal) => checker.ask(request, signal),
    open: (key) => open(answersTo(key)),
    text: () => editor.text,
    replace: (text) => (drafts.setAside(desk.draft), editor.rewrite(text)),
    goTo,
    download: () => download(desk.draft),
  });
}

function connectButtons() {
  const menu = /** @type {HTMLSelectElement} */ (byId("pages"));
  menu.onchange = () => open(menu.value);
  byId("new").onclick = () => menus.offerNew(start.languages, drafts.all, commands);
  byId("drafts").onclick = () => {
    menus.listDrafts(drafts, store.unreadable.length, commands);
    menus.dialog("drafts-dialog").showModal();
    menus.offerPersistence();
  };
  byId("hole").onclick = () => editor.nextHole() || say("this text has no hole: a step that ends in `by ?` is one");
  for (const button of findAll(byId("tools"), ".group button")) button.onclick = () => format(button.dataset);
  byId("stop").onclick = () => {
    checking.stop();
    giveUp("stopped", "The check was stopped before every step was decided.");
  };
  byId("again").onclick = check;
  if (start.book) Object.assign(byId("book"), { href: start.book, hidden: false });
}

function catchUp() {
  update();
  if (isCheckDue) check();
}

connectButtons();
drawings.onPick(goTo);
addEventListener("storage", update);
// A tab that was frozen, or brought back by the Back button, may have missed some of those events.
document.addEventListener("visibilitychange", () => document.hidden || catchUp());
catchUp();
await connectExchange(desk, open);
document.body.classList.add("ready");
keepOffline(start);
