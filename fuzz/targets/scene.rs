//! A scene file. Any scene that is read must read back once it is written.

#![no_main]

use impasto_formats::scene::Scene;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(scene) = Scene::from_toml(&impasto_formats::text::decode(bytes)) {
        Scene::from_toml(&scene.to_toml()).expect("a written scene reads");
    }
});
