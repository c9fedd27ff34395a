// The parts of an assignment's draft that depend on whose it is.

/** The line that says whose a text is. */
export const IDENTITY = /^[ \t]*\/\/[ \t]*starter for:.*\n?/gm;

/**
 * The text as another student's. Each line that it still has of the old starter becomes that line of the new one.
 * @param {string} text @param {{identity: ?string, starter: string}} old @param {string} starter
 */
export function reassigned(text, old, starter) {
  const [heading, ...after] = starter.split("\n");
  const before = old.identity ? old.starter.split("\n").slice(1) : [];
  const lines = text.replace(IDENTITY, "").split("\n");
  let next = 0;
  for (const [at, line] of before.length === after.length ? before.entries() : []) {
    const found = line === after[at] ? -1 : lines.indexOf(line, next);
    if (found >= 0) [lines[found], next] = [after[at], found + 1];
  }
  return withValuesOf(starter, [heading, ...lines].join("\n"));
}

/**
 * The text, with each `def` that the starter has too as it is there. A name may be defined once for each problem.
 * @param {string} starter @param {string} text @returns {string}
 */
export function withValuesOf(starter, text) {
  const headOf = (/** @type {string} */ line) => line.match(/^def \S+ =/)?.[0];
  const [given, written] = [starter, text].map((own) => Map.groupBy(own.split("\n").filter(headOf), headOf));
  // Where the numbers of them differ, nothing says which is which.
  for (const [head, lines] of given) if (lines.length !== written.get(head)?.length) given.delete(head);
  return text.split("\n").map((line) => given.get(headOf(line))?.shift() ?? line).join("\n");
}
