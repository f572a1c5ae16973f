//! Whether a painting stays steady through a zoom: how much it pops, and how even the density of its strokes is.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result};
use image::Rgb32FImage;
use image::imageops::{blur, interpolate_bilinear};
use impasto_formats::style::{Style, Support};
use rayon::prelude::*;

use crate::command::{impasto, read_json, render, run};

/// A pixel jumps when a channel changes by more than this, out of 255.
const JUMP_THRESHOLD: f32 = 20.0;
/// The σ of the blur that frames get before [`jumping_share`]. Without the blur, warping a sharp edge by part of a
/// pixel changes it more than any stroke does.
pub const BLUR_PX: f32 = 1.0;
/// The zoom at the end of the shot that [`popping`] measures.
const POPPING_ZOOM: f32 = 4.0;
const FRAME_SIZE: &str = "640x480";

/// The mean [`jumping_share`] between the frames of a 4× zoom. `look` holds more arguments for `impasto render`.
pub fn popping(asset: &Path, frames: usize, transition: bool, look: &[OsString]) -> Result<f64> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let options = format!(
        "-o %d.png --size {FRAME_SIZE} --zoom-to {POPPING_ZOOM} --frames {frames} --set transition={transition}"
    );
    run(impasto(folder).arg("render").arg(asset).args(options.split(' ')).args(look))?;

    let load_blurred = |frame: usize| {
        let picture = image::open(folder.join(format!("{frame}.png")))?.into_rgb32f();
        anyhow::Ok(blur(&picture, BLUR_PX))
    };
    let step_count = frames - 1;
    let zoom_step = POPPING_ZOOM.powf(1.0 / step_count as f32);
    let share_after = |frame: usize| Ok(jumping_share(&load_blurred(frame)?, &load_blurred(frame + 1)?, zoom_step));
    let shares: Vec<f64> = (0..step_count).into_par_iter().map(share_after).collect::<Result<_>>()?;
    Ok(shares.iter().sum::<f64>() / step_count as f64)
}

/// The fraction of pixels that jump from one frame to the next, once a zoom by the factor `step` is warped out.
pub fn jumping_share(before: &Rgb32FImage, after: &Rgb32FImage, step: f32) -> f64 {
    let unzoom = |coordinate: u32, side: u32| {
        let centre = (side - 1) as f32 / 2.0;
        (coordinate as f32 - centre) / step + centre
    };
    let mut jump_count = 0;
    for (x, y, pixel) in after.enumerate_pixels() {
        let Some(earlier) = interpolate_bilinear(before, unzoom(x, after.width()), unzoom(y, after.height())) else {
            continue;
        };
        if (0..3).any(|channel| (earlier[channel] - pixel[channel]).abs() * 255.0 > JUMP_THRESHOLD) {
            jump_count += 1;
        }
    }
    f64::from(jump_count) / after.pixels().len() as f64
}

/// Pairs of a zoom and the base layer's strokes per thousand covered pixels, at zooms from 0.25 to 32.
pub fn density(asset: &Path) -> Result<Vec<(f64, f64)>> {
    const FIRST_ZOOM: f64 = 0.25;
    const LAST_ZOOM: f64 = 32.0;
    /// 19 steps through 7 octaves fall on every part of an octave, and so on every stage of the blend between levels.
    const FRAMES: usize = 20;

    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let options = format!(
        "-o %d.png --size {FRAME_SIZE} --zoom {FIRST_ZOOM} --zoom-to {LAST_ZOOM} --frames {FRAMES} --background none \
         --stats stats.json"
    );
    render(asset, &options, folder)?;
    let stats = read_json(&folder.join("stats.json"))?;
    let layers = Style::default().layers;
    let base_layer =
        layers.iter().position(|layer| layer.on == Support::Subject).context("the style has no base layer")?;

    let mut densities = Vec::new();
    for frame in 0..FRAMES {
        let zoom = FIRST_ZOOM * (LAST_ZOOM / FIRST_ZOOM).powf(frame as f64 / (FRAMES - 1) as f64);
        let picture = image::open(folder.join(format!("{frame}.png")))?.into_rgba8();
        let covered_pixels = picture.pixels().filter(|pixel| pixel[3] > u8::MAX / 2).count();
        let strokes = stats["frames"][frame]["layers"][base_layer].as_f64().context("the stats list no layers")?;
        densities.push((zoom, 1000.0 * strokes / covered_pixels as f64));
    }
    Ok(densities)
}

/// The highest density that [`density`] found, over the lowest.
pub fn spread(densities: &[(f64, f64)]) -> f64 {
    let values = || densities.iter().map(|&(_zoom, density)| density);
    let highest = values().fold(0.0, f64::max);
    let lowest = values().fold(f64::INFINITY, f64::min);
    highest / lowest
}
