//! Loads Z3's library at the first call to it, rather than when the program starts.
//!
//! Loading it takes longer than checking a small file, and only a worker and `--version` call it.
//! So the program defines each function that the `z3` crate calls, to pass the call on, and the
//! linker finds no need for the library. If one is missing from the list, the library is linked as
//! usual: nothing breaks, but a test notices.
#![allow(unsafe_code, reason = "this does the work of the system's loader")]

use std::error::Error;
use std::ffi::{c_int, c_uint};
use std::io::{self, Write};
use std::sync::LazyLock;

use libloading::Library;
use z3_sys::*;

/// The name that the linker would have recorded. It is looked for in the same folders.
const SONAME: &str = env!("HENCE_Z3_SONAME");

// SAFETY: this runs the initialisers that linking Z3 would run. A static is never unloaded.
static LIBRARY: LazyLock<Library> = LazyLock::new(|| or_exit(unsafe { Library::new(SONAME) }));

/// Ends the program with the status that the loader gives for a missing library.
fn or_exit<T>(found: Result<T, libloading::Error>) -> T {
    found.unwrap_or_else(|error| {
        _ = writeln!(io::stderr(), "error: cannot load Z3: {}", error.source().unwrap_or(&error));
        std::process::exit(127)
    })
}

macro_rules! pass_on {
    ($($name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        // Z3's calls to itself come through here too, and it may throw from one to the other.
        #[unsafe(no_mangle)]
        unsafe extern "C-unwind" fn $name($($argument: $type),*) $(-> $result)? {
            type Function = unsafe extern "C-unwind" fn($($type),*) $(-> $result)?;
            const _: unsafe extern "C" fn($($type),*) $(-> $result)? = z3_sys::$name;
            // SAFETY: the constant above compiles only if `z3_sys` declares the function with this type.
            static REAL: LazyLock<Function> = LazyLock::new(|| *or_exit(unsafe { LIBRARY.get(stringify!($name)) }));
            // SAFETY: the caller keeps the contract of the function that it meant to call.
            unsafe { REAL($($argument),*) }
        }
    )*};
}

pass_on! {
    Z3_ast_to_string(a: Z3_context, b: Z3_ast) -> Z3_string;
    Z3_ast_vector_dec_ref(a: Z3_context, b: Z3_ast_vector);
    Z3_ast_vector_get(a: Z3_context, b: Z3_ast_vector, c: c_uint) -> Option<Z3_ast>;
    Z3_ast_vector_inc_ref(a: Z3_context, b: Z3_ast_vector);
    Z3_ast_vector_size(a: Z3_context, b: Z3_ast_vector) -> c_uint;
    Z3_dec_ref(a: Z3_context, b: Z3_ast);
    Z3_del_config(a: Z3_config);
    Z3_del_context(a: Z3_context);
    Z3_func_decl_to_ast(a: Z3_context, b: Z3_func_decl) -> Option<Z3_ast>;
    Z3_get_app_arg(a: Z3_context, b: Z3_app, c: c_uint) -> Option<Z3_ast>;
    Z3_get_app_decl(a: Z3_context, b: Z3_app) -> Option<Z3_func_decl>;
    Z3_get_app_num_args(a: Z3_context, b: Z3_app) -> c_uint;
    Z3_get_ast_id(a: Z3_context, b: Z3_ast) -> c_uint;
    Z3_get_ast_kind(a: Z3_context, b: Z3_ast) -> Z3_ast_kind;
    Z3_get_bool_value(a: Z3_context, b: Z3_ast) -> Z3_lbool;
    Z3_get_full_version() -> Z3_string;
    Z3_get_numeral_int64(a: Z3_context, b: Z3_ast, c: *mut i64) -> bool;
    Z3_get_sort(a: Z3_context, b: Z3_ast) -> Option<Z3_sort>;
    Z3_get_sort_kind(a: Z3_context, b: Z3_sort) -> Z3_sort_kind;
    Z3_global_param_set(a: Z3_string, b: Z3_string);
    Z3_inc_ref(a: Z3_context, b: Z3_ast);
    Z3_interrupt(a: Z3_context);
    Z3_mk_app(a: Z3_context, b: Z3_func_decl, c: c_uint, d: *const Z3_ast) -> Option<Z3_ast>;
    Z3_mk_array_sort(a: Z3_context, b: Z3_sort, c: Z3_sort) -> Option<Z3_sort>;
    Z3_mk_bool_sort(a: Z3_context) -> Option<Z3_sort>;
    Z3_mk_config() -> Option<Z3_config>;
    Z3_mk_const(a: Z3_context, b: Z3_symbol, c: Z3_sort) -> Option<Z3_ast>;
    Z3_mk_context_rc(a: Z3_config) -> Option<Z3_context>;
    Z3_mk_func_decl(a: Z3_context, b: Z3_symbol, c: c_uint, d: *const Z3_sort, e: Z3_sort) -> Option<Z3_func_decl>;
    Z3_mk_int64(a: Z3_context, b: i64, c: Z3_sort) -> Option<Z3_ast>;
    Z3_mk_int_sort(a: Z3_context) -> Option<Z3_sort>;
    Z3_mk_int_symbol(a: Z3_context, b: c_int) -> Option<Z3_symbol>;
    Z3_mk_params(a: Z3_context) -> Option<Z3_params>;
    Z3_mk_select(a: Z3_context, b: Z3_ast, c: Z3_ast) -> Option<Z3_ast>;
    Z3_mk_solver_from_tactic(a: Z3_context, b: Z3_tactic) -> Option<Z3_solver>;
    Z3_mk_string_symbol(a: Z3_context, b: Z3_string) -> Option<Z3_symbol>;
    Z3_mk_tactic(a: Z3_context, b: Z3_string) -> Option<Z3_tactic>;
    Z3_model_dec_ref(a: Z3_context, b: Z3_model);
    Z3_model_eval(a: Z3_context, b: Z3_model, c: Z3_ast, d: bool, e: *mut Z3_ast) -> bool;
    Z3_model_inc_ref(a: Z3_context, b: Z3_model);
    Z3_model_to_string(a: Z3_context, b: Z3_model) -> Z3_string;
    Z3_params_dec_ref(a: Z3_context, b: Z3_params);
    Z3_params_inc_ref(a: Z3_context, b: Z3_params);
    Z3_params_set_bool(a: Z3_context, b: Z3_params, c: Z3_symbol, d: bool);
    Z3_params_set_uint(a: Z3_context, b: Z3_params, c: Z3_symbol, d: c_uint);
    Z3_set_error_handler(a: Z3_context, b: Z3_error_handler);
    Z3_solver_check(a: Z3_context, b: Z3_solver) -> Z3_lbool;
    Z3_solver_dec_ref(a: Z3_context, b: Z3_solver);
    Z3_solver_from_string(a: Z3_context, b: Z3_solver, c: Z3_string);
    Z3_solver_get_assertions(a: Z3_context, b: Z3_solver) -> Option<Z3_ast_vector>;
    Z3_solver_get_model(a: Z3_context, b: Z3_solver) -> Option<Z3_model>;
    Z3_solver_get_reason_unknown(a: Z3_context, b: Z3_solver) -> Z3_string;
    Z3_solver_inc_ref(a: Z3_context, b: Z3_solver);
    Z3_solver_set_params(a: Z3_context, b: Z3_solver, c: Z3_params);
    Z3_sort_to_ast(a: Z3_context, b: Z3_sort) -> Option<Z3_ast>;
    Z3_tactic_and_then(a: Z3_context, b: Z3_tactic, c: Z3_tactic) -> Option<Z3_tactic>;
    Z3_tactic_dec_ref(a: Z3_context, b: Z3_tactic);
    Z3_tactic_inc_ref(a: Z3_context, b: Z3_tactic);
    Z3_tactic_using_params(a: Z3_context, b: Z3_tactic, c: Z3_params) -> Option<Z3_tactic>;
    Z3_to_app(a: Z3_context, b: Z3_ast) -> Option<Z3_app>;
}
