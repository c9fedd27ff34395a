// The ways to a draft: the menu, the tabs over the editor, and the dialogs that list drafts and start new ones.

import { elsewhere, isOwn, isUntouched, titleOf } from "./drafts.js";
import { isDefinition, tidyName } from "./names.js";
import { button, byId, element, hasChanged, prose } from "./panels.js";

/** @typedef {import("./drafts.js").Draft} Draft */
/** @typedef {import("./drafts.js").Drafts} Drafts */
/** @typedef {{name: string, summary: string, text: string}} Language */
/**
 * @typedef {object} Commands
 * @property {(id: string) => void} open
 * @property {(name: string, text: string) => void} create
 * @property {(file: {name: string, text: string}) => void} download
 * @property {() => void} update shows what has been done to the drafts
 */

/** The menu's groups, in order. @type {[string, (draft: Draft) => unknown][]} */
const GROUPS = [
  ["Assignments", ({ id, starter }) => starter && id.startsWith("assignment:")],
  ["File", ({ id, starter }) => starter && id.startsWith("file:")],
  ["Your drafts", isOwn],
  ["Examples", ({ id, starter }) => starter && id.startsWith("example:")],
  ["From other courses and files", elsewhere],
];

/** What a new definition starts from. */
const DEFINITION = `language mine "Sums of numerals"

syntax
  n : Num = integer
  e : Exp ::= n | e + e  (left 1)

judgement big  e ⇓ n   computes n

rules
  ----- Num
  n ⇓ n

  e1 ⇓ n1    e2 ⇓ n2
  ------------------ Add   where n = n1 + n2
  e1 + e2 ⇓ n
`;

/** @param {Draft[]} drafts */
const sorted = (drafts) => drafts.toSorted((a, b) => (a.starter && b.starter ? 0 : a.name.localeCompare(b.name)));

/** @param {string} id */
export const dialog = (id) => /** @type {HTMLDialogElement} */ (byId(id));

/** @param {Draft[]} all @param {Draft} current */
export function showMenu(all, current) {
  const menu = /** @type {HTMLSelectElement} */ (byId("pages"));
  if (hasChanged("pages", all.map((draft) => draft.id + titleOf(draft)).sort())) {
    const groups = GROUPS.map(([label, belongs]) => {
      const options = sorted(all.filter(belongs)).map((draft) => new Option(titleOf(draft), draft.id));
      return Object.assign(element("optgroup", "", ...options), { label });
    });
    menu.replaceChildren(...groups.filter((group) => group.childElementCount > 0));
  }
  if (menu.value !== current.id) menu.value = current.id;
}

/** @param {Draft[]} related @param {Draft} current @param {Commands} commands */
export function showTabs(related, current, { open, create }) {
  if (!hasChanged("tabs", [current.id, related.map(({ id, name }) => id + name).sort()])) return;
  const tabs = sorted(related).map((draft) => {
    const tab = button("tab", "", () => open(draft.id), titleOf(draft));
    tab.ariaCurrent = `${draft.id === current.id}`;
    return tab;
  });
  const isUsable = isDefinition(current.name) && isOwn(current);
  if (isUsable) tabs.push(button("more", "", () => create(...proofIn(current)), "+ A proof in this language"));
  byId("tabs").hidden = tabs.length < 2;
  byId("tabs").replaceChildren(...tabs);
}

/** @param {Draft} definition @returns {[string, string]} its name and text */
function proofIn({ name }) {
  return [name.replace(/\.lang$/, ".proof"), `language "${name}"\n\nproof q1\n  `];
}

/** @param {Language[]} languages @param {Draft[]} all @param {Commands} commands */
export function offerNew(languages, all, { create }) {
  const choice = (/** @type {string} */ title, /** @type {string} */ line, /** @type {[string, string]} */ file) => {
    const choose = () => (dialog("new-dialog").close(), create(...file));
    const made = button("choice", "", choose, element("b", "", title), element("span", "quiet", line));
    made.dataset.name = title;
    return made;
  };
  const own = all.filter((draft) => isOwn(draft) && isDefinition(draft.name));
  byId("choices").replaceChildren(
    element("h3", "", "A language"),
    choice("Your own", "A definition to edit, with its syntax and rules", ["mine.lang", DEFINITION]),
    element("h3", "", "A proof in"),
    ...own.map((draft) => choice(draft.name, "Your own language", proofIn(draft))),
    ...languages.map(({ name, summary, text }) => choice(name, summary, [tidyName(name), text])),
  );
  dialog("new-dialog").showModal();
}

/** Fills the dialog of drafts. @param {Drafts} drafts @param {number} unreadable records @param {Commands} commands */
export function listDrafts(drafts, unreadable, commands) {
  const kept = drafts.all.filter((draft) => !isUntouched(draft)).sort((a, b) => b.time - a.time);
  const rows = kept.map((draft) => keptRow(draft, drafts, commands));
  if (rows.length === 0) rows.push(element("li", "quiet", "What you write is listed here."));
  byId("kept").replaceChildren(...rows);
  byId("deleted").replaceChildren(...drafts.deleted.map((draft) => deletedRow(draft, drafts, commands)));
  byId("deleted-title").hidden = drafts.deleted.length === 0;
  byId("unreadable").hidden = unreadable === 0;
  byId("refusal").replaceChildren();
}

/** @param {Draft} draft @param {Drafts} drafts @param {Commands} commands */
function keptRow(draft, drafts, commands) {
  const open = () => (dialog("drafts-dialog").close(), commands.open(draft.id));
  const title = button("title", "Open it", open, titleOf(draft));
  const remove = () => (drafts.remove(draft), commands.update());
  return row(draft, title, commands, [
    isOwn(draft) && button("rename", "", () => askName(title, draft, drafts, commands), "Rename"),
    button("delete", "You can bring it back", remove, draft.starter ? "Start over" : "Delete"),
  ]);
}

/** @param {Draft} draft @param {Drafts} drafts @param {Commands} commands */
function deletedRow(draft, drafts, commands) {
  const restore = () => (dialog("drafts-dialog").close(), commands.open(drafts.restore(draft).id));
  const erase = () => {
    if (!confirm(`Erase this text of ${draft.name} for good? It cannot be brought back.`)) return;
    drafts.erase(draft);
    commands.update();
  };
  const title = Object.assign(element("span", "title", draft.name), { title: draft.text.slice(0, 600) });
  const buttons = [button("restore", "", restore, "Bring back"), button("erase", "", erase, "Erase")];
  return row(draft, title, commands, buttons);
}

/**
 * @param {Draft} draft @param {HTMLElement} title @param {Commands} commands
 * @param {(HTMLElement | false)[]} buttons
 */
function row(draft, title, { download }, buttons) {
  const lines = draft.text.trimEnd().split("\n").length;
  const when = new Date(draft.time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const facts = element("span", "quiet", `${lines} line${lines === 1 ? "" : "s"}`, draft.time > 0 && `, ${when}`);
  const save = button("save", "", () => download(draft), "Download");
  const made = element("li", "", element("div", "about", title, facts), ...buttons, save);
  made.dataset.name = draft.name;
  return made;
}

/**
 * Puts a field in place of a title.
 * @param {HTMLElement} title @param {Draft} draft @param {Drafts} drafts @param {Commands} commands
 */
function askName(title, draft, drafts, { update }) {
  const field = Object.assign(document.createElement("input"), { value: draft.name, ariaLabel: "The new name" });
  const form = element("form", "", field, element("button", "", "Save"));
  form.onsubmit = (event) => {
    event.preventDefault();
    try {
      drafts.rename(draft, tidyName(field.value, draft.name.match(/\.[^.]*$/)?.[0]));
      update();
    } catch (error) {
      byId("refusal").replaceChildren(...prose(/** @type {Error} */ (error).message));
    }
  };
  title.replaceWith(form);
  field.focus();
  field.setSelectionRange(0, draft.name.lastIndexOf("."));
}

/** Some browsers ask the user before they promise to keep a site's storage, so the page asks only when told to. */
export async function offerPersistence() {
  const offer = byId("persist");
  offer.hidden = !navigator.storage?.persist || (await navigator.storage.persisted().catch(() => true));
  offer.onclick = async () => {
    const isGranted = await navigator.storage.persist();
    offer.hidden = true;
    byId("refusal").textContent = isGranted ? "" : "The browser makes no promise: download what matters.";
  };
}
