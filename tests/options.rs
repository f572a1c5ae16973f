//! Each key of a style does what it says. A case is some settings to start from, a change, and its effect.

use std::collections::HashMap;

use image::{Rgba, RgbaImage};
use impasto_benches::brushwork::{change, fine_contrast, mean, of_picture};

use crate::brushwork::patch;
use crate::studio::{Studio, difference, drawn_on};
use Measure::*;

/// One layer of black pen strokes on white, with nothing left to chance.
const PLAIN: &str = "
canvas = { color = 'white', weave = 0 }
wash = { subject = 0, backdrop = 0, blur = 0 }
[[layers]]
name = 'a'
mark = 'pen'
color = 'black'
spacing = 3
length = 3
width = 0.4
tolerance = 10
thickness = 0
vary_angle = 0
vary_place = 0
vary_size = 0
vary_lightness = 0
vary_hue = 0
";

#[derive(Clone, Copy, Debug)]
enum Measure {
    Strokes,
    /// The mean darkness: of the whole, of its middle, and of its left over its right.
    Ink,
    MiddleInk,
    LeftInk,
    /// Fine contrast.
    Busy,
    /// How far the middle changes across more than down.
    Upright,
    Chroma,
    Green,
    Covered,
    /// The mean difference from the picture before the change, plus a little.
    Change,
}

struct Painted {
    picture: RgbaImage,
    strokes: f32,
}

impl Measure {
    fn of(self, Painted { picture, strokes }: &Painted, before: &Painted) -> f32 {
        let ink = |x| 1.001 - mean(patch(picture, x, 0.5).into_raw());
        let by_pixel = |value: fn([f32; 4]) -> f32| mean(picture.pixels().map(|pixel| value(pixel.0.map(f32::from))));
        match self {
            Strokes => strokes + 0.5,
            Ink => 1.001 - mean(of_picture(picture).into_raw()),
            MiddleInk => ink(0.5),
            LeftInk => ink(0.28) / ink(0.72),
            Busy => fine_contrast(&of_picture(picture)),
            Upright => change(&patch(picture, 0.5, 0.35), [1, 0]) / change(&patch(picture, 0.5, 0.35), [0, 1]),
            Chroma => 0.1 + by_pixel(|[r, g, b, _]| r.max(g).max(b) - r.min(g).min(b)),
            Green => 0.1 + by_pixel(|[r, g, b, _]| (g - r.max(b)).max(0.0)),
            Covered => by_pixel(|[r, g, b, _]| f32::from(r + g + b < 740.0)),
            Change => 0.1 + difference(picture, &before.picture) as f32,
        }
    }
}

/// The measure must grow by at least the factor, or shrink by it if that is under 1.
/// `a.` is short for `layers.a.`, and a word that starts with `--` or `@` is an option or the model.
fn assert_effects(studio: &Studio, cases: &[(&str, &str, Measure, f32)]) {
    studio.write("plain.toml", PLAIN);
    let paint = |words: &str| {
        let model = words.split(' ').find_map(|word| word.strip_prefix('@')).unwrap_or("ball.impasto");
        let background = if words.contains("backdrop") { "" } else { "--background white" };
        let option = |word: &str| match word.strip_prefix("a.") {
            Some(key) => format!(" --set layers.a.{key}"),
            None if word.starts_with("--") => format!(" {word}"),
            None => format!(" --set {word}"),
        };
        let options: String = words.split_whitespace().filter(|word| !word.starts_with('@')).map(option).collect();
        studio.run(&format!("render {model} -o out.png --size 300x300 --style plain.toml --yaw 0 --stats stats.json {background} {options}"));
        Painted {
            picture: studio.picture("out.png"),
            strokes: studio.json("stats.json")["frames"][0]["strokes"].as_f64().unwrap() as f32,
        }
    };
    let (mut starts, mut failures) = (HashMap::new(), Vec::new());
    for &(start, change, measure, factor) in cases {
        let (before, after) =
            (&*starts.entry(start).or_insert_with(|| paint(start)), paint(&format!("{start} {change}")));
        let ratio = measure.of(&after, before) / measure.of(before, before);
        if !(if factor > 1.0 { ratio >= factor } else { ratio <= factor }) {
            failures.push(format!("{change}: {measure:?} changed by {ratio}, and not {factor}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Also holds `left.png`, which is white on the left alone, and `cube.obj`.
fn studio() -> Studio {
    let studio = Studio::with_asset();
    studio.save("left.png", &drawn_on(&RgbaImage::from_pixel(64, 64, Rgba([0, 0, 0, 255])), [255; 3], |x, _| x < 32));
    let corners =
        (0..8).map(|i| format!("v {} {} {}\n", (i & 1) + (i >> 2), i >> 1 & 1, (i >> 2) - (i & 1))).collect::<String>();
    studio.write("cube.obj", corners + "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n");
    studio.run("bake cube.obj -o cube.impasto --points 100000");
    studio
}

#[test]
fn keys_that_choose_strokes() {
    const LINES: &str = "a.spacing=1 a.length=1.5 a.from=contours";
    const CUBE: &str = "@cube.impasto a.spacing=1 a.length=1.5 a.from=contours";
    const BORDERS: &str = "a.spacing=1 a.length=1.5 a.from=borders";
    assert_effects(
        &studio(),
        &[
            ("", "a.spacing=1.5", Strokes, 3.2),
            ("", "a.opacity=0", Strokes, 0.01),
            ("a.spacing=0.5", "budget=2000", Strokes, 0.2),
            ("", "brush=0.5", Strokes, 3.0),
            ("--zoom=3", "a.fixed=on", Strokes, 0.3),
            ("backdrop.ground=off", "a.on=backdrop", MiddleInk, 0.1),
            ("", "a.detail=0.1", Strokes, 0.6),
            ("a.detail=1", "a.curvature=3", Strokes, 20.0),
            ("", "a.tone=0.3,0.7", LeftInk, 0.7),
            ("", "a.tone=0.7,0.3", LeftInk, 1.2),
            ("a.tone=0.2,0.8", "a.swell=1", Strokes, 1.4),
            ("", "a.silhouette=25", MiddleInk, 0.05),
            ("a.silhouette=15", "a.silhouette=35", Strokes, 2.0),
            ("", "a.highlight=0.1,0.3", Strokes, 0.3),
            ("a.highlight=0.1,0.3", "a.shininess=3", Strokes, 2.0),
            ("subject.importance=left.png", "a.importance=1", LeftInk, 20.0),
            ("@cube.impasto", "a.depth_fade=100", Strokes, 1.3),
            ("a.spacing=1", "a.edge=0.4,1", Strokes, 0.2),
            ("a.spacing=1", LINES, MiddleInk, 0.01),
            (CUBE, "a.from=edges", MiddleInk, 10.0),
            (CUBE, "a.from=edges a.edge=0.05,0.25", Ink, 0.5),
            (LINES, "a.from=borders", MiddleInk, 4.0),
            (BORDERS, "a.abstraction=1", Strokes, 0.02),
            (LINES, "a.width=1.2", Ink, 1.9),
            (LINES, "a.opacity=0.4", Ink, 0.65),
        ],
    );
}

#[test]
fn keys_that_shape_strokes() {
    const LEVEL: &str = "a.direction=level";
    const GRADIENT: &str = "a.direction=gradient a.length=6";
    let studio = studio();
    let paper = RgbaImage::from_pixel(96, 32, Rgba([255; 4]));
    studio.save("ladder.png", &drawn_on(&paper, [0; 3], |x, y| x / 8 % 2 == 1 && (3..29).contains(&y)));
    // Three tones of rungs, which run across the strokes' way.
    studio.save("rungs.png", &drawn_on(&paper, [0; 3], |x, y| y % 4 <= x / 32));
    assert_effects(
        &studio,
        &[
            ("", "a.length=1.5", Ink, 0.62),
            ("", "a.width=0.8", Ink, 1.5),
            ("", "a.tolerance=0.005", Ink, 0.7),
            ("a.direction=normal a.width=1", "a.spill=on", Covered, 1.06),
            ("a.color=grey a.mark=brush a.width=2", "a.thickness=4", Busy, 1.15),
            ("", "a.grain=1", Ink, 0.7),
            ("", LEVEL, Upright, 0.2),
            (LEVEL, "a.angle=90", Upright, 10.0),
            (LEVEL, "a.vary_angle=90", Upright, 2.5),
            (LEVEL, "a.noise_angle=90", Upright, 2.0),
            ("a.noise_angle=90", "a.noise_size=50", Change, 30.0),
            (LEVEL, "a.direction=normal", Change, 30.0),
            (LEVEL, "a.direction=region", Upright, 4.0),
            (GRADIENT, "a.follow_light=0", Change, 30.0),
            (GRADIENT, "a.curve=4", Change, 30.0),
            ("", "a.follow_edges=4", Change, 30.0),
            ("", "a.vary_place=1", Change, 30.0),
            ("", "a.noise_place=2", Change, 30.0),
            ("", "a.vary_size=1", Change, 20.0),
            ("", "a.noise_width=1", Change, 10.0),
            ("", "a.mark=dot", Ink, 1.04),
            ("a.direction=level a.width=2 a.spacing=5", "a.mark=image a.image=ladder.png", Upright, 4.0),
            ("a.direction=level a.mark=hatching a.width=3 a.scale=3", "a.tone=0.6,1", Ink, 1.5),
            ("a.direction=level a.mark=hatching a.width=3 a.scale=3", "a.mark=tam a.image=rungs.png", Upright, 3.0),
            ("a.direction=level a.mark=halftone a.width=3 a.scale=1.5", "a.scale=6", Busy, 0.85),
        ],
    );
}

#[test]
fn keys_that_colour_strokes() {
    const OWN: &str = "a.width=2 a.color=surface";
    const RED: &str = "a.width=2 a.color=#a03030";
    const GREY: &str = "a.width=2 a.color=grey";
    assert_effects(
        &studio(),
        &[
            ("a.width=2", "a.color=surface", Chroma, 20.0),
            ("a.width=2", "a.color=picture", Chroma, 20.0),
            (OWN, "a.color=region a.abstraction=1", Chroma, 0.6),
            (OWN, "a.shading=1", LeftInk, 0.9),
            (OWN, "a.specular=3 a.shininess=3", Ink, 0.93),
            (RED, "a.hue=100,130", Green, 20.0),
            (RED, "a.saturation=0,0.3", Chroma, 0.4),
            (RED, "a.lightness=0.2,0.3", Ink, 0.75),
            (GREY, "a.vary_lightness=0.2", Busy, 1.2),
            (GREY, "a.vary_hue=0.1", Chroma, 10.0),
            (GREY, "a.noise_color=1", Chroma, 10.0),
        ],
    );
}

#[test]
fn keys_of_the_canvas_the_wash_and_the_light() {
    const WASH: &str = "a.opacity=0 wash.subject=1";
    const CUBE: &str = "@cube.impasto a.opacity=0 wash.subject=1";
    const FLAT: &str = "a.opacity=0 wash.subject=1 light.flatness=1 light.steps=1";
    const CLOTH: &str = "a.opacity=0 canvas.color=grey canvas.thread=2 --zoom=3";
    const SKY: &str = "a.opacity=0 wash.backdrop=1 backdrop.palette=deep --zoom=0.6";
    assert_effects(
        &studio(),
        &[
            ("a.opacity=0", "canvas.color=green", Green, 20.0),
            (CLOTH, "canvas.weave=3", Busy, 3.0),
            (CLOTH, "canvas.tooth=3", Busy, 3.0),
            ("a.color=grey a.thickness=3 a.mark=dab", "relief.gloss=4", Ink, 0.98),
            ("a.opacity=0", "wash.subject=1", Chroma, 20.0),
            (WASH, "wash.blur=1", Covered, 0.995),
            (WASH, "wash.edges=4", Ink, 1.003),
            (WASH, "wash.grain=4", Busy, 1.1),
            (CUBE, "wash.reserve=1", Ink, 0.9),
            (WASH, "subject.chroma=0", Chroma, 0.3),
            (WASH, "subject.lift=1", Ink, 0.99),
            (WASH, "subject.mottle=4", Change, 30.0),
            (WASH, "subject.abstraction=1", Chroma, 0.7),
            ("a.opacity=0 wash.subject=1 subject.abstraction=1", "subject.importance=left.png", Chroma, 1.3),
            (CUBE, "subject.color=green", Green, 20.0),
            (WASH, "light.azimuth=54", LeftInk, 1.2),
            (CUBE, "light.elevation=90", MiddleInk, 1.3),
            (CUBE, "light.key=green", Green, 20.0),
            (CUBE, "light.fill=#0f0", Green, 20.0),
            (CUBE, "light.bounce=#0f0", Green, 5.0),
            (WASH, "light.flatness=1", Change, 20.0),
            (FLAT, "light.steps=6", Change, 20.0),
            ("a.opacity=0 backdrop.ground=on", "wash.backdrop=1", Covered, 1.5),
            (SKY, "backdrop.extent=1", Covered, 0.7),
            (SKY, "backdrop.mottle=4", Change, 20.0),
            (SKY, "backdrop.vignette=0", Ink, 0.98),
            (SKY, "backdrop.ground=off", Ink, 1.05),
            (SKY, "backdrop.deep.sky=green", Green, 5.0),
            (SKY, "backdrop.deep.glow=green", Green, 5.0),
            (SKY, "backdrop.deep.ground=green", Green, 5.0),
            (SKY, "backdrop.palette=pale", Ink, 0.6),
            (
                SKY,
                "backdrop.palette=pale backdrop.pale.sky=green backdrop.pale.glow=green backdrop.pale.ground=green",
                Green,
                50.0,
            ),
            (
                SKY,
                "backdrop.palette=night backdrop.night.sky=green backdrop.night.glow=green backdrop.night.ground=green",
                Green,
                50.0,
            ),
        ],
    );
}

#[test]
fn keys_that_need_a_scan_an_overlap_or_a_pam() {
    const HILLS: &str = "@hills.impasto a.opacity=0 wash.subject=1";
    const CARDS: &str = "@cards.impasto a.opacity=0 wash.subject=1 light.shadows=0 light.contours=0";
    const PAM: &str = "--pam=dusk.pam a.opacity=0 --zoom=2";
    let studio = Studio::with_pam();
    studio.write("hills.ply", crate::studio::hills(40_000, [0.0; 3]));
    let card = |size: f32, z: f32| {
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|[x, y]| format!("v {} {} {z}\n", x * size, y * size))
            .concat()
    };
    studio.write("cards.obj", card(1.0, 0.0) + &card(0.4, 0.8) + "f 1 2 3 4\nf 5 6 7 8\n");
    studio.run("bake hills.ply -o hills.impasto --up z");
    studio.run("bake cards.obj -o cards.impasto --points 60000");
    assert_effects(
        &studio,
        &[
            (HILLS, "light.relight_scans=0", Change, 8.0),
            (CARDS, "light.contours=1", Ink, 1.005),
            (PAM, "pam.scale=6", Busy, 0.8),
            (PAM, "parts.red.scale=6", Busy, 0.93),
            (PAM, "parts.red.angle=90", Upright, 0.5),
            (PAM, "parts.red.palette=1", Chroma, 0.9),
            (PAM, "pam.twinkle=1", Change, 10.0),
            (PAM, "pam.boost=0", Change, 3.0),
        ],
    );
}

#[test]
fn every_key_is_changed_by_some_test() {
    let tests = [
        include_str!("options.rs"),
        include_str!("painting.rs"),
        include_str!("brushwork.rs"),
        include_str!("pictures.rs"),
        include_str!("footage.rs"),
        include_str!("particles.rs"),
        include_str!("scenes.rs"),
    ]
    .concat();
    let rows =
        include_str!("../docs/style-keys.md").lines().filter(|row| row.starts_with("| `") && !row.contains("` | | |"));
    // These name things, which every test of a layer or of a PAM does.
    let keys = rows.filter_map(|row| row.split('`').nth(1)).filter(|key| !["name", "pam", "pam.file"].contains(key));
    let untested: Vec<&str> = keys.filter(|key| !tests.contains(&format!("{key}="))).collect();
    assert!(untested.is_empty(), "{untested:?}");
}
