//! Scene files: placements, looks, occlusion, light, budget and camera paths.

use std::path::Path;

use image::RgbaImage;
use impasto_formats::scene::Scene;

use crate::support::*;

/// A nearly parallel view from the front. One unit is [`UNIT`] of the picture, and its middle is at a height of 1.
const FRONT: &str = "camera = { target = [0, 1, 0], distance = 105, zoom = 10, yaw = 0, pitch = 0 }\n";
/// As shares of the width and the height of a picture of the usual size.
const UNIT: [f32; 2] = [0.15, 0.2];

/// The TOML of one ball, with keys that are parted by semicolons.
fn ball(keys: &str) -> String {
    format!("[[objects]]\nfile = 'ball.impasto'\n{}\n", keys.replace("; ", "\n"))
}

/// The scene of some `parts` of TOML, with `options` as [`with_options`] takes them.
fn scene(parts: &[&str], options: &str) -> Scene {
    with_options(Scene::from_toml(&parts.concat()).unwrap(), options)
}

/// Where a point of the plane through the origin is in the [`FRONT`] view.
fn picture_from_world(x: f32, y: f32) -> [f32; 2] {
    [0.5 + x * UNIT[0], 0.5 - (y - 1.0) * UNIT[1]]
}

fn color_at(picture: &RgbaImage, x: f32, y: f32) -> Color {
    let [x, y] = picture_from_world(x, y);
    color_near(picture, x, y)
}

fn is_grey(color: Color) -> bool {
    color.iter().max().unwrap() - color.iter().min().unwrap() < 30
}

#[test]
fn the_files_of_version_1_are_painted() {
    let dir = TestDir::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("../formats/tests/v1").read_dir().unwrap() {
        let entry = entry.unwrap();
        std::fs::copy(entry.path(), dir.path("").join(entry.file_name())).unwrap();
    }
    dir.run("render scene.toml -o out.png --stats stats.json");
    assert_eq!(dir.picture("out.png").dimensions(), (200, 150));
    assert!(dir.stroke_counts()[0] > 1000);
}

#[test]
fn objects_stand_where_they_are_put_whatever_their_units() {
    let dir = TestDir::with_asset();
    dir.write("scene.toml", ball(""));
    assert!(mean_difference(&dir.thumbnail("scene.toml"), &dir.thumbnail("ball.impasto")) < 0.3);

    let mut painter = ScenePainter::new(&dir);
    for (keys, [left, top, right, bottom]) in [
        ("position = [1, 0.5, 0]", [0.0, 2.5, 2.0, 0.5]),
        ("height = 1; scale = 3", [-1.5, 3.0, 1.5, 0.0]),
        ("pivot = 'file'", [-1.0, 1.0, 1.0, -1.0]),
        ("rotation = [0, 0, 90]; position = [0, 1, 0]", [-2.0, 2.0, 0.0, 0.0]),
        (
            "height = 1; scale = 2; instances = [{ position = [-1, 0, 0] }, { position = [1, 0, 0], scale = 0.5 }]",
            [-3.0, 2.0, 2.5, 0.0],
        ),
    ] {
        let picture = painter.paint(scene(&[FRONT, &ball(keys)], "--background=none")).picture;
        let extent = Extent::of_paint(&picture, 0.0);
        let found = [extent.left, extent.top, extent.right, extent.bottom];
        let expected = [picture_from_world(left, top), picture_from_world(right, bottom)].concat();
        for (found, expected) in found.into_iter().zip(expected) {
            assert!((found - expected).abs() < 0.025, "{keys}: {extent:?}");
        }
    }
}

#[test]
fn objects_in_different_looks_hide_each_other_at_every_pixel_in_any_order() {
    // Grey balls stand before and behind the coloured one, and a third sinks into it.
    const GREY_COPIES: &str = "instances = [{ position = [-1, 0, 3] }, { position = [1.2, 0, -3] }, \
        { position = [0, 1.3, 0.5], scale = 0.5 }]";
    let dir = TestDir::with_pam();
    let mut painter = ScenePainter::new(&dir);
    let colored = ball("pam = 'dusk.pam'; set = ['pam.palette=0']");
    for grey_look in ["set = ['subject.chroma=0', 'light.key=white', 'light.fill=grey']", "style = 'pencil'"] {
        let grey = ball(&format!("{GREY_COPIES}; {grey_look}"));
        let picture = painter.paint(scene(&[FRONT, &grey, &colored], "")).picture;
        let points = [(-0.5, 0.7), (0.6, 0.7), (1.6, 1.0), (0.1, 1.85), (0.3, 1.2)];
        let are_grey = points.map(|(x, y)| is_grey(color_at(&picture, x, y)));
        assert_eq!(are_grey, [true, false, true, true, false], "{grey_look}");

        let [grey_first, grey_last] = [[FRONT, &grey, &colored], [FRONT, &colored, &grey]]
            .map(|parts| painter.paint_middle(scene(&parts, "--background=none"), 100).picture);
        assert!(mean_difference(&grey_first, &grey_last) < 0.05, "{grey_look}");
    }
}

#[test]
fn objects_share_one_budget() {
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    let dotted = ball("style = 'pointillist'; position = [-2, 0, 0]");
    let two_in_oil = ball("instances = [{}, { position = [2, 0, 0] }]");
    let parts = [FRONT, &dotted, &two_in_oil];
    assert!(painter.paint(scene(&parts, "--background=none")).stroke_count() > 4000);

    let limited = painter.paint(scene(&parts, "--background=none budget=2000"));
    assert!((1200..=2000).contains(&limited.stroke_count()), "{}", limited.stroke_count());
    for x in [-2.0, 0.0, 2.0] {
        let [red, _, blue] = color_at(&limited.picture, x - 0.2, 1.4);
        assert!(red > blue + 40, "the ball at {x} is not painted");
    }
}

#[test]
fn one_object_shades_another_and_lamps_light_what_they_reach() {
    const LOW_LIGHT: &str = "light = { azimuth = -60, elevation = 10 }\n";
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    let receiver = ball("position = [1.5, 0, 0]");
    let caster = ball("style = 'gouache'; position = [-1.1, 0.5, 1.5]");
    let lamp = |reach: u32| format!("lamps = [{{ position = [0.5, 2, 2], reach = {reach} }}]\n");
    // The red of the receiver's side that faces the light, at (0.95, 1.35). The caster is outside these columns.
    let mut brightness = |parts: &[&str]| {
        let picture = painter.paint_middle(scene(&[&[FRONT, LOW_LIGHT], parts].concat(), ""), 120).picture;
        color_near(&picture, 0.88, 0.43)[0]
    };
    let unshaded = brightness(&[&receiver]);
    let shaded = brightness(&[&receiver, &caster]);
    assert!(unshaded > shaded + 40, "{unshaded} and {shaded}");
    assert!(brightness(&[&lamp(5), &receiver, &caster]) > shaded + 30);
    assert_eq!(brightness(&[&lamp(1), &receiver, &caster]), shaded);
}

#[test]
fn a_fixed_light_does_not_turn_with_the_camera() {
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    let [fixed, following] = ["light.fixed=true light.azimuth=60", "light.azimuth=-40"]
        .map(|light| painter.paint_middle(model_scene(&format!("ball.impasto --yaw=100 {light}")), 80).picture);
    assert!(mean_difference(&fixed, &following) < 0.1);
}

#[test]
fn the_camera_goes_through_its_keys() {
    const KEYS: &str = "keys = [{ time = 0 }, { time = 0.5, yaw = 90, zoom = 20 }, { time = 1 }]\n";
    let dir = TestDir::with_asset();
    dir.write("scene.toml", [FRONT, KEYS, &ball("")].concat());
    let paint = |input: &str| dir.thumbnail(&format!("{input} --style wash.toml"));
    let frames = dir.frames("scene.toml --style wash.toml --fps 4 --size 48x96");
    assert_eq!(frames.len(), 4);
    assert!(frames[0] == paint("scene.toml"));
    assert!(mean_difference(&frames[1], &paint("scene.toml --time 0.25")) < 0.1);
    assert!(mean_difference(&frames[1], &frames[2]) > 5.0);
    assert!(mean_difference(&frames[2], &paint("scene.toml --yaw 90 --zoom 2")) < 0.1);
    assert!(frames[3] == frames[2], "a key keeps what it does not name");

    // A still shows the scene's own camera, and not its keys.
    dir.write("plain.toml", ["camera.yaw = 0\n", KEYS, &ball("")].concat());
    assert!(mean_difference(&paint("plain.toml --zoom 2"), &paint("ball.impasto --yaw 0 --zoom 2")) < 0.3);
}

#[test]
fn a_comb_turns_strokes_and_importance_brings_finer_ones() {
    const CLOSE: &str = "camera = { target = [0, 1.5, 0], distance = 105, zoom = 60, yaw = 0, pitch = 0 }\n";
    /// The point of the ball that the camera faces.
    const SPOT: &str = "0, 0.5, 0.85";
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    let mut paint = |keys: &str, options: &str| painter.paint_middle(scene(&[CLOSE, &ball(keys)], options), 80);

    for style in ["oil", "fur", "impressionist"] {
        let [combed_up, combed_across] = ["0, 1, 0", "1, 0, 0"].map(|direction| {
            let painted = paint(&format!("comb = [[{SPOT}, 0.9, {direction}]]"), &format!("--style={style}"));
            uprightness(&patch(&painted.picture, 0.5, 0.5))
        });
        assert!(combed_up > 1.5 * combed_across, "{style}: {combed_up} and {combed_across}");
    }

    let plain = paint("", "");
    let important = paint(&format!("importance = [[{SPOT}, 0.4, 1]]"), "");
    assert!(2 * important.stroke_count() > 3 * plain.stroke_count());
    let erased = paint(&format!("importance = [[{SPOT}, 0.4, 1], [{SPOT}, 2, 0]]"), "");
    assert_eq!(erased.stroke_count(), plain.stroke_count());
    assert!(erased.picture == plain.picture);
}

#[test]
fn a_scene_names_files_from_its_own_folder_and_says_what_is_wrong() {
    let dir = TestDir::new();
    dir.write("in/mine.toml", "light.azimuth = 60");
    dir.write(
        "in/scene.toml",
        "style = 'mine.toml'\n[[objects]]\nfile = '../ball.obj'\nbake = { up = 'z', points = 9000 }",
    );
    let by_options = dir.thumbnail("ball.obj --up z --points 9000 --style in/mine.toml");
    assert!(mean_difference(&dir.thumbnail("in/scene.toml"), &by_options) < 0.3);

    let object = |keys: &str| format!("[[objects]]\nfile = 'ball.obj'\n{keys}\n");
    let in_own_look = |number: u32| object(&format!("set = ['light.steps=1.{number:02}']\nbake.points = 500"));
    dir.write("lost.toml", object("").replace("ball", "bowl"));
    dir.write("typo.toml", object("postion = [0, 0, 0]"));
    dir.write("style.toml", object("style = 'oill'"));
    dir.write("bake.toml", object("bake.up = 'w'"));
    dir.write("live.toml", "footage = '/dev/null'");
    dir.write("many.toml", (0..33).map(in_own_look).collect::<String>());
    dir.assert_refuses(&[
        ("render lost.toml -o x.png", "bowl.obj: cannot be read"),
        ("render typo.toml -o x.png", "typo.toml: line 3: there is no key `postion`"),
        ("render style.toml -o x.png", "did you mean `oil`"),
        ("render bake.toml -o x.png", "ball.obj: in `bake`"),
        ("render live.toml -o x.png", "a live video cannot be part of a scene"),
        ("render many.toml -o x.png", "more than 32"),
        ("render in/scene.toml -o x.png --stats x.png", "--stats would replace it"),
        ("render in/mine.toml -o x.png", "this is a style"),
        ("render in/scene.toml -o x.png --up z", "takes no baking options"),
        ("render in/scene.toml -o x.png --stats in/scene.toml", "this is an input too"),
    ]);
}
