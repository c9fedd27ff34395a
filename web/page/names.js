// The names of files, and how texts name each other.

/** @typedef {{name: string, text: string}} TextFile */

const LONGEST_NAME = 100;
/** A path in quotes. Only `language`, `use` and `extends` take one, but to find too many does no harm. */
const QUOTED = /"([^"\n]+)"/g;
/** A line that names files, with the indented lines that continue a list of them. */
const NAMING = /^[ \t]*(?:(?:language|use)[ \t]*"[^"\n]+"|extends\b.*(?:\n[ \t]+.*)*)/gim;

/** @param {string} name */
export const isDefinition = (name) => name.endsWith(".lang");

/** @param {string} path */
export const lastPart = (path) => path.slice(path.lastIndexOf("/") + 1);

/** A name that a file can have on any system, and that can stand in quotes. @param {string} name */
export function tidyName(name, ending = ".proof") {
  const tidy = name.trim().replace(/[\p{Cc}/\\":*?<>|]/gu, "-").replace(/^\.+/, "");
  const [, stem, own] = tidy.match(/^(.*?)(\.[a-z]{1,8})?$/is) ?? [];
  return `${[...stem].slice(0, LONGEST_NAME).join("") || "untitled"}${own ?? ending}`;
}

/** `a.proof`, or else `a-2.proof`, and so on. @param {string} name @param {string[]} taken */
export function freeName(name, taken) {
  let free = name;
  for (let count = 2; taken.includes(free); count++) free = name.replace(/(\.[^.]*)?$/, `-${count}$1`);
  return free;
}

/** The name without what `freeName` or a browser's downloads have added to it. @param {string} name */
export function firstName(name) {
  return name.replace(/( ?\(\d+\))?(-\d+)?(?=\.[^.]*$)/, "");
}

/** The paths of the files that a text names. @param {string} text @returns {string[]} */
export function namedIn(text) {
  return (text.match(NAMING) ?? []).flatMap((line) => [...line.matchAll(QUOTED)].map(([, path]) => path));
}

/** @param {string} text @param {Map<string, string>} renamed new names by the old @returns {string} */
export function rewriteNames(text, renamed) {
  const rewrite = (/** @type {string} */ quoted, /** @type {string} */ path) =>
    renamed.has(lastPart(path)) ? `"${renamed.get(lastPart(path))}"` : quoted;
  return text.replace(NAMING, (line) => line.replace(QUOTED, rewrite));
}

/**
 * The files that a text names, directly or not, by their paths from its folder. Drafts lie in no folders, so a path is
 * matched by its last part.
 * @template {TextFile} File @param {TextFile} root @param {File[]} files @returns {Map<string, File>}
 */
export function reach(root, files) {
  /** @type {Map<string, File>} */
  const reached = new Map();
  /** @param {string} text @param {string} folder @param {string[]} through the names on the way here */
  const visit = (text, folder, through) => {
    for (const path of namedIn(text).map((own) => join(folder, own))) {
      const file = files.find(({ name }) => name === lastPart(path));
      if (!file || reached.has(path) || through.includes(file.name) || reached.size > 2 * files.length) continue;
      reached.set(path, file);
      visit(file.text, path.slice(0, -file.name.length), [...through, file.name]);
    }
  };
  visit(root.text, "", [root.name]);
  return reached;
}

/** @param {string} folder ends in `/` unless it is empty @param {string} path */
function join(folder, path) {
  /** @type {string[]} */
  const parts = [];
  for (const part of (folder + path).split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}
