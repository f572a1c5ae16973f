//! Seeded properties: text, styles and scenes come back as they were written.

use impasto_formats::scene::Scene;
use impasto_formats::style::{BUILT_IN, Style};
use impasto_formats::text::decode;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_comes_back_however_it_was_saved(body in "[^\\x00\\r\\x1a]*") {
        let text = format!("# a\n{body}");
        let as_on_windows = format!("\u{feff}{text}").replace('\n', "\r\n");
        for bytes_of_unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let utf16: Vec<u8> = as_on_windows.encode_utf16().flat_map(bytes_of_unit).collect();
            prop_assert_eq!(&decode(&utf16), &text);
        }
        prop_assert_eq!(decode(as_on_windows.as_bytes()), text);
    }

    #[test]
    fn any_style_comes_back(
        base in 0..BUILT_IN.len(),
        angle in -360f32..360.0,
        length in 0.1f32..32.0,
        color: [u8; 3],
        part_name in "[^=]{1,12}",
    ) {
        let mut style = Style::from_toml(BUILT_IN[base].1).unwrap();
        let [red, green, blue] = color;
        let settings = [
            format!("light.azimuth={angle}"),
            format!("layers.0.length={length}"),
            format!("light.key=#{red:02x}{green:02x}{blue:02x}"),
        ];
        style.set(settings.iter().map(String::as_str)).unwrap();
        style.parts.push(Default::default());
        style.parts[0].name = part_name;
        prop_assert_eq!(Style::from_toml(&style.to_toml()).unwrap(), style);
    }

    #[test]
    fn any_scene_comes_back(title in "(?s).*", file in "(?s).+", time in 0.0..1e6, yaw in -360.0..360.0) {
        let mut scene = Scene::of_model(&file);
        scene.title = title;
        scene.time = time;
        scene.camera.yaw = Some(yaw);
        prop_assert_eq!(Scene::from_toml(&scene.to_toml()).unwrap(), scene);
    }
}
