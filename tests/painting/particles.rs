//! Strokes that live in the picture, as particles: how they follow a video, and a model.

use image::imageops::{crop_imm, replace};
use image::{LumaA, Rgba, RgbaImage};
use impasto_benches::brushwork::{Intensity, mean, of_picture};
use impasto_benches::flow::{self, Flow, Follower};
use impasto_benches::steadiness::grip;
use impasto_formats::hash::random;

use crate::support::*;

/// The size of the clips that need no more width. A frame's cost follows its width over its height.
const NARROW: [u32; 2] = [90, 180];

fn narrow_frame(pixel: impl Fn(u32, u32) -> Rgba<u8>) -> RgbaImage {
    RgbaImage::from_fn(NARROW[0], NARROW[1], pixel)
}

/// A camera that pans to the right over the land.
fn pan(seed: u32, frame_count: u32, px_per_frame: f32) -> Vec<RgbaImage> {
    let frame = |number: u32| narrow_frame(|x, y| land(seed, x as f32 + px_per_frame * number as f32, y as f32));
    (0..frame_count).map(frame).collect()
}

/// A `view` with a square of other land before it, whose left side is at `left`.
fn with_square(view: &RgbaImage, left: f32) -> RgbaImage {
    RgbaImage::from_fn(view.width(), view.height(), |x, y| {
        let is_in_square = (left..left + 80.0).contains(&(x as f32)) && (50..130).contains(&y);
        if is_in_square { land(2, x as f32 - left, y as f32) } else { view[(x, y)] }
    })
}

#[test]
fn the_flow_follows_a_fast_pan_and_a_thing_that_moves_against_it() {
    let mut follower = Follower::new(&with_square(&view_of_land(1, 0.0), 70.0)).unwrap();
    let (flow, is_scene_cut) = follower.follow(&with_square(&view_of_land(1, 27.5), 82.0)).unwrap();
    assert!(!is_scene_cut);
    for (pixel, true_shift) in [((110, 90), 12.0), ((60, 20), -27.5), ((200, 160), -27.5)] {
        let [right, down] = flow[pixel].0;
        assert!((right - true_shift).hypot(down) < 0.5, "at {pixel:?} the flow is {right}, {down}");
    }
}

#[test]
fn strokes_move_with_a_pan_and_not_with_the_screen() {
    const PX_PER_FRAME: f32 = 3.0;
    let dir = TestDir::new();
    // How much the last two frames differ, once the last is moved back by so many pixels.
    let last_change = |frames: &[RgbaImage], shift_px: f32| {
        let [.., before, after] = frames else { panic!("too few frames") };
        flow::difference(before, after, &Flow::from_pixel(NARROW[0], NARROW[1], LumaA([-shift_px, 0.0])))
    };
    for look in ["oil", "hatching --set layers.lines.scale=4", "one-tone"] {
        let coherent = dir.paint_frames(&pan(1, 4, PX_PER_FRAME), &format!("--style {look}"));
        let afresh = dir.paint_frames(&pan(1, 2, PX_PER_FRAME), &format!("--style {look} --set coherence=off"));
        let with_pan = last_change(&coherent, PX_PER_FRAME);
        let with_screen = last_change(&coherent, 0.0);
        let with_new_strokes = last_change(&afresh, PX_PER_FRAME);
        assert!(
            with_pan < with_screen.min(with_new_strokes) / 4.0,
            "{look}: {with_pan} against {with_screen} and {with_new_strokes}"
        );
    }
}

#[test]
fn a_still_video_settles_to_identical_frames_even_with_noise() {
    const LAST_MOVING_FRAME: u32 = 4;
    let dir = TestDir::new();
    let view = narrow_frame(|x, y| land(1, x as f32, y as f32));
    let noisy_frame = |frame: u32| {
        let mut picture = with_square(&view, 20.0 + 6.0 * frame.min(LAST_MOVING_FRAME) as f32);
        for (index, value) in picture.iter_mut().enumerate() {
            // This leaves an opaque alpha as it is.
            *value = value.saturating_add((2.0 * random(frame, index as u32)) as u8);
        }
        picture
    };
    let frames = dir.paint_frames(&(0..30).map(noisy_frame).collect::<Vec<_>>(), "--fps 5");
    assert!(frames[3] != frames[4]);
    assert!(frames[25..].iter().all(|frame| *frame == frames[25]));
}

#[test]
fn nothing_outlives_a_scene_cut() {
    let dir = TestDir::new();
    dir.write("trails.toml", include_str!("../../docs/examples/trails.toml"));
    let first_shot = pan(1, 3, 4.0);
    let second_shot = pan(3, 2, 2.0);
    let second_alone = dir.paint_frames(&second_shot, "--style trails.toml");
    let both = dir.paint_frames(&[first_shot, second_shot].concat(), "--style trails.toml");
    assert_eq!(dir.scene_cuts(), [3]);
    assert!(both[3..] == second_alone);
}

#[test]
fn strokes_keep_their_number_and_leave_no_holes_while_the_picture_swells_and_shrinks() {
    const FRAMES_EACH_WAY: i32 = 20;
    /// One layer on a magenta canvas, with no wash to hide a hole.
    const BARE_STYLE: &str =
        "canvas.color = 'magenta'\nwash.subject = 0\n[[layers]]\nspacing = 1.5\nlength = 5\nwidth = 2\ntolerance = 10";
    let dir = TestDir::new();
    dir.write("bare.toml", BARE_STYLE);
    let zoomed = |frame: i32| {
        let scale = 0.96f32.powi(FRAMES_EACH_WAY - (frame - FRAMES_EACH_WAY).abs());
        let [middle_x, middle_y] = NARROW.map(|side| side as f32 / 2.0);
        narrow_frame(|x, y| land(1, (x as f32 - middle_x) * scale, (y as f32 - middle_y) * scale))
    };
    let frames = dir.paint_frames(&(0..=2 * FRAMES_EACH_WAY).map(zoomed).collect::<Vec<_>>(), "--style bare.toml");

    let counts = dir.stroke_counts();
    assert!(counts.iter().all(|&count| (0.7..1.6).contains(&(count as f64 / counts[0] as f64))), "{counts:?}");
    let is_canvas = |[red, green, blue]: Color| red.min(blue) > 230 && green < 40;
    let bare_shares: Vec<f32> = frames.iter().map(|frame| share_of_pixels(frame, is_canvas)).collect();
    assert!(bare_shares.iter().all(|&share| share < 0.005), "{bare_shares:?}");
}

/// A frame whose middle has the greys that a function gives. The land around holds the flow still.
fn with_grey_middle(grey: impl Fn(u32, u32) -> u8) -> RgbaImage {
    RgbaImage::from_fn(160, 180, |x, y| {
        let is_in_middle = (30..130).contains(&x) && (50..130).contains(&y);
        if is_in_middle { opaque([grey(x, y); 3]) } else { land(1, x as f32, y as f32) }
    })
}

#[test]
fn strokes_turn_fade_and_change_colour_gradually() {
    let dir = TestDir::new();
    dir.write("dots.toml", DOTS_STYLE);
    let second_middle = |frames: &[RgbaImage; 2], options: String| -> Intensity {
        of_picture(&crop_imm(&dir.paint_frames(frames, &options)[1], 55, 70, 50, 40).to_image())
    };

    let lightening = [116, 126].map(|grey| with_grey_middle(|_, _| grey));
    let [slow, quick] = ["motion.lag=5", "motion.lag=0"]
        .map(|setting| mean(second_middle(&lightening, format!("--set wash.subject=0 --set {setting}")).into_raw()));
    assert!(quick > slow + 0.005, "the colours are {slow} and {quick}");

    // The lighter grey is too light for any dots.
    let by_tone = "--style dots.toml --set layers.a.tone=0.565,0.58";
    let [slow, quick] = ["motion.fade=10", "motion.fade=0"]
        .map(|setting| darkness(&second_middle(&lightening, format!("{by_tone} --set {setting}"))));
    assert!(slow > 0.15 && quick < 0.01, "the ink that is left is {slow} and {quick}");

    let stripe = |position: u32| 120 + 12 * (position / 5 % 2) as u8;
    let upright_then_level = [with_grey_middle(|x, _| stripe(x)), with_grey_middle(|_, y| stripe(y))];
    let dashes = "--style dots.toml --set layers.a.length=2 --set layers.a.width=0.4 --set motion.lag=0";
    let are_upright = ["motion.turn=0", "motion.turn=3600"]
        .map(|setting| is_upright(&second_middle(&upright_then_level, format!("{dashes} --set {setting}"))));
    assert_eq!(are_upright, [true, false]);
}

#[test]
fn a_trail_stays_where_a_thing_has_been_and_then_goes() {
    /// A black block moves to the right until this frame, and so leaves the picture's first quarter.
    const STOP_FRAME: u32 = 5;
    /// At 10 frames a second, a trail of 1.2 seconds is gone by this frame.
    const LAST_FRAME: u32 = STOP_FRAME + 13;
    let dir = TestDir::new();
    dir.write("dots.toml", DOTS_STYLE);
    let pale_land =
        RgbaImage::from_fn(120, 180, |x, y| Rgba(land(1, x as f32, y as f32).0.map(|value| 170 + value / 3)));
    let frame = |number: u32| {
        let left = 15 * number.min(STOP_FRAME);
        drawn_on(&pale_land, BLACK, |x, y| (left..left + 40).contains(&x) && (50..130).contains(&y))
    };
    let clip: Vec<RgbaImage> = (0..=LAST_FRAME).map(frame).collect();
    let options = "--style dots.toml --fps 10 --set layers.a.tone=0.3,0.5 --set layers.a.from=screen";
    let plain = dir.paint_frames(&clip[..=STOP_FRAME as usize], &format!("{options} --set layers.a.trail=0"));
    let trailing = dir.paint_frames(&clip, &format!("{options} --set layers.a.trail=1.2"));

    let ink_behind = |frames: &[RgbaImage], number: u32| darkness_of_quarter(&frames[number as usize], 0);
    let [without, with] = [&plain, &trailing].map(|frames| ink_behind(frames, STOP_FRAME));
    assert!(with > without + 0.01, "{with} against {without}");
    let later = ink_behind(&trailing, LAST_FRAME);
    assert!(later < 0.002, "{later}");
}

#[test]
fn screen_strokes_stay_on_a_turning_model_and_die_when_they_are_hidden() {
    let dir = TestDir::new();
    dir.add_grey_ball();
    let from_screen = ["base", "form", "accents"].map(|layer| format!(" --set layers.{layer}.from=screen")).concat();
    let [with_surface, with_screen] = grip(&dir.path("grey.impasto"), &format!("oil{from_screen}")).unwrap();
    assert!(with_surface > 0.9 && with_screen < 0.3, "{with_surface} and {with_screen}");

    // Strokes that lived on behind the ball would add to the count, and come back across its face.
    dir.write("dots.toml", DOTS_STYLE);
    let frames = dir.frames(
        "grey.impasto --style dots.toml --set layers.a.from=screen --background white --size 300x600 --pitch 0 \
         --orbit 200 --frames 20 --fps 8",
    );
    let counts = dir.stroke_counts();
    assert!(counts.iter().all(|&count| (0.8..1.5).contains(&(count as f64 / counts[0] as f64))), "{counts:?}");

    // Even after half a turn, the dots in the middle move as one with the surface.
    let middle = |frame: &RgbaImage| crop_imm(frame, 138, 275, 24, 50).to_image();
    let change_after_shift = |shift_px: i64| {
        let mut shifted = frames[18].clone();
        replace(&mut shifted, &frames[18], -shift_px, 0);
        mean_difference(&middle(&shifted), &middle(&frames[19]))
    };
    let with_surface = (18..34).map(change_after_shift).fold(f64::MAX, f64::min);
    assert!(with_surface < 0.4 * change_after_shift(0), "{with_surface} against {}", change_after_shift(0));
}
