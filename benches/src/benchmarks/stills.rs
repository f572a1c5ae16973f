//! The largest still, beside its preview.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::Result;
use image::imageops::thumbnail;
use image::{ImageReader, RgbImage};
use impasto_benches::command::program;

use crate::cost::measure;

const PREVIEW: u32 = 1024;
const LARGEST: u32 = 16_384;

fn difference(a: &RgbImage, b: &RgbImage) -> f64 {
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

pub fn beside_preview(asset: &Path, folder: &Path) -> Result<()> {
    let (path, mut preview) = (folder.join("still.png"), None);
    println!("| Still | Seconds | Peak MB | Difference from the preview, of 255 |\n|---|---|---|---|");
    for (name, side, setting) in [
        ("The preview", PREVIEW, "transition=on"),
        ("The same with other strokes", PREVIEW, "transition=off"),
        ("The largest", LARGEST, "transition=on"),
    ] {
        let size = format!("{side}x{side}");
        let options = ["--size", &size, "--set", setting, "-o"].map(OsStr::new);
        let arguments = [&["render".as_ref(), asset.as_os_str()], &options[..], &[path.as_os_str()]].concat();
        let ((cost, _), mut reader) = (measure(&program("impasto"), &arguments, folder)?, ImageReader::open(&path)?);
        reader.no_limits();
        let small = thumbnail(&reader.decode()?.into_rgb8(), PREVIEW, PREVIEW);
        let gap = difference(&small, preview.get_or_insert_with(|| small.clone()));
        println!("| {name}, {size} | {:.1} | {:.0} | {gap:.2} |", cost.seconds, cost.megabytes);
    }
    Ok(())
}
