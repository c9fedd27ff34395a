//! The reader of LaTeX, on any bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hence::fuzzing::latex(bytes));
