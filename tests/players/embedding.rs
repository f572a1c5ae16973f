//! The examples, which use the renderer as a library.

use std::process::Command;

use image::RgbaImage;
use impasto_benches::command::{program, run};

use crate::support::{TestDir, is_yellow, share_of_pixels};

/// Runs an example whose `arguments` name the folder `out`, and returns all its frames.
fn frames_of_example(dir: &TestDir, name: &str, arguments: &str) -> Vec<RgbaImage> {
    run(Command::new(program(name)).current_dir(dir.path("")).args(arguments.split(' '))).unwrap();
    dir.list("out").iter().map(|name| dir.picture(&format!("out/{name}"))).collect()
}

#[test]
fn the_short_example_turns_a_model_on_its_own_device() {
    let frames = frames_of_example(&TestDir::with_asset(), "embed", "ball.impasto out 4");
    assert_eq!(frames.len(), 4);
    // The ball's stripe starts in view on the right, so half a turn later it is hidden.
    let ball_middle = |frame: &RgbaImage| image::imageops::crop_imm(frame, 170, 120, 300, 200).to_image();
    let stripe_shares: Vec<f32> = frames.iter().map(|frame| share_of_pixels(&ball_middle(frame), is_yellow)).collect();
    let in_view = stripe_shares.iter().filter(|&&share| share > 0.02).count();
    assert!((1..=2).contains(&in_view), "{stripe_shares:?}");
    assert!(include_str!("../../examples/embed.rs").lines().count() < 80, "the example must stay short");
}

#[cfg(feature = "physics")]
#[test]
fn the_bodies_of_the_physics_example_fall() {
    let frames = frames_of_example(&TestDir::with_asset(), "tumble", "out 6 ball.impasto");
    let lowest_ball_row = |frame: &RgbaImage| {
        let is_red_or_blue = |[red, green, blue, _]: [u8; 4]| red.max(blue) > 130 && red.max(blue) / 2 > green;
        frame.enumerate_pixels().filter(|(.., pixel)| is_red_or_blue(pixel.0)).map(|(_, y, _)| y).max().unwrap()
    };
    // In a sixth of a second a body falls 0.14 units, which is about 15 pixels.
    let [start, end] = [0, 5].map(|number| lowest_ball_row(&frames[number]));
    assert!(end > start + 8, "the lowest ball goes from row {start} to {end}");
}
