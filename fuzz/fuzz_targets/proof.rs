//! The parser of proof files, on any bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hence::fuzzing::proof(bytes));
