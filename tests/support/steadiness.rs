//! How a model's painting holds together while the camera zooms. Only the middle columns of each frame are painted.

use image::imageops::blur;
use image::{DynamicImage, Rgb32FImage};
use impasto_benches::motion::{BLUR_PX, jumping_share};
use impasto_formats::style::{Style, Support};

use super::scene_painter::{ScenePainter, model_scene};

/// The most that the density of strokes may vary through a zoom. Chi and Lee's varies fourfold in each octave.
const DENSITY_SPREAD_MAX: f64 = 1.5;

/// The base layer must have about as many strokes for each covered pixel at all zooms from 0.25 to 32.
pub fn assert_density_is_steady(painter: &mut ScenePainter, asset: &str) {
    // Nine steps through seven octaves fall on nine different parts of the octave.
    const STEPS: i32 = 9;
    let base_layer = Style::default().layers.iter().position(|layer| layer.on == Support::Subject).unwrap();
    let mut densities = Vec::new();
    for step in 0..=STEPS {
        let zoom = 0.25 * 128f64.powf(f64::from(step) / f64::from(STEPS));
        let painted = painter.paint(model_scene(&format!("{asset} --size=240x240 --background=none --zoom={zoom}")));
        let covered_px = painted.picture.pixels().filter(|pixel| pixel[3] > 127).count();
        densities.push(f64::from(painted.strokes_by_layer[base_layer]) / covered_px as f64);
    }
    let highest = densities.iter().copied().fold(0.0, f64::max);
    let lowest = densities.iter().copied().fold(f64::INFINITY, f64::min);
    assert!(highest < DENSITY_SPREAD_MAX * lowest, "{asset}: {densities:?}");
}

/// The mean share of pixels that jump from one frame of a zoom to the next. The zoom doubles in 60 frames, as that of
/// `impasto-benches motion` does, and pairs of frames are sampled evenly through one doubling.
pub fn popping(painter: &mut ScenePainter, asset_and_options: &str) -> f64 {
    const PAIRS: u32 = 8;
    const WIDTH: u32 = 120;
    let step = 2f32.powf(1.0 / 60.0);
    let mut frame = |zoom: f32| -> Rgb32FImage {
        let scene = model_scene(&format!("{asset_and_options} --size=640x480 --zoom={zoom}"));
        blur(&DynamicImage::from(painter.paint_middle(scene, WIDTH).picture).into_rgb32f(), BLUR_PX)
    };
    let mut total = 0.0;
    for pair in 0..PAIRS {
        let zoom = 2f32.powf(0.5 + pair as f32 / PAIRS as f32);
        total += jumping_share(&frame(zoom), &frame(zoom * step), step);
    }
    total / f64::from(PAIRS)
}
