// Texts on their way in and out: the bytes of a file, and a link that holds files. What is wrong with one is thrown as
// a message for the user.

import { tidyName } from "./names.js";

/** @typedef {import("./names.js").TextFile} TextFile */

/** The most bytes in a file, or in all that a link holds. */
const LARGEST = 1 << 20;
/** The most characters in a link's fragment, and the most files. */
const [LONGEST_LINK, MOST_FILES] = [64_000, 50];
/** A fragment is this, the number of its format, a dot, and `[[name, text], …]` as JSON, by zlib, in base64url. */
const MARK = "#text=";
const CURRENT = `${MARK}1.`;

/** @param {string} text */
export const withPlainLines = (text) => text.replace(/\r\n?/g, "\n");

/** @param {File} file @returns {Promise<TextFile>} */
export async function readFile(file) {
  const refusal = (/** @type {string} */ why) => new Error(`\`${file.name}\` was not opened: ${why}`);
  if (file.size > LARGEST) throw refusal(`the page takes files of at most ${LARGEST >> 20} MiB`);
  const buffer = await file.arrayBuffer().catch(() => Promise.reject(refusal("it cannot be read")));
  const text = decode(new Uint8Array(buffer));
  if (text === null || text.includes("\0")) throw refusal("it is not plain text in UTF-8 or UTF-16");
  return { name: tidyName(file.name), text: withPlainLines(text) };
}

/** @param {Uint8Array} bytes @returns {?string} */
function decode(bytes) {
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return null;
  }
}

/** @param {string} fragment */
export const holdsFiles = (fragment) => fragment.startsWith(MARK);

/** @param {TextFile[]} files the first is the one to open @returns {Promise<string>} */
export async function toFragment(files) {
  const json = new Blob([JSON.stringify(files.map(({ name, text }) => [name, text]))]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const fragment = CURRENT + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (json.size > LARGEST || fragment.length > LONGEST_LINK || files.length > MOST_FILES) {
    throw new Error("this is too much for a link: download it, and send the file");
  }
  return fragment;
}

/** @param {string} fragment @returns {Promise<TextFile[]>} */
export async function fromFragment(fragment) {
  const damaged = new Error("the link is damaged, perhaps cut short: ask for it again, or for the file");
  const oversized = new Error("the link holds more than the page takes: ask for the file");
  if (!fragment.startsWith(CURRENT)) {
    throw /^#text=\d+\./.test(fragment) ? new Error("the link was made by a later version of hence") : damaged;
  }
  if (fragment.length > LONGEST_LINK) throw oversized;
  let pairs;
  try {
    const json = await unpack(fragment.slice(CURRENT.length));
    pairs = json === null ? null : [...JSON.parse(json)];
  } catch {
    throw damaged;
  }
  if (!pairs || pairs.length > MOST_FILES) throw oversized;
  const isPair = (/** @type {unknown} */ pair) =>
    Array.isArray(pair) && typeof pair[0] === "string" && typeof pair[1] === "string";
  if (pairs.length === 0 || !pairs.every(isPair)) throw damaged;
  return pairs.map(([name, text]) => ({ name: tidyName(name), text: withPlainLines(text) }));
}

/** @param {string} base64 @returns {Promise<?string>} null as soon as it proves too large */
async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (own) => own.charCodeAt(0));
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks = [];
  for (let size = 0; size <= LARGEST; ) {
    const { value } = await reader.read();
    if (!value) return new Blob(chunks).text();
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  return null;
}
