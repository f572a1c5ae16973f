//! The asset: its manifest, pages, regions and rig.

#![no_main]

use std::io::Cursor;

use impasto_formats::asset::Asset;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(
    Asset::open(Cursor::new(bytes.to_vec())).and_then(|mut asset| asset.verify())
));
