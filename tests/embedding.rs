//! The examples, which use the renderer as a library.

use std::process::Command;

use impasto_benches::command::{program, run};

use crate::studio::{Studio, difference, shows_the_stripe};

fn example(studio: &Studio, name: &str, words: &str) {
    run(Command::new(program(name)).current_dir(studio.path("")).args(words.split(' '))).unwrap();
}

#[test]
fn the_short_example_turns_a_model_on_its_own_device() {
    let studio = Studio::with_asset();
    example(&studio, "embed", "ball.impasto out 8");
    let frames: Vec<_> = (0..8).map(|frame| studio.picture(&format!("out/{frame:04}.png"))).collect();
    assert!(frames.windows(2).all(|two| difference(&two[0], &two[1]) > 1.0) && !frames.iter().all(shows_the_stripe));
    assert!(include_str!("../examples/embed.rs").lines().count() < 80);
}

#[test]
fn the_bodies_of_the_other_fall() {
    let studio = Studio::with_asset();
    example(&studio, "tumble", "out 10 ball.impasto");
    let lowest_ball = |frame: u32| {
        let picture = studio.picture(&format!("out/{frame:04}.png"));
        let is_ball = |[red, green, blue, _]: [u8; 4]| red.max(blue) / 2 > green && red.max(blue) > 130;
        picture.enumerate_pixels().filter(|(.., pixel)| is_ball(pixel.0)).map(|(_, y, _)| y).max().unwrap()
    };
    assert!(lowest_ball(9) > lowest_ball(0) + 25);
}
