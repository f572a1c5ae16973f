//! Every built-in style: its snapshot, and how it holds together in motion.

use std::path::Path;

use image::imageops::{FilterType, resize};
use image::{Rgb, RgbImage, RgbaImage};
use impasto_benches::brushwork::{fine_contrast, of_picture};
use impasto_benches::steadiness;
use impasto_formats::color::oklab_from_srgb;
use impasto_formats::style::{BUILT_IN, Source, Style};

use crate::studio::{Studio, difference};

const CELLS: u32 = 40;
const CELL_PX: u32 = 12;
/// In Oklab, where 0.02 can just be seen. It leaves room for another GPU's rounding.
const SNAPSHOT_TOLERANCE: f32 = 0.012;

/// What the eye keeps of a picture: its colours on the left, and how busy each place is on the right.
fn snapshot(picture: &RgbaImage) -> RgbImage {
    let colors = resize(picture, CELLS, CELLS, FilterType::Triangle);
    let busyness = |x: u32, y: u32| {
        let cell = image::imageops::crop_imm(picture, x * CELL_PX, y * CELL_PX, CELL_PX, CELL_PX).to_image();
        (80.0 + 500.0 * fine_contrast(&of_picture(&cell))) as u8
    };
    RgbImage::from_fn(2 * CELLS, CELLS, |x, y| match x.checked_sub(CELLS) {
        Some(x) => Rgb([busyness(x, y); 3]),
        None => Rgb([0, 1, 2].map(|channel| colors[(x, y)][channel])),
    })
}

fn distance(a: &RgbImage, b: &RgbImage) -> f32 {
    let squared = |(a, b): (&Rgb<u8>, &Rgb<u8>)| {
        oklab_from_srgb(a.0).iter().zip(oklab_from_srgb(b.0)).map(|(a, b)| (a - b).powi(2)).sum::<f32>()
    };
    (a.pixels().zip(b.pixels()).map(squared).sum::<f32>() / a.pixels().len() as f32).sqrt()
}

#[test]
fn each_style_matches_its_snapshot_and_no_other() {
    let (studio, folder) = (Studio::with_asset(), Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots"));
    let (mut seen, mut changed) = (Vec::<(&str, RgbImage)>::new(), Vec::new());
    for (style, _) in BUILT_IN {
        studio.run(&format!("render ball.impasto -o out.png --size {0}x{0} --yaw 50 --style {style}", CELLS * CELL_PX));
        let (own, path) = (snapshot(&studio.picture("out.png")), folder.join(format!("{style}.png")));
        if std::env::var_os("IMPASTO_UPDATE").is_some() {
            own.save(&path).unwrap();
        }
        if distance(&own, &image::open(&path).expect(style).into_rgb8()) > SNAPSHOT_TOLERANCE {
            let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{style}.png"));
            changed.push(std::fs::copy(studio.path("out.png"), &kept).map(|_| kept).unwrap());
        }
        assert!(
            seen.iter().all(|(_, other)| distance(&own, other) > 3.0 * SNAPSHOT_TOLERANCE),
            "{style} is like another"
        );
        seen.push((style, own));
    }
    assert!(changed.is_empty(), "look at {changed:?}; if they are right, run with IMPASTO_UPDATE=1");
}

#[test]
fn each_style_keeps_its_tone_through_a_zoom() {
    let studio = Studio::new();
    let ball = steadiness::grey_ball(&studio.path("")).unwrap();
    let changes = BUILT_IN.iter().map(|(style, _)| (style, steadiness::tone_change(&ball, style).unwrap()));
    assert_eq!(changes.filter(|(_, change)| change.abs() > 0.05).collect::<Vec<_>>(), []);
}

#[test]
fn each_style_keeps_its_strokes_on_a_turning_surface() {
    let studio = Studio::new();
    let ball = steadiness::grey_ball(&studio.path("")).unwrap();
    let has_seeds = |text: &str| Style::from_toml(text).unwrap().layers.iter().any(|layer| layer.from == Source::Seeds);
    let grips = BUILT_IN
        .iter()
        .filter(|(_, text)| has_seeds(text))
        .map(|(style, _)| (style, steadiness::grip(&ball, style).unwrap()));
    assert_eq!(
        grips.filter(|(_, [surface, screen])| !(*surface > 0.5 && *surface > screen + 0.15)).collect::<Vec<_>>(),
        []
    );
}

#[test]
fn contours_are_whole_and_do_not_sparkle_on_a_mesh_or_a_scan() {
    let studio = Studio::with_asset();
    let point = |i: u32| {
        let (y, turn) = (i as f32 / 40_000.0 - 1.0, (f64::from(i) * 2.399_963_23 % std::f64::consts::TAU) as f32);
        format!("v {} {y} {}\n", turn.cos() * (1.0 - y * y).sqrt(), turn.sin() * (1.0 - y * y).sqrt())
    };
    studio.write("scan.obj", (0..80_000).map(point).collect::<String>());
    studio.run("bake scan.obj -o scan.impasto");
    for asset in ["ball.impasto", "scan.impasto"].map(|name| studio.path(name)) {
        let (gaps, sparkle) = (steadiness::gaps(&asset).unwrap(), steadiness::sparkle(&asset, "contours").unwrap());
        assert!(gaps == 0.0 && sparkle < 0.01, "{asset:?}: {gaps} and {sparkle}");
    }
}

#[test]
fn seeds_keep_their_density_far_in() {
    let studio = Studio::with_asset();
    studio.render(
        "ball.impasto --style one-tone --set layers.dots.tone=0,0 --zoom 4 --stats near.json --background none",
    );
    studio.render(
        "ball.impasto --style one-tone --set layers.dots.tone=0,0 --zoom 60 --stats far.json --background none",
    );
    let [near, far] =
        ["near.json", "far.json"].map(|name| studio.json(name)["frames"][0]["layers"][1].as_f64().unwrap());
    assert!(near > 50_000.0 && (far / near - 1.0).abs() < 0.15, "{near} and {far}");
}

#[test]
fn the_mixed_example_has_a_pam_ink_and_dabs() {
    let studio = Studio::with_pam();
    studio.write("mixed.toml", include_str!("../docs/examples/mixed.toml"));
    let render = |options: &str| studio.render(&format!("ball.impasto --style mixed.toml --pam dusk.pam {options}"));
    let whole = render("");
    for layer in ["base", "dabs", "contours"] {
        assert!(difference(&whole, &render(&format!("--set layers.{layer}.opacity=0"))) > 0.2, "{layer}");
    }
}
