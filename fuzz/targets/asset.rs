//! The asset: its manifest, pages, regions and rig.

#![no_main]

use std::io::Cursor;

use impasto_formats::asset::Asset;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(mut asset) = Asset::open(Cursor::new(bytes.to_vec())) {
        _ = asset.verify();
    }
});
