//! E57, with its checksums put right.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let seal = |page: &[u8; 1024]| [&page[..1020], &crc32c::crc32c(&page[..1020]).to_be_bytes()].concat();
    impasto_fuzz::import("a.e57", &bytes.as_chunks().0.iter().flat_map(seal).collect::<Vec<u8>>());
});
