//! The painter as the window drives it, with pages that arrive between frames.

use std::time::Duration;

use image::RgbaImage;
use impasto_benches::stream::Stream;

use crate::support::{TestDir, USUAL_SIZE, hills, mean_difference, ribbed_ball};

const FRAME_TIME: Duration = Duration::from_millis(16);

/// The share of pixels in which a channel changes by more than 24 of 255.
fn jumping_share(before: &RgbaImage, after: &RgbaImage) -> f64 {
    let pairs = before.pixels().zip(after.pixels());
    let jumping = pairs.filter(|(before, after)| (0..3).any(|channel| before[channel].abs_diff(after[channel]) > 24));
    jumping.count() as f64 / before.pixels().len() as f64
}

#[test]
fn a_coarse_painting_comes_at_once_and_fades_into_the_one_that_render_gives() {
    let dir = TestDir::new();
    dir.write("hills.ply", hills(600_000, [0.0; 3]));
    dir.run("bake hills.ply -o hills.impasto --up z");
    let mut stream = Stream::open(&dir.path("hills.impasto"), USUAL_SIZE).unwrap();
    let mut camera = stream.overview();
    let (first, is_final) = stream.frame(camera, Some(FRAME_TIME)).unwrap();
    assert!(!is_final);
    assert!(stream.painter.bytes_read() < 1_000_000);
    let difference = mean_difference(&first, &dir.render("hills.impasto"));
    assert!(difference < 8.0, "the first frame differs from the finished one by {difference}");

    // A leap to where only pages that are far too coarse have been loaded.
    camera.zoom = 40.0;
    let mut frames = Vec::new();
    loop {
        let (frame, is_final) = stream.frame(camera, Some(FRAME_TIME)).unwrap();
        frames.push(frame);
        if is_final {
            break;
        }
    }
    let [coarse, .., fine] = &frames[..] else { panic!("the first frame after the leap is final") };
    let without_fading = jumping_share(coarse, fine);
    let worst = frames.windows(2).map(|pair| jumping_share(&pair[0], &pair[1])).fold(0.0, f64::max);
    assert!(without_fading > 0.01 && worst < without_fading / 10.0, "{worst} against {without_fading}");
    assert!(*fine == dir.render("hills.impasto --zoom 40"));
}

#[test]
fn a_close_up_far_from_the_origin_holds_still_as_the_camera_creeps() {
    /// At this distance, an `f32` has steps of 1.6 cm.
    const FAR_X: f64 = 200_000.0;
    let dir = TestDir::new();
    // Two balls near 0 hold the asset's origin there, away from the third.
    let mut cloud = String::new();
    for shift in [0.0, 3.0, FAR_X] {
        for (x, rest) in ribbed_ball().lines().filter_map(|line| line.strip_prefix("v ")?.split_once(' ')) {
            cloud += &format!("v {} {rest}\n", x.parse::<f64>().unwrap() + shift);
        }
    }
    dir.write("far.obj", cloud);
    dir.run("bake far.obj -o far.impasto");

    let mut stream = Stream::open(&dir.path("far.impasto"), [120, 240]).unwrap();
    let origin = stream.manifest.origin;
    let mut camera = stream.overview();
    camera.distance = 5.0;
    camera.yaw = 0.0;
    camera.pitch = 0.0;
    camera.zoom = 4.0;
    // Two steps of a hundredth of a pixel, and then one of 1.6 cm.
    let pictures = [0.0, 2e-5, 4e-5, 0.016].map(|shift| {
        camera.target = [FAR_X + shift - origin[0], -origin[1], -origin[2]];
        stream.frame(camera, None).unwrap().0
    });
    let [first, second, large] = [0, 1, 2].map(|step| mean_difference(&pictures[step], &pictures[step + 1]));
    assert!(first > 0.0 && second > 0.0, "a small step is lost: {first} and {second}");
    assert!(first.max(second) < large / 20.0, "a small step jumps: {first} and {second}, against {large}");
}

#[test]
fn a_damaged_page_is_named_once_and_the_coarser_level_stands_in() {
    let dir = TestDir::with_asset();
    let sound = dir.render("ball.impasto");
    let mut bytes = dir.read("ball.impasto");
    let within_a_page = bytes.len() / 4;
    bytes[within_a_page] ^= 1;
    dir.write("damaged.impasto", bytes);

    let mut stream = Stream::open(&dir.path("damaged.impasto"), USUAL_SIZE).unwrap();
    let camera = stream.overview();
    let (_, is_final) = stream.frame(camera, Some(FRAME_TIME)).unwrap();
    assert!(!is_final);
    let mut errors = Vec::new();
    let last = loop {
        match stream.frame(camera, Some(Duration::from_millis(100))) {
            Ok((picture, true)) => break picture,
            Ok((_, false)) => {}
            Err(error) => errors.push(error.to_string()),
        }
    };
    let [error] = &errors[..] else { panic!("{errors:?}") };
    assert!(error.starts_with("the page at byte"), "{error}");
    dir.assert_refuses(&[("verify damaged.impasto", error)]);
    let difference = mean_difference(&last, &sound);
    assert!(0.0 < difference && difference < 3.0, "{difference}");
}
