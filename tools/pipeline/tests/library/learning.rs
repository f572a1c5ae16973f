//! Learning a painterly art map.

use std::path::PathBuf;

use impasto_pipeline::image::{self, Rgba, RgbaImage};
use impasto_pipeline::{Error, LearnOptions};

use crate::fixture::Fixture;

/// Writes a picture of wavy level strokes, which runs from dark blue at the left to pale yellow at the right.
fn write_painting(fixture: &Fixture) -> PathBuf {
    const SIDE: u32 = 320;
    let painting = RgbaImage::from_fn(SIDE, SIDE, |x, y| {
        let wave = 3.0 * (x as f32 / 17.0).sin();
        let stroke = 25.0 * ((y as f32 + wave) / 1.5).sin();
        let lightness = 40.0 + 180.0 * x as f32 / SIDE as f32 + stroke;
        Rgba([lightness as u8, lightness as u8, (100.0 + 0.3 * lightness) as u8, 255])
    });
    let path = fixture.path("painting.png");
    painting.save(&path).unwrap();
    path
}

#[test]
fn learning_to_a_file_and_through_the_cache_give_the_same_pam() {
    let fixture = Fixture::new();
    let painting = write_painting(&fixture);
    let output = fixture.path("painting.pam");
    let mut options = LearnOptions::default();
    options.sheet_file = Some(fixture.path("sheet.png"));

    let learned = fixture.pipeline.learn(&painting, &output, &options).unwrap();
    let bytes = std::fs::read(&output).unwrap();
    assert!(bytes == learned.pam.encode());
    let sheet = image::open(fixture.path("sheet.png")).unwrap().into_rgba8();
    assert!(sheet == learned.sheet(&image::open(&painting).unwrap().into_rgba8()));
    assert!(fixture.has_worked());

    for is_first_time in [true, false] {
        assert!(fixture.pipeline.open_pam(&painting).unwrap().encode() == bytes);
        assert_eq!(fixture.has_worked(), is_first_time);
    }
}

#[test]
fn a_refused_painting_leaves_no_file() {
    let fixture = Fixture::new();
    let blank = fixture.write_photo("blank.png", [128; 3]);
    let learn_to = |name| fixture.pipeline.learn(&blank, fixture.path(name), &LearnOptions::default()).err();
    assert!(matches!(learn_to("out.png"), Some(Error::PamNamedAsPicture { .. })));
    assert!(matches!(learn_to("out.pam"), Some(Error::Learn { file, .. }) if file == blank));
    assert_eq!(fixture.file_names_in("."), ["blank.png"]);
}
