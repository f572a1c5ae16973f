//! Pictures that must look as they did when they were stored in `tests/snapshots`.
//!
//! They are compared with FLIP (Andersson et al. 2020, "FLIP: A Difference Evaluator for Alternating Images"), which
//! gives each pixel an error from 0 to 1 for how plainly it changes when a viewer flips between two pictures.
//! `IMPASTO_UPDATE=1 ./dev test snapshot` stores the pictures again.

use std::path::{Path, PathBuf};

use image::{DynamicImage, RgbImage, RgbaImage};
use impasto_formats::style::BUILT_IN;
use nv_flip::{FlipImageFloat, FlipImageRgb8};

use crate::support::{TestDir, drawn_on, view_of_land};

/// The pictures are judged as if enlarged, to about four times the size of a monitor's pixels at arm's length. FLIP's
/// default of 67 would blur away the strokes of pictures this small.
const PIXELS_PER_DEGREE: f32 = 16.0;
/// The largest mean error of a picture that matches. Rounding each channel the other way stays under this, and moving
/// the strokes does not: see the last test.
const MEAN_ERROR_MAX: f32 = 0.05;
/// A change in one place hardly moves the mean, so no more than [`PLAIN_SHARE_MAX`] of the pixels may pass this error.
const PLAIN_ERROR: f32 = 0.3;
const PLAIN_SHARE_MAX: f32 = 0.005;

/// The view of the ball: a strip with sky, ground, shadow, part of the outline, and all three colours.
const BALL: &str = "ball.impasto --yaw 50 --zoom 1.5";
const BALL_SIZE: [u32; 2] = [128, 256];

/// FLIP's error at each pixel of a picture.
struct ErrorMap(FlipImageFloat);

impl ErrorMap {
    fn between(reference: &RgbImage, actual: &RgbImage) -> Self {
        assert_eq!(reference.dimensions(), actual.dimensions());
        let [reference, actual] =
            [reference, actual].map(|picture| FlipImageRgb8::with_data(picture.width(), picture.height(), picture));
        Self(nv_flip::flip(reference, actual, PIXELS_PER_DEGREE))
    }

    fn mean(&self) -> f32 {
        impasto_benches::brushwork::mean(self.0.to_vec())
    }

    fn plain_share(&self) -> f32 {
        let errors = self.0.to_vec();
        errors.iter().filter(|&&error| error > PLAIN_ERROR).count() as f32 / errors.len() as f32
    }

    fn is_match(&self) -> bool {
        self.mean() <= MEAN_ERROR_MAX && self.plain_share() <= PLAIN_SHARE_MAX
    }

    fn heat_map(&self) -> RgbImage {
        let colored = self.0.apply_color_lut(&nv_flip::magma_lut());
        RgbImage::from_raw(colored.width(), colored.height(), colored.to_vec()).unwrap()
    }
}

fn without_alpha(picture: RgbaImage) -> RgbImage {
    DynamicImage::from(picture).into_rgb8()
}

fn reference_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("snapshots/{name}.png"))
}

/// Compares a picture with the snapshot of that `name`. On a mismatch, it saves the picture and a heat map of the
/// errors, and says where they are.
fn compare(name: &str, actual: &RgbImage) -> Result<(), String> {
    if std::env::var_os("IMPASTO_UPDATE").is_some() {
        actual.save(reference_file(name)).unwrap();
    }
    let save = |picture: &RgbImage, kind: &str| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("snapshots");
        std::fs::create_dir_all(&folder).unwrap();
        let file = folder.join(format!("{name}-{kind}.png"));
        picture.save(&file).unwrap();
        file.display().to_string()
    };
    let reference = match image::open(reference_file(name)) {
        Ok(reference) => reference.into_rgb8(),
        Err(error) => return Err(format!("{name} has no snapshot ({error}); see {}", save(actual, "actual"))),
    };
    if reference.dimensions() != actual.dimensions() {
        return Err(format!("{name} has another size than its snapshot; see {}", save(actual, "actual")));
    }
    let errors = ErrorMap::between(&reference, actual);
    if errors.is_match() {
        return Ok(());
    }
    Err(format!(
        "{name} has a mean error of {:.3}, and {:.1}% of its pixels differ plainly; see {} and {}",
        errors.mean(),
        100.0 * errors.plain_share(),
        save(actual, "actual"),
        save(&errors.heat_map(), "difference"),
    ))
}

fn assert_all_match(pictures: &[(&str, RgbImage)]) {
    let failures: Vec<String> = pictures.iter().filter_map(|(name, picture)| compare(name, picture).err()).collect();
    assert!(failures.is_empty(), "{}\nIf the new pictures are right, run with IMPASTO_UPDATE=1.", failures.join("\n"));
}

#[test]
fn each_style_matches_its_snapshot_and_no_other() {
    let dir = TestDir::with_asset();
    let paint = |style: &str| without_alpha(dir.render_at(&format!("{BALL} --style {style}"), BALL_SIZE));
    let pictures: Vec<(&str, RgbImage)> = BUILT_IN.iter().map(|&(style, _)| (style, paint(style))).collect();
    assert_all_match(&pictures);

    for (index, (style, picture)) in pictures.iter().enumerate() {
        for (other_style, other_picture) in &pictures[..index] {
            let mean_error = ErrorMap::between(picture, other_picture).mean();
            assert!(mean_error > 2.0 * MEAN_ERROR_MAX, "{style} is like {other_style}: {mean_error}");
        }
    }
}

#[test]
fn a_pam_and_a_photo_match_their_snapshots() {
    let dir = TestDir::with_pam();
    dir.save("land.png", &view_of_land(1, 0.0));
    assert_all_match(&[
        ("pam", without_alpha(dir.render_at(&format!("{BALL} --pam dusk.pam"), BALL_SIZE))),
        ("photo", without_alpha(dir.paint_photo("land.png"))),
    ]);
}

#[test]
fn a_snapshot_allows_rounding_but_not_other_strokes_or_a_blot() {
    let dir = TestDir::with_asset();
    let oil = image::open(reference_file("oil")).unwrap().into_rgba8();
    let errors_of = |picture: RgbaImage| ErrorMap::between(&without_alpha(oil.clone()), &without_alpha(picture));

    let mut rounded = oil.clone();
    for channel in rounded.iter_mut() {
        *channel ^= 1;
    }
    let rounding_errors = errors_of(rounded);
    assert!(rounding_errors.is_match(), "{}", rounding_errors.mean());

    let other_strokes = errors_of(dir.render_at(&format!("{BALL} --set transition=off"), BALL_SIZE));
    assert!(other_strokes.mean() > 2.0 * MEAN_ERROR_MAX, "{}", other_strokes.mean());

    let blotted = drawn_on(&oil, [0, 200, 0], |x, y| (50..66).contains(&x) && (100..116).contains(&y));
    assert!(!errors_of(blotted).is_match());
}
