//! Large stills, which are painted in tiles, and supersampling.

use image::RgbaImage;
use image::imageops::thumbnail;

use crate::support::{TestDir, mean_difference};

#[test]
fn the_tallest_still_is_the_same_painting_as_its_preview_and_has_no_seams() {
    /// A tile has 2,048 pixels on each side, so this takes two columns of them.
    const WIDTH: u32 = 2400;
    const HEIGHT: u32 = 16_384;
    let dir = TestDir::with_asset();
    let subject = "ball.impasto";
    let large = dir.render_at(subject, [WIDTH, HEIGHT]);
    let preview_size = [WIDTH / 16, HEIGHT / 16];
    let preview = dir.render_at(subject, preview_size);
    let other_strokes = dir.render_at(&format!("{subject} --set transition=off"), preview_size);
    let reduced = |picture: &RgbaImage| thumbnail(picture, WIDTH / 32, HEIGHT / 32);
    let [own_gap, other_gap] =
        [&large, &other_strokes].map(|picture| mean_difference(&reduced(picture), &reduced(&preview)));
    assert!(2.0 * own_gap < other_gap, "{own_gap} against {other_gap}");

    let step_below =
        |y: u32| (0..WIDTH).map(|x| u32::from(large[(x, y)][1].abs_diff(large[(x, y + 1)][1]))).sum::<u32>();
    let steps: Vec<u32> = (0..HEIGHT - 1).map(step_below).collect();
    for (row, three) in steps.windows(3).enumerate() {
        assert!(2 * three[1] < 3 * three[0].max(three[2]), "there is a seam below row {}: {three:?}", row + 1);
    }
}

#[test]
fn supersampling_is_a_larger_picture_made_small() {
    let dir = TestDir::with_asset();
    let subject = "ball.impasto --style hatching --zoom 3";
    let reduced = thumbnail(&dir.render_at(subject, [240, 720]), 80, 240);
    let supersampled = dir.render_at(&format!("{subject} --supersample 3"), [80, 240]);
    assert!(mean_difference(&supersampled, &reduced) < 0.5);
    assert!(mean_difference(&dir.render_at(subject, [80, 240]), &reduced) > 1.5);
}
