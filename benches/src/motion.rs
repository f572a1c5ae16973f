//! Whether a painting holds together through a zoom.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result};
use image::Rgb32FImage;
use image::imageops::{blur, interpolate_bilinear};
use impasto_formats::style::{Style, Support};
use rayon::prelude::*;

use crate::command::{impasto, read_json, run};

/// A pixel jumps when a channel changes by more than this, of 255.
const JUMP: f32 = 20.0;
/// Frames are blurred by this many pixels first. Warping a sharp edge by part of a pixel changes it
/// more than any stroke does.
const BLUR_PX: f32 = 1.0;
const ZOOM: f32 = 4.0;
const SIZE: &str = "640x480";

/// The mean share of pixels that jump between frames of a 4× zoom, once the zoom is warped out.
pub fn popping(asset: &Path, frames: usize, transition: bool, look: &[OsString]) -> Result<f64> {
    let folder = tempfile::tempdir()?;
    let options = format!("-o %d.png --size {SIZE} --zoom-to {ZOOM} --frames {frames} --set transition={transition}");
    run(impasto(folder.path()).arg("render").arg(asset).args(options.split(' ')).args(look))?;
    let load = |frame: usize| {
        anyhow::Ok(blur(&image::open(folder.path().join(format!("{frame}.png")))?.into_rgb32f(), BLUR_PX))
    };
    let step = ZOOM.powf(1.0 / (frames - 1) as f32);
    let shares = (1..frames).into_par_iter().map(|frame| Ok(jumping_share(&load(frame - 1)?, &load(frame)?, step)));
    Ok(shares.collect::<Result<Vec<f64>>>()?.iter().sum::<f64>() / (frames - 1) as f64)
}

fn jumping_share(before: &Rgb32FImage, after: &Rgb32FImage, step: f32) -> f64 {
    let back = |place: u32, side: u32| (place as f32 - (side - 1) as f32 / 2.0) / step + (side - 1) as f32 / 2.0;
    let jumps = after.enumerate_pixels().filter(|(x, y, now)| {
        let then = interpolate_bilinear(before, back(*x, after.width()), back(*y, after.height()));
        then.is_some_and(|then| (0..3).any(|channel| (then[channel] - now[channel]).abs() * 255.0 > JUMP))
    });
    jumps.count() as f64 / after.pixels().len() as f64
}

/// The zoom and the base layer's strokes per thousand covered pixels, at steps from 0.25 to 32 that
/// fall on every part of the octave.
pub fn density(asset: &Path) -> Result<Vec<(f64, f64)>> {
    const FRAMES: usize = 20;
    let folder = tempfile::tempdir()?;
    let options = format!(
        "-o %d.png --size {SIZE} --zoom 0.25 --zoom-to 32 --frames {FRAMES} --background none --stats stats.json"
    );
    run(impasto(folder.path()).arg("render").arg(asset).args(options.split(' ')))?;
    let stats = read_json(&folder.path().join("stats.json"))?;
    let base = Style::default()
        .layers
        .iter()
        .position(|layer| layer.on == Support::Subject)
        .context("the style has no base layer")?;
    let measure = |frame: usize| {
        let picture = image::open(folder.path().join(format!("{frame}.png")))?.into_rgba8();
        let covered = picture.pixels().filter(|pixel| pixel[3] > 127).count();
        let strokes = stats["frames"][frame]["layers"][base].as_f64().context("the stats list no layers")?;
        Ok((0.25 * 128f64.powf(frame as f64 / (FRAMES - 1) as f64), 1000.0 * strokes / covered as f64))
    };
    (0..FRAMES).map(measure).collect()
}

/// The highest of some densities over the lowest.
pub fn spread(densities: &[(f64, f64)]) -> f64 {
    let values = densities.iter().map(|&(_, density)| density);
    values.clone().fold(0.0, f64::max) / values.fold(f64::INFINITY, f64::min)
}
