// What the user should know about the state of their drafts, and the buttons that go with it.

import { showBanner } from "./banners.js";
import { isOvertaken, isUntouched, titleOf } from "./drafts.js";
import { firstName } from "./names.js";
import { byId } from "./panels.js";

/** @typedef {import("./desk.js").Desk} Desk */
/** @typedef {import("./menus.js").Commands} Commands */
/** @typedef {import("./banners.js").Offer} Offer */

/** @param {Desk} desk @param {Commands} commands */
export function showAdvice(desk, commands) {
  showUnsaved(desk, commands);
  showStartOver(desk, commands);
  showBanner("advice", ...adviceOn(desk, commands));
}

/** @param {BeforeUnloadEvent} event */
const askBeforeLeaving = (event) => event.preventDefault();

/** @param {Desk} desk @param {Commands} commands */
function showUnsaved({ drafts }, { download }) {
  const names = [...new Set(drafts.unsaved.map(({ name }) => `\`${name}\``))].join(", ");
  const why = "This browser's storage is full, switched off or cleared, so download before you close this tab.";
  showBanner("unsaved", names && `Not saved: ${names}. ${why}`, [
    ["Download", () => drafts.unsaved.forEach(download)],
    ["Make room", () => byId("drafts").click()],
  ]);
  if (names) addEventListener("beforeunload", askBeforeLeaving);
  else removeEventListener("beforeunload", askBeforeLeaving);
}

/** @param {Desk} desk @param {Commands} commands */
function showStartOver({ draft, drafts }, { update }) {
  const earlier = isUntouched(draft) ? drafts.deleted.find(({ from }) => from === draft.id) : undefined;
  byId("reset").hidden = !draft.starter || isUntouched(draft);
  byId("reset").onclick = () => (drafts.remove(draft), update());
  byId("unreset").hidden = !earlier;
  byId("unreset").onclick = () => (earlier && drafts.restore(earlier), update());
}

/** @param {Desk} desk @param {Commands} commands @returns {[?string, Offer[]?]} */
function adviceOn(desk, { open }) {
  const { draft, drafts } = desk;
  const all = drafts.all;
  const rival = all.find(({ rivalOf }) => rivalOf === draft.id);
  if (rival) {
    const text = `Two tabs changed this draft at once. The other text is kept as \`${rival.name}\`.`;
    return [text, [["Open it", () => open(drafts.part(desk.draft.id)[0].id)]]];
  }
  if (isOvertaken(draft)) {
    const kind = draft.id.slice(0, draft.id.indexOf(":"));
    return [`The ${kind} has changed since you began. “Start over” loads it, and keeps your text under Drafts.`];
  }
  const isItsAssignment = (/** @type {typeof draft} */ { id, starter, name }) =>
    starter && id.startsWith("assignment:") && [draft.name, firstName(draft.name)].includes(name);
  const answers = draft.starter ? undefined : all.find(isItsAssignment);
  if (!answers) return [null];
  const use = () => open(drafts.replace(drafts.find(answers.id) ?? answers, desk.draft.text).id);
  return [`This is a separate draft, not your answers to “${titleOf(answers)}”.`, [["Use it as my answers", use]]];
}
