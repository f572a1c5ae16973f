//! Large stills, and supersampling.

use image::RgbaImage;
use image::imageops::thumbnail;

use crate::studio::{Studio, difference};

#[test]
fn the_tallest_still_is_the_same_painting_as_its_preview_and_has_no_seams() {
    let studio = Studio::with_asset();
    let paint = |options: &str| {
        studio.run(&format!("render ball.impasto -o out.png {options}"));
        studio.picture("out.png")
    };
    let (large, small) = (paint("--size 2400x16384"), paint("--size 150x1024"));
    let gap = |picture: &RgbaImage| difference(&thumbnail(picture, 75, 512), &thumbnail(&small, 75, 512));
    let with_other_strokes = gap(&paint("--size 150x1024 --set transition=off"));
    assert!(2.0 * gap(&large) < with_other_strokes, "{} {with_other_strokes}", gap(&large));
    // No row differs from the next by much more than its neighbours do.
    let step = |y: u32| (0..2400).map(|x| u32::from(large[(x, y)][1].abs_diff(large[(x, y + 1)][1]))).sum::<u32>();
    let steps: Vec<u32> = (0..16383).map(step).collect();
    assert!(steps.windows(3).all(|three| 2 * three[1] < 3 * three[0].max(three[2])));
}

#[test]
fn supersampling_is_a_larger_picture_made_small() {
    let studio = Studio::with_asset();
    let options = "ball.impasto --style hatching";
    studio.run(&format!("render {options} -o large.png --size 960x720"));
    let (fine, shrunk) =
        (studio.render(&format!("{options} --supersample 3")), thumbnail(&studio.picture("large.png"), 320, 240));
    assert!(difference(&fine, &shrunk) < 0.5 && difference(&studio.render(options), &shrunk) > 1.5);
}
