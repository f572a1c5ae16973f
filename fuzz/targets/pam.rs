//! The painterly art map.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(impasto_formats::pam::Pam::decode(bytes)));
