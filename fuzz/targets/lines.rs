//! The small parsers: an HTTP `Range` header, and what ffmpeg pipes and logs.

#![no_main]

#[path = "../../tools/video/src/piped.rs"]
mod piped;
#[path = "../../tools/cli/src/range.rs"]
mod range;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    assert!(range::range_in(&text, 1000).is_none_or(|range| range.end <= 1000));
    piped::parse_frame_info(&text);
    piped::read_picture(&mut &bytes[..]);
});
