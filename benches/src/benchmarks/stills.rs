//! The largest still, beside its preview.

use std::path::Path;

use anyhow::Result;
use image::imageops::thumbnail;
use image::{ImageReader, RgbImage};

use super::cost::{Cost, impasto_command, measure};

const PREVIEW_SIDE_PX: u32 = 1024;
const LARGEST_SIDE_PX: u32 = 16_384;

/// The mean difference of a channel, out of 255.
fn mean_difference(a: &RgbImage, b: &RgbImage) -> f64 {
    let sum: f64 = a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    sum / a.len() as f64
}

fn read_at_preview_size(path: &Path) -> Result<RgbImage> {
    let mut reader = ImageReader::open(path)?;
    reader.no_limits();
    Ok(thumbnail(&reader.decode()?.into_rgb8(), PREVIEW_SIDE_PX, PREVIEW_SIDE_PX))
}

pub fn beside_preview(asset: &Path, folder: &Path) -> Result<()> {
    let output = folder.join("still.png");
    let mut preview = None;
    println!("| Still | Seconds | Peak MB | Difference from the preview, of 255 |\n|---|---|---|---|");
    for (name, side, setting) in [
        ("The preview", PREVIEW_SIDE_PX, "transition=on"),
        // This row shows how much two paintings differ when they share everything but their strokes.
        ("The same with other strokes", PREVIEW_SIDE_PX, "transition=off"),
        ("The largest", LARGEST_SIDE_PX, "transition=on"),
    ] {
        let size = format!("{side}x{side}");
        let mut command = impasto_command("render");
        command.arg(asset).args(["--size", &size, "--set", setting, "-o"]).arg(&output);
        let Cost { seconds, megabytes } = measure(&command, folder)?;
        let still = read_at_preview_size(&output)?;
        let preview = preview.get_or_insert_with(|| still.clone());
        println!("| {name}, {size} | {seconds:.1} | {megabytes:.0} | {:.2} |", mean_difference(&still, preview));
    }
    Ok(())
}
