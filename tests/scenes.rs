//! Scene files: places, looks, hiding, light, budget and camera paths.

use image::RgbaImage;
use impasto_benches::brushwork::change;

use crate::brushwork::patch;
use crate::studio::{Studio, color_near, difference, extent};

/// One unit is a fifth of the picture's height, at the origin's depth.
const FRONT: &str = "camera = { target = [0, 1, 0], distance = 105, zoom = 10, yaw = 0, pitch = 0 }\n";

fn ball(keys: &str) -> String {
    format!("[[objects]]\nfile = 'ball.impasto'\n{}\n", keys.replace("; ", "\n"))
}

fn paint(studio: &Studio, parts: &[&str], options: &str) -> RgbaImage {
    studio.write("scene.toml", parts.concat());
    studio.render(&format!("scene.toml --stats stats.json {options}"))
}

/// The colour about a point of the plane through the origin.
fn at(picture: &RgbaImage, x: f32, y: f32) -> [u32; 3] {
    color_near(picture, 0.5 + x * 0.15, 0.5 - (y - 1.0) * 0.2)
}

fn is_grey(color: [u32; 3]) -> bool {
    color.iter().max().unwrap() - color.iter().min().unwrap() < 30
}

#[test]
fn the_files_of_version_1_are_painted() {
    let (studio, frozen) = (Studio::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/v1"));
    for file in std::fs::read_dir(frozen).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), studio.path(file.file_name().to_str().unwrap())).unwrap();
    }
    studio.run("render scene.toml -o out.png --stats stats.json");
    assert!(studio.picture("out.png").dimensions() == (200, 150) && studio.strokes()[0] > 1000.0);
}

#[test]
fn objects_stand_where_they_are_put_whatever_their_units() {
    let studio = Studio::with_asset();
    assert!(difference(&paint(&studio, &[&ball("")], ""), &studio.render("ball.impasto")) < 0.3);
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
        let found = extent(&paint(&studio, &[FRONT, &ball(keys)], "--background none"), 0.0);
        let expected = [0.5 + 0.15 * left, 0.7 - 0.2 * top, 0.5 + 0.15 * right, 0.7 - 0.2 * bottom];
        assert!(found.iter().zip(expected).all(|(own, expected)| (own - expected).abs() < 0.025), "{keys}: {found:?}");
    }
}

#[test]
fn objects_in_different_looks_hide_each_other_at_every_pixel_in_any_order() {
    let studio = Studio::with_pam();
    // Grey ones stand before and behind the coloured one, and a third sinks into it.
    let copies = "instances = [{ position = [-1, 0, 3] }, { position = [1.2, 0, -3] }, { position = [0, 1.3, 0.5], scale = 0.5 }]";
    for look in ["set = ['subject.chroma=0', 'light.key=white', 'light.fill=grey']", "style = 'pencil'"] {
        let (grey, colored) = (ball(&format!("{copies}; {look}")), ball("pam = 'dusk.pam'; set = ['pam.palette=0']"));
        let picture = paint(&studio, &[FRONT, &grey, &colored], "");
        let greys =
            [(-0.5, 0.7), (0.6, 0.7), (1.6, 1.0), (0.1, 1.85), (0.3, 1.2)].map(|(x, y)| is_grey(at(&picture, x, y)));
        assert_eq!(greys, [true, false, true, true, false], "{look}");
        let [one, other] =
            [[&grey, &colored], [&colored, &grey]].map(|[a, b]| paint(&studio, &[FRONT, a, b], "--background none"));
        assert!(difference(&one, &other) < 0.05);
    }
}

#[test]
fn objects_share_one_budget() {
    let studio = Studio::with_asset();
    let scene = [
        FRONT,
        &ball("style = 'pointillist'; position = [-2, 0, 0]"),
        &ball("instances = [{}, { position = [2, 0, 0] }]"),
    ];
    paint(&studio, &scene, "--background none");
    assert!(studio.strokes()[0] > 4000.0);
    let picture = paint(&studio, &scene, "--background none --set budget=2000");
    assert!((1200.0..=2000.0).contains(&studio.strokes()[0]), "{:?}", studio.strokes());
    assert!([-2.0, 0.0, 2.0].iter().all(|&x| matches!(at(&picture, x - 0.2, 1.4), [red, _, blue] if red > blue + 40)));
}

#[test]
fn one_object_shades_another_and_lamps_light_what_they_reach() {
    let studio = Studio::with_asset();
    let (light, pair) = ("light = { azimuth = -60, elevation = 10 }\n", ball("position = [1.5, 0, 0]"));
    let red = |parts: &[&str], x: f32| at(&paint(&studio, &[&[FRONT, light], parts].concat(), ""), x, 1.35)[0];
    let other = ball("style = 'gouache'; position = [-1.1, 0.5, 1.5]");
    let shaded = red(&[&pair, &other], 0.95);
    assert!(red(&[&pair], 0.95) > shaded + 40);
    let lamp = |reach| format!("lamps = [{{ position = [0.5, 2, 2], reach = {reach} }}]\n");
    assert!(red(&[&lamp(5), &pair, &other], 0.95) > shaded + 30 && red(&[&lamp(1), &pair, &other], 0.95) == shaded);

    let lit = |options| studio.render(&format!("ball.impasto --yaw 100 {options}"));
    assert!(difference(&lit("--set light.fixed=true --set light.azimuth=60"), &lit("--set light.azimuth=-40")) < 0.1);
}

#[test]
fn the_camera_goes_through_its_keys() {
    let studio = Studio::with_asset();
    let keys = "keys = [{ time = 0 }, { time = 0.5, yaw = 90, zoom = 20 }, { time = 1 }]\n";
    let still = paint(&studio, &[FRONT, keys, &ball("")], "");
    let frames = studio.frames("scene.toml --fps 4 --size 320x240");
    assert!(frames.len() == 4 && frames[0] == still && frames[2] == frames[3]);
    studio.write("plain.toml", ["camera.yaw = 0\n", keys, &ball("")].concat());
    assert!(difference(&studio.render("plain.toml --zoom 2"), &studio.render("ball.impasto --yaw 0 --zoom 2")) < 0.3);
    assert!(difference(&frames[2], &studio.render("scene.toml --yaw 90 --zoom 2")) < 0.1);
    assert!(
        difference(&frames[1], &studio.render("scene.toml --time 0.25")) < 0.1
            && difference(&frames[1], &frames[2]) > 5.0
    );
}

#[test]
fn a_comb_turns_strokes_and_importance_brings_finer_ones() {
    let studio = Studio::with_asset();
    let close = "camera = { target = [0, 1.5, 0], distance = 105, zoom = 60, yaw = 0, pitch = 0 }\n";
    for style in ["oil", "fur", "impressionist"] {
        let uprightness = |direction: &str| {
            let dab = ball(&format!("comb = [[0, 0.5, 0.85, 0.9, {direction}]]"));
            let middle = patch(&paint(&studio, &[close, &dab], &format!("--style {style}")), 0.5, 0.5);
            change(&middle, [1, 0]) / change(&middle, [0, 1])
        };
        assert!(uprightness("0, 1, 0") > 1.5 * uprightness("1, 0, 0"), "{style}");
    }
    let strokes = |keys: &str| {
        let picture = paint(&studio, &[close, &ball(keys)], "");
        (studio.strokes()[0], picture)
    };
    let (plain, dab) = (strokes(""), "[0, 0.5, 0.85, 0.4, 1]");
    assert!(strokes(&format!("importance = [{dab}]")).0 > 1.5 * plain.0);
    assert!(strokes(&format!("importance = [{dab}, [0, 0.5, 0.85, 2, 0]]")) == plain, "a dab of 0 erases");
}

#[test]
fn a_scene_names_files_from_its_own_folder_and_says_what_is_wrong() {
    let studio = Studio::new();
    std::fs::create_dir(studio.path("in")).unwrap();
    studio.write("in/mine.toml", "light.azimuth = 60");
    studio.write(
        "in/scene.toml",
        "style = 'mine.toml'\n[[objects]]\nfile = '../ball.obj'\nbake = { up = 'z', points = 9000 }",
    );
    assert!(
        difference(
            &studio.render("in/scene.toml"),
            &studio.render("ball.obj --up z --points 9000 --style in/mine.toml")
        ) < 0.3
    );

    let object = |keys: &str| format!("[[objects]]\nfile = 'ball.obj'\n{keys}\n");
    let many: String =
        (0..33).map(|number| object(&format!("set = ['light.steps=1.{number:02}']\nbake.points = 500"))).collect();
    for (name, text) in [
        ("lost", object("").replace("ball", "bowl")),
        ("typo", object("postion = [0, 0, 0]")),
        ("style", object("style = 'oill'")),
        ("bake", object("bake.up = 'w'")),
        ("live", "footage = '/dev/null'".into()),
        ("many", many),
    ] {
        studio.write(&format!("{name}.toml"), text);
    }
    studio.assert_refuses(&[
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
