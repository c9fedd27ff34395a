// One instance of the checker. `web/checker/src/lib.rs` is the other side of its functions.

/** @typedef {Record<string, (text: string) => string | void>} Calls What the checker may call, by name. */

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

/** An instance that has thrown is left in no state to be used again. */
export class Checker {
  /** @type {Calls} */
  #calls = {};
  #exports;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    let reply = new Uint8Array();
    const bytes = () => new Uint8Array(/** @type {WebAssembly.Memory} */ (this.#exports.memory).buffer);
    /** @type {(at: number, length: number) => string} */
    const read = (at, length) => decoder.decode(bytes().subarray(at, at + length));
    const worker = {
      /** @type {(name: number, nameLength: number, text: number, textLength: number) => number} */
      send: (name, nameLength, text, textLength) => {
        reply = encoder.encode(this.#calls[read(name, nameLength)](read(text, textLength)) ?? "");
        return reply.length;
      },
      receive: (/** @type {number} */ at) => bytes().set(reply, at),
    };
    this.#exports = new WebAssembly.Instance(module, { ...unusedImports(module), worker }).exports;
  }

  /** @param {"start" | "answer"} entry @param {Calls} calls @returns {string} its reply, as JSON */
  run(entry, calls) {
    let reply = "";
    this.#calls = { ...calls, reply: (text) => void (reply = text) };
    /** @type {() => void} */ (this.#exports[entry])();
    return reply;
  }
}

/**
 * The `zip` crate brings in wasm-bindgen, whose functions must be there though the checker never calls them.
 * @param {WebAssembly.Module} module @returns {WebAssembly.Imports}
 */
function unusedImports(module) {
  /** @type {WebAssembly.Imports} */
  const imports = {};
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    (imports[group] ??= {})[name] = () => {
      throw new Error(`the checker called ${name}`);
    };
  }
  return imports;
}
