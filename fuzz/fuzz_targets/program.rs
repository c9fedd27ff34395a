//! The reader of annotated programs, on any bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hence::fuzzing::program(bytes));
