// The buttons, keys and drops by which texts enter and leave the page.

import { say } from "./banners.js";
import { dialog } from "./menus.js";
import { lastPart, namedIn } from "./names.js";
import { byId, element } from "./panels.js";
import { fromFragment, holdsFiles, readFile, toFragment } from "./transfer.js";

/** @typedef {import("./names.js").TextFile} TextFile */
/** @typedef {import("./desk.js").Desk} Desk */

/** @param {unknown} error */
const messageOf = (error) => /** @type {Error} */ (error).message;

/** @param {TextFile} file */
export function download({ name, text }) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  // Some browsers read it only after the user has chosen a folder.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}

/** Opens the link in the address, if there is one. @param {Desk} desk @param {(id: string) => void} open */
export async function connectExchange(desk, open) {
  const picker = /** @type {HTMLInputElement} */ (byId("picker"));
  byId("open").onclick = () => picker.click();
  picker.onchange = () => {
    openFiles([...(picker.files ?? [])], desk, open);
    picker.value = "";
  };
  connectDrops((files) => openFiles(files, desk, open));
  byId("share").onclick = () => share(desk).catch((error) => say(messageOf(error)));
  byId("download").onclick = () => download(desk.draft);
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    download(desk.draft);
  });
  addEventListener("hashchange", () => openLink(desk, open));
  await openLink(desk, open);
}

/** Takes files before the editor can, which would paste them. @param {(files: File[]) => void} dropped */
function connectDrops(dropped) {
  const take = (/** @type {DragEvent} */ event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") dropped([...event.dataTransfer.files]);
  };
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) addEventListener(type, take, true);
}

/** @param {File[]} files @param {Desk} desk @param {(id: string) => void} open */
async function openFiles(files, { drafts }, open) {
  const results = await Promise.allSettled(files.map(readFile));
  const read = results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
  const remarks = results.flatMap((result) => (result.status === "rejected" ? messageOf(result.reason) : []));
  const made = drafts.adopt(read);
  if (made.length > 0) open((made.find(({ name }) => name.endsWith(".proof")) ?? made[0]).id);
  say([...remarks, ...renamings(read, made)].join("; "));
}

/** @param {TextFile[]} files @param {TextFile[]} made @returns {string[]} */
function renamings(files, made) {
  const remark = (/** @type {TextFile} */ { name }, /** @type {number} */ at) =>
    name === made[at].name ? [] : `there is already a \`${name}\`, so this one is \`${made[at].name}\``;
  return files.flatMap(remark);
}

/** @param {Desk} desk @param {(id: string) => void} open */
async function openLink({ drafts }, open) {
  const fragment = location.hash;
  if (!holdsFiles(fragment)) return;
  try {
    const files = await fromFragment(fragment);
    const made = drafts.adopt(files);
    open(made[0].id);
    // A reload should show the draft as it has been edited since.
    history.replaceState(null, "", location.pathname + location.search);
    say(renamings(files, made).join("; "));
  } catch (error) {
    say(messageOf(error));
  }
}

/** @param {Desk} desk */
async function share(desk) {
  const files = [desk.draft, ...desk.named];
  const link = new URL(await toFragment(files), location.href).href;
  const isHeld = (/** @type {string} */ path) => files.some(({ name }) => name === lastPart(path));
  const missing = files.flatMap(({ text }) => namedIn(text)).filter((path) => !isHeld(path));
  const field = Object.assign(/** @type {HTMLInputElement} */ (byId("link")), { value: link });
  const lacks = missing.length > 0 ? `, but not ${missing.join(", ")}` : "";
  byId("link-holds").textContent = `It holds ${files.map(({ name }) => name).join(", ")}${lacks}.`;
  byId("copy").textContent = "Copy";
  byId("copy").onclick = async () => {
    field.select();
    const isCopied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
    byId("copy").textContent = isCopied ? "Copied" : "Press Ctrl-C";
  };
  dialog("link-dialog").showModal();
  field.select();
}
