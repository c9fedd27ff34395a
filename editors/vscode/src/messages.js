/**
 * What the extension tells the preview. That answers "ready" when it has loaded, and a line and a column at a click.
 * @typedef {{kind: "stale"}
 *   | {kind: "cursor", line: number}
 *   | {kind: "drawn", uri: string, html: string}
 *   | {kind: "failed", uri: string, why: string}} Message
 */

export {};
