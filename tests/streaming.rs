//! The painter as the window drives it, with pages that arrive between frames.

use std::time::Duration;

use image::RgbaImage;
use impasto_benches::stream::Stream;

use crate::studio::{Studio, difference, hills};

/// The share of pixels in which a channel changes by more than 24 of 255.
fn jumps(before: &RgbaImage, after: &RgbaImage) -> f64 {
    let jumps = before.pixels().zip(after.pixels()).filter(|(a, b)| (0..3).any(|c| a[c].abs_diff(b[c]) > 24));
    jumps.count() as f64 / before.pixels().len() as f64
}

#[test]
fn a_coarse_painting_comes_at_once_and_fades_into_the_one_that_render_gives() {
    let studio = Studio::new();
    studio.write("hills.ply", hills(600_000, [0.0; 3]));
    studio.run("bake hills.ply -o hills.impasto --up z");
    let mut stream = Stream::open(&studio.path("hills.impasto"), [320, 240]).unwrap();
    let (mut camera, frame_time) = (stream.overview(), Some(Duration::from_millis(16)));
    let (first, is_final) = stream.frame(camera, frame_time).unwrap();
    assert!(!is_final && stream.painter.bytes_read() < 1_000_000);
    assert!(difference(&first, &studio.render("hills.impasto")) < 8.0, "the first frame is no likeness");

    // A leap to where only pages far too coarse are at hand.
    camera.zoom = 40.0;
    let mut frames = vec![stream.frame(camera, frame_time).unwrap()];
    while !frames[frames.len() - 1].1 {
        frames.push(stream.frame(camera, frame_time).unwrap());
    }
    let (coarse, fine) = (&frames[0].0, &frames[frames.len() - 1].0);
    let worst = frames.windows(2).map(|pair| jumps(&pair[0].0, &pair[1].0)).fold(0.0, f64::max);
    assert!(
        jumps(coarse, fine) > 0.01 && worst < jumps(coarse, fine) / 10.0,
        "{worst} against {}",
        jumps(coarse, fine)
    );
    assert!(*fine == studio.render("hills.impasto --zoom 40"));
}

#[test]
fn a_close_up_far_from_the_origin_holds_still_as_the_camera_creeps() {
    let studio = Studio::new();
    // Two balls 200 km apart, where `f32` has steps of 1.6 cm.
    let ball = std::fs::read_to_string(studio.path("ball.obj")).unwrap();
    let vertices = || ball.lines().filter_map(|line| line.strip_prefix("v ")?.split_once(' '));
    let moved =
        |shift: f64| vertices().map(move |(x, rest)| format!("v {} {rest}\n", x.parse::<f64>().unwrap() + shift));
    studio.write("far.obj", moved(0.0).chain(moved(3.0)).chain(moved(200_000.0)).collect::<String>());
    studio.run("bake far.obj -o far.impasto");
    let mut stream = Stream::open(&studio.path("far.impasto"), [320, 240]).unwrap();
    let (mut camera, origin) = (stream.overview(), stream.manifest.origin);
    (camera.distance, camera.yaw, camera.pitch, camera.zoom) = (5.0, 0.0, 0.0, 4.0);
    let mut at = |x: f64| {
        camera.target = [x - origin[0], -origin[1], -origin[2]];
        stream.frame(camera, None).unwrap().0
    };
    // Steps of a hundredth of a pixel, and one across the 1.6 cm.
    let pictures = [0.0, 2e-5, 4e-5, 0.016].map(|shift| at(200_000.0 + shift));
    let [small, next, large] = [0, 1, 2].map(|step| difference(&pictures[step], &pictures[step + 1]));
    assert!(small > 0.0 && next > 0.0 && small.max(next) < large / 20.0, "{small}, {next}, {large}");
}

#[test]
fn a_frame_keeps_to_its_budget_with_broader_strokes() {
    let studio = Studio::with_asset();
    let paint = |budget: u32| {
        let picture = studio.render(&format!("ball.impasto --set budget={budget} --stats stats.json"));
        (picture, studio.json("stats.json")["frames"][0]["strokes"].as_u64().unwrap())
    };
    let ((free, wanted), (held, strokes)) = (paint(120_000), paint(2000));
    assert!(wanted > 4000 && (1500..=2000).contains(&strokes), "{strokes} of {wanted}");
    assert!(difference(&free, &held) < 12.0 && held == paint(2000).0, "{}", difference(&free, &held));
}

#[test]
fn a_damaged_page_is_named_once_and_the_coarser_level_stands_in() {
    let studio = Studio::with_asset();
    let (sound, mut bytes) = (studio.render("ball.impasto"), std::fs::read(studio.path("ball.impasto")).unwrap());
    let at = bytes.len() / 4;
    bytes[at] ^= 1;
    studio.write("damaged.impasto", bytes);
    let mut stream = Stream::open(&studio.path("damaged.impasto"), [320, 240]).unwrap();
    let (camera, mut errors) = (stream.overview(), Vec::new());
    assert!(
        !stream.frame(camera, Some(Duration::from_millis(16))).unwrap().1,
        "the first frame is painted, and not the last"
    );
    let last = loop {
        match stream.frame(camera, Some(Duration::from_millis(100))) {
            Ok((picture, true)) => break picture,
            other => errors.extend(other.err()),
        }
    };
    let [error] = &errors[..] else { panic!("{errors:?}") };
    assert!(error.to_string().starts_with("the page at byte"));
    studio.assert_refuses(&[("verify damaged.impasto", &error.to_string())]);
    assert!(last != sound && difference(&last, &sound) < 3.0, "{}", difference(&last, &sound));
}
