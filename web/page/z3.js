// Fetches Z3 for the workers, and keeps it for later visits.

/** @typedef {{script: string, module: WebAssembly.Module}} Z3Files */

/** @param {string} folder which is named after Z3's version @returns {Promise<Z3Files>} */
export async function fetchZ3(folder) {
  const store = await openStore();
  const addresses = ["z3.js", "z3.wasm.gz"].map((name) => new URL(folder + name, document.baseURI).href);
  const kept = await Promise.all(addresses.map((address) => store?.match(address)));
  const isKept = kept.every(Boolean);
  const responses = isKept ? /** @type {Response[]} */ (kept) : await Promise.all(addresses.map(download));
  const [script, packed] = await Promise.all(responses.map((response) => response.blob()));
  const module = await WebAssembly.compile(await unpacked(packed));
  // Only a Z3 that compiles is kept, and a full store is no reason to fail.
  if (store && !isKept) await replace(store, addresses, [script, packed]).catch(() => {});
  return { script: scriptAddress(script), module };
}

/** @param {string} address @returns {Promise<Response>} */
export async function download(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the site answered ${response.status}`);
  return response;
}

/** An address that a worker can load a script from, whatever becomes of the site. @param {Blob} script @returns {string} */
export function scriptAddress(script) {
  return URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
}

/** @returns {Promise<?Cache>} */
async function openStore() {
  try {
    return await caches.open(`hence z3 ${new URL(".", document.baseURI)}`);
  } catch {
    return null;
  }
}

/** @param {Cache} store @param {string[]} addresses @param {Blob[]} files */
async function replace(store, addresses, files) {
  for (const older of await store.keys()) await store.delete(older);
  await Promise.all(addresses.map((address, at) => store.put(address, new Response(files[at]))));
}

/** Some hosts have the browser unpack a `.gz` file on the way. @param {Blob} file @returns {Promise<ArrayBuffer>} */
async function unpacked(file) {
  const [first] = new Uint8Array(await file.slice(0, 1).arrayBuffer());
  if (first !== 0x1f) return file.arrayBuffer();
  return new Response(file.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}
