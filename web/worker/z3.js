// Z3's own build for the web, called directly. Its threads, which would need special headers, are never started.

/** @typedef {import("../page/z3.js").Z3Files} Z3Files */

const encoder = new TextEncoder();

export class Z3 {
  #library;
  #context = 0;

  /** @param {any} library Emscripten's module */
  constructor(library) {
    this.#library = library;
  }

  /** @param {Z3Files} files @returns {Promise<Z3>} */
  static async start({ script, module }) {
    const scope = /** @type {any} */ (globalThis);
    scope.importScripts(script);
    /** @type {(imports: WebAssembly.Imports, done: Function) => void} */
    const instantiateWasm = (imports, done) => done(new WebAssembly.Instance(module, imports), module);
    return new Z3(await scope.initZ3({ instantiateWasm, print() {}, printErr() {} }));
  }

  /** Begins a fresh context, since what one has seen changes how Z3 searches. */
  reset() {
    const library = this.#library;
    if (this.#context) library._Z3_del_context(this.#context);
    const settings = library._Z3_mk_config();
    this.#context = library._Z3_mk_context_rc(settings);
    library._Z3_del_config(settings);
    library._set_noop_error_handler(this.#context);
  }

  /** @param {string} commands SMT-LIB @returns {string} what they print */
  evaluate(commands) {
    const [library, bytes] = [this.#library, encoder.encode(`${commands}\0`)];
    const at = library._malloc(bytes.length) >>> 0;
    if (at === 0) throw new Error("out of memory");
    library.HEAPU8.set(bytes, at);
    const output = library.UTF8ToString(library._Z3_eval_smtlib2_string(this.#context, at));
    library._free(at);
    return output;
  }
}
