//! glTF and GLB, with meshopt, Draco and rigs.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| impasto_fuzz::import("a.glb", bytes));
