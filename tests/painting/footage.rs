//! Photos, alone and behind a model.

use image::imageops::{blur, crop_imm};
use image::{Rgba, RgbaImage};
use impasto_benches::brushwork::{fine_contrast, of_picture, pearson};
use impasto_formats::style::BUILT_IN;

use crate::support::*;

#[test]
fn a_photo_keeps_its_size_its_colours_and_its_transparency() {
    let dir = TestDir::new();
    let red_blue_and_clear = |x, y| match (x, y) {
        (_, 151..) => Rgba([0; 4]),
        (..=75, _) => opaque([200, 40, 30]),
        _ => opaque([30, 60, 200]),
    };
    dir.save("photo.png", &RgbaImage::from_fn(151, 203, red_blue_and_clear));
    let painted = dir.paint_photo("photo.png");
    assert_eq!(painted.dimensions(), (151, 203));
    assert!(dir.stroke_counts()[0] > 500);
    let [left, right] = [0.25, 0.75].map(|x| color_near(&painted, x, 0.4));
    assert!(left[0].abs_diff(200) < 25 && left[2] < 70, "{left:?}");
    assert!(right[2].abs_diff(200) < 25, "{right:?}");
    // Strokes may overrun the edge of what is clear by a few pixels.
    for (_, y, pixel) in painted.enumerate_pixels() {
        assert!(y > 140 || pixel[3] == 255, "row {y} is not opaque");
        assert!(y < 165 || pixel[3] == 0, "row {y} is not clear");
    }
    assert_eq!(color_near(&dir.paint_photo("photo.png --background yellow"), 0.5, 0.93), [255, 255, 0]);
    assert!(!dir.path("cache").exists(), "a photo needs no bake");
}

#[test]
fn every_style_and_example_shows_the_photo_in_marks_of_its_own() {
    let dir = TestDir::with_pam();
    let photo = RgbaImage::from_fn(120, 360, |x, y| land(1, x as f32 / 2.0, y as f32 / 2.0));
    dir.save("photo.png", &photo);
    dir.write("lu-10b.toml", include_str!("../../docs/examples/lu-10b.toml"));
    dir.write("lu-10c.toml", include_str!("../../docs/examples/lu-10c.toml"));
    // A style file needs no extension.
    dir.write("lu-10d", include_str!("../../docs/examples/lu-10d.toml"));
    let built_in = BUILT_IN.iter().map(|&(name, _)| name);
    let looks = built_in.chain(["oil --pam dusk.pam", "lu-10b.toml", "lu-10c.toml", "./lu-10d"]);

    let broad_shapes = |picture: &RgbaImage| blur(&of_picture(picture), 5.0).into_raw();
    let mut seen = vec![("the photo", photo.clone())];
    for look in looks {
        let painted = dir.paint_photo(&format!("photo.png --style {look}"));
        let likeness = correlation(&broad_shapes(&painted), &broad_shapes(&photo));
        assert!(likeness > 0.6, "{look}: {likeness}");
        for (other_look, other) in &seen {
            assert!(mean_difference(other, &painted) > 2.0, "{look} is like {other_look}");
        }
        seen.push((look, painted));
    }
}

/// Pearson's correlation of values whose means need not be 0.
fn correlation(first: &[f32], second: &[f32]) -> f32 {
    let [first, second] = [first, second].map(|values| {
        let mean = impasto_benches::brushwork::mean(values.iter().copied());
        values.iter().map(|value| value - mean).collect::<Vec<_>>()
    });
    pearson(&first, &second)
}

/// The example follows Fig. 10a of Lu et al.
#[test]
fn the_pen_example_draws_the_edges_alone() {
    let dir = TestDir::new();
    dir.write("pen.toml", include_str!("../../docs/examples/lu-10a.toml"));
    dir.save("halves.png", &drawn_on(&flat_picture([360, 360], [20; 3]), [150; 3], |x, _| x > 135));
    let drawn = dir.paint_photo("halves.png --style pen.toml --set canvas.color=white --set canvas.weave=0");
    assert!(darkness_of_quarter(&drawn, 1) > 0.005);
    assert!(darkness_of_quarter(&drawn, 3) < 0.001);
}

#[test]
fn layers_go_by_gradient_probability_and_emphasis() {
    let dir = TestDir::new();
    dir.write("dots.toml", DOTS_STYLE);
    dir.save("land.png", &view_of_land(1, 0.0));
    dir.save("half.png", &drawn_on(&view_of_land(1, 0.0), [130; 3], |x, _| x < 120));
    let ink_left_and_right = |input: &str| {
        let painted = dir.paint_photo(&format!("{input} --style dots.toml"));
        [0, 3].map(|quarter| darkness_of_quarter(&painted, quarter))
    };

    let [plain, busy] = ink_left_and_right("half.png --set layers.a.gradient=0.03,1");
    assert!(plain < 0.002 && busy > 0.1, "{plain} and {busy}");
    let [plain, busy] = ink_left_and_right("half.png --set layers.a.gradient=0,0.008");
    assert!(plain > 3.0 * busy, "{plain} and {busy}");

    let [all, _] = ink_left_and_right("land.png");
    let [quarter, _] = ink_left_and_right("land.png --set layers.a.probability=0.25");
    assert!((0.2..0.3).contains(&(quarter / all)), "{quarter} of {all}");

    let on_the_left = "land.png --set layers.a.gradient=0.03,1 --set emphasis.around=0 --set emphasis.point=0.1,0.5";
    let [near, far] = ink_left_and_right(on_the_left);
    assert!(near > 0.02 && far < 0.002, "{near} and {far}");
    let [_, within_radius] = ink_left_and_right(&format!("{on_the_left} --set emphasis.radius=400"));
    assert!(within_radius > 0.1, "{within_radius}");

    dir.paint_photo("land.png --set budget=3000");
    assert!((2000..=3000).contains(&dir.stroke_counts()[0]), "{:?}", dir.stroke_counts());
}

#[test]
fn a_model_stands_before_a_photo_or_a_video_and_casts_its_shadow_there() {
    let dir = TestDir::with_asset();
    dir.save("lawn.png", &flat_picture([320, 240], [90, 190, 70]));
    let painted = dir.paint_photo("ball.impasto --background lawn.png --yaw 0 --pitch 20 --zoom 0.6");
    let lawn = color_near(&painted, 0.1, 0.1);
    let ball = color_near(&painted, 0.47, 0.42);
    let shadow = color_near(&painted, 0.68, 0.66);
    assert!(lawn[1].abs_diff(190) < 20, "{lawn:?}");
    assert!(ball[0] > 2 * ball[1], "{ball:?}");
    assert!(shadow[1] + 30 < lawn[1], "{shadow:?} and {lawn:?}");
    assert!(fine_contrast(&of_picture(&crop_imm(&painted, 0, 0, 80, 80).to_image())) > 0.004, "the lawn is paint too");

    let pan = [0.0, 5.0, 10.0].map(|left| view_of_land(1, left));
    dir.save_frames(&pan);
    let frames = dir.frames("ball.impasto --background in/%d.png --zoom 0.5 --set emphasis.background=1");
    assert_eq!(frames.len(), 3);
    let [from_last, from_first] = [2, 0].map(|frame| mean_difference(&frames[2], &pan[frame]));
    assert!(from_last < 0.85 * from_first, "the last frame differs by {from_last} from its own, and {from_first}");
    let stroke_count = dir.stroke_counts()[0];
    dir.frames("ball.impasto --background in/%d.png --zoom 0.5 --frames 1 --set emphasis.background=0.2");
    assert!(10 * dir.stroke_counts()[0] < 7 * stroke_count);

    dir.assert_refuses(&[
        ("render ball.impasto -o x.png --background absent.png", "absent.png: cannot be read"),
        ("render ball.impasto -o x.png --background ball.obj", "not a photo or a video"),
        ("render ball.impasto -o lawn.png --background lawn.png", "this is an input too"),
        ("render in/%d.png -o in/%d.png", "this is an input too"),
        ("render in/%d.png -o x.png --yaw 30", "can have no --yaw"),
        ("render in/%04d.png -o x.png", "no picture has such a name"),
    ]);
}
