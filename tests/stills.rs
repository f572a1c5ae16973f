//! Large stills, and supersampling.

use image::imageops::thumbnail;

use crate::studio::{Studio, difference};

#[test]
fn the_widest_still_is_the_same_painting_as_its_preview_and_has_no_seams() {
    let studio = Studio::with_asset();
    let paint = |options: &str| {
        studio.run(&format!("render ball.impasto -o out.png --zoom 3 {options}"));
        studio.picture("out.png")
    };
    let (large, small) = (paint("--size 16384x1024"), paint("--size 4096x256"));
    let gap = difference(&thumbnail(&large, 4096, 256), &small);
    assert!(gap < 2.5 && difference(&small, &paint("--size 4096x256 --set transition=off")) > 2.0 * gap, "{gap}");
    // No column differs from the next by much more than its neighbours do.
    let step = |x: u32| (0..1024).map(|y| u32::from(large[(x, y)][1].abs_diff(large[(x + 1, y)][1]))).sum::<u32>();
    let steps: Vec<u32> = (0..16383).map(step).collect();
    assert!(steps.windows(3).all(|three| three[1] < 2 * three[0].max(three[2]) + 200));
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
