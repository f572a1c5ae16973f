//! Strokes that live in the picture: how they follow a video, and a model.

use image::{LumaA, Rgba, RgbaImage};
use impasto_benches::brushwork::{mean, of_picture};
use impasto_benches::flow::{self, Flow, Follower};
use impasto_benches::steadiness;
use impasto_formats::hash::random;

use crate::brushwork::is_upright;
use crate::footage::{DOTS, ink};
use crate::studio::{Studio, difference, drawn_on, land, view_of_land};

fn pan(frames: u32, speed: f32) -> Vec<RgbaImage> {
    (0..frames).map(|frame| view_of_land(1, speed * frame as f32)).collect()
}

fn sideways(pixels: f32) -> Flow {
    Flow::from_pixel(240, 180, LumaA([pixels, 0.0]))
}

/// A square of other land, with its left side at `left`, before a view.
fn with_square(view: &RgbaImage, left: f32) -> RgbaImage {
    let is_inside = |x: u32, y: u32| (left..left + 80.0).contains(&(x as f32)) && (50..130).contains(&y);
    RgbaImage::from_fn(240, 180, |x, y| if is_inside(x, y) { land(2, x as f32 - left, y as f32) } else { view[(x, y)] })
}

#[test]
fn the_flow_follows_a_fast_pan_and_a_thing_that_moves_against_it() {
    let mut follower = Follower::new(&with_square(&view_of_land(1, 0.0), 70.0)).unwrap();
    let (found, is_cut) = follower.follow(&with_square(&view_of_land(1, 27.5), 82.0)).unwrap();
    for (place, truth) in [((110, 90), 12.0), ((60, 20), -27.5), ((200, 160), -27.5)] {
        assert!(!is_cut && (found[place][0] - truth).hypot(found[place][1]) < 0.5, "{place:?}: {:?}", found[place]);
    }
}

#[test]
fn strokes_move_with_a_pan_and_not_with_the_glass() {
    let studio = Studio::new();
    for look in ["oil", "hatching --set layers.lines.scale=4", "one-tone"] {
        let paint = |options: &str| studio.paint_frames(&pan(6, 3.0), &format!("--style {look} {options}"));
        let change = |frames: &[RgbaImage], pixels| flow::difference(&frames[4], &frames[5], &sideways(pixels));
        let (on, off) = (paint(""), paint("--set coherence=off"));
        let (with_picture, with_glass, afresh) = (change(&on, -3.0), change(&on, 0.0), change(&off, -3.0));
        assert!(with_picture < with_glass.min(afresh) / 4.0, "{look}: {with_picture}, {with_glass} and {afresh}");
    }
}

#[test]
fn a_still_video_settles_to_identical_frames_even_with_noise() {
    let studio = Studio::new();
    let noisy = |frame: u32| {
        let mut view = with_square(&view_of_land(1, 0.0), 40.0 + 6.0 * frame.min(4) as f32);
        let channels = (0..).zip(view.iter_mut()).filter(|(at, _)| at % 4 != 3);
        channels.for_each(|(at, value)| *value = value.saturating_add((2.0 * random(frame, at)) as u8));
        view
    };
    let frames = studio.paint_frames(&(0..30).map(noisy).collect::<Vec<_>>(), "--fps 5");
    assert!(frames[3] != frames[4] && frames[25..].iter().all(|frame| *frame == frames[25]));
}

#[test]
fn nothing_outlives_a_cut() {
    let studio = Studio::new();
    studio.write("trails.toml", include_str!("../docs/examples/trails.toml"));
    let (before, after) = (pan(3, 4.0), [0.0, 2.0].map(|left| view_of_land(3, left)));
    let alone = studio.paint_frames(&after, "--style trails.toml");
    let both = studio.paint_frames(&[&before[..], &after].concat(), "--style trails.toml");
    let cuts: Vec<bool> = (0..5).map(|frame| studio.json("stats.json")["frames"][frame]["cut"] == true).collect();
    assert!(cuts == [false, false, false, true, false] && both[3..] == alone);
}

#[test]
fn strokes_keep_their_number_and_leave_no_holes_while_the_picture_swells_and_shrinks() {
    let studio = Studio::new();
    let zoomed = |frame: i32| {
        let scale = 0.96f32.powi(20 - (frame - 20).abs());
        RgbaImage::from_fn(240, 180, |x, y| land(1, (x as f32 - 120.0) * scale, (y as f32 - 90.0) * scale))
    };
    // One layer, with no wash under it.
    studio.write(
        "bare.toml",
        "canvas.color = 'magenta'\nwash.subject = 0\n[[layers]]\nspacing = 1.5\nlength = 5\nwidth = 2\ntolerance = 10",
    );
    let frames = studio.paint_frames(&(0..41).map(zoomed).collect::<Vec<_>>(), "--style bare.toml");
    let strokes = studio.strokes();
    assert!(strokes.iter().all(|count| (0.7..1.6).contains(&(count / strokes[0]))), "{strokes:?}");
    let holes =
        frames.iter().map(|frame| frame.pixels().filter(|pixel| pixel[0].min(pixel[2]) > 230 && pixel[1] < 40).count());
    assert!(holes.clone().all(|pixels| pixels < 240 * 180 / 200), "{:?}", holes.collect::<Vec<_>>());
}

#[test]
fn strokes_turn_fade_and_change_colour_gradually() {
    let studio = Studio::new();
    // The land holds the flow still, while what is in the middle changes.
    let around = |middle: &dyn Fn(u32, u32) -> u8| {
        let is_inside = |x, y| (70..170).contains(&x) && (50..130).contains(&y);
        RgbaImage::from_fn(240, 180, |x, y| {
            if is_inside(x, y) {
                Rgba([middle(x, y), middle(x, y), middle(x, y), 255])
            } else {
                land(1, x as f32, y as f32)
            }
        })
    };
    // The middle of the second frame, with a slow setting and with a quick one.
    let middles = |frames: [RgbaImage; 2], look: &str, settings: [&str; 2]| {
        settings.map(|setting| {
            let painted = studio.paint_frames(&frames, &format!("{look} --set {setting}"));
            of_picture(&image::imageops::crop_imm(&painted[1], 95, 70, 50, 40).to_image())
        })
    };
    let lightening = || [around(&|_, _| 116), around(&|_, _| 126)];
    let [slow, quick] =
        middles(lightening(), "--set wash.subject=0", ["motion.lag=5", "motion.lag=0"]).map(|own| mean(own.into_raw()));
    assert!(quick > slow + 0.005, "{slow} and {quick}");

    studio.write("dots.toml", DOTS);
    let by_tone = "--style dots.toml --set layers.a.tone=0.565,0.58";
    let [slow, quick] =
        middles(lightening(), by_tone, ["motion.fade=10", "motion.fade=0"]).map(|own| mean(own.into_raw()));
    assert!(slow < 0.85 && quick > 0.99, "{slow} and {quick}");

    let dashes = "--style dots.toml --set layers.a.length=2 --set layers.a.width=0.4 --set motion.lag=0";
    let stripes = [around(&|x, _| 120 + 12 * (x / 5 % 2) as u8), around(&|_, y| 120 + 12 * (y / 5 % 2) as u8)];
    assert_eq!(
        middles(stripes, dashes, ["motion.turn=0", "motion.turn=3600"]).each_ref().map(is_upright),
        [true, false]
    );
}

#[test]
fn a_trail_stays_where_a_thing_has_been_and_then_goes() {
    let studio = Studio::new();
    studio.write("dots.toml", DOTS);
    let pale = RgbaImage::from_fn(240, 180, |x, y| Rgba(land(1, x as f32, y as f32).0.map(|value| 170 + value / 3)));
    let at = |frame: u32| {
        drawn_on(&pale, [0; 3], |x, y| {
            (0..40).contains(&(x as i32 - 15 * frame.min(8) as i32)) && (50..130).contains(&y)
        })
    };
    let left_behind = |trail: &str| {
        let options = format!(
            "--style dots.toml --fps 10 --set layers.a.tone=0.3,0.5 --set layers.a.from=screen --set layers.a.trail={trail}"
        );
        let frames = studio.paint_frames(&(0..22).map(at).collect::<Vec<_>>(), &options);
        [8, 21].map(|frame| ink(&frames[frame], 0))
    };
    let ([without, _], [with, later]) = (left_behind("0"), left_behind("1.2"));
    assert!(with > without + 0.01 && later < 0.002, "{without}, {with} and {later}");
}

#[test]
fn screen_strokes_stay_on_a_turning_model_and_die_when_they_are_hidden() {
    let studio = Studio::new();
    let ball = steadiness::grey_ball(&studio.path("")).unwrap();
    let from_screen = ["base", "form", "accents"].map(|layer| format!(" --set layers.{layer}.from=screen")).concat();
    let [surface, screen] = steadiness::grip(&ball, &format!("oil{from_screen}")).unwrap();
    assert!(surface > 0.9 && screen < 0.3, "{surface} and {screen}");

    // Strokes that lived on behind the ball would come back across its face.
    studio.write("dots.toml", DOTS);
    let frames = studio.frames("grey.impasto --style dots.toml --set layers.a.from=screen --background white --size 300x300 --pitch 0 --orbit 200 --frames 20 --fps 8");
    let strokes = studio.strokes();
    assert!(strokes.iter().all(|count| (0.8..1.5).contains(&(count / strokes[0]))), "{strokes:?}");
    let middle = |frame: &RgbaImage| image::imageops::crop_imm(frame, 138, 125, 24, 50).to_image();
    let shifted = |pixels: i64| {
        let mut before = frames[18].clone();
        image::imageops::replace(&mut before, &frames[18], -pixels, 0);
        difference(&middle(&before), &middle(&frames[19]))
    };
    assert!((18..34).map(shifted).fold(f64::MAX, f64::min) < 0.4 * shifted(0));
}
