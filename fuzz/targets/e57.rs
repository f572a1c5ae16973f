//! E57. Each page's checksum is put right, or hardly any input would get past it.

#![no_main]

const PAGE_LEN: usize = 1024;
const PAYLOAD_LEN: usize = 1020;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut file = Vec::new();
    for page in bytes.chunks_exact(PAGE_LEN) {
        let payload = &page[..PAYLOAD_LEN];
        file.extend(payload);
        file.extend(crc32c::crc32c(payload).to_be_bytes());
    }
    impasto_fuzz::import("a.e57", &file);
});
