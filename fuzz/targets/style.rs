//! A style file, after a first line that is a `--set`. Any style that is read must read back once it is written.

#![no_main]

use impasto_formats::style::Style;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = impasto_formats::text::decode(bytes);
    let (setting, file) = text.split_once('\n').unwrap_or(("", &text));
    if let Ok(mut style) = Style::from_toml(file) {
        _ = style.set([setting]);
        assert!(Style::from_toml(&style.to_toml()).is_ok());
    }
});
