//! OFF.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| impasto_fuzz::import("a.off", bytes));
