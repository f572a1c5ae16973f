//! The benchmarks of painterly art maps: what learning costs, and what it gives.

use std::path::{Path, PathBuf};

use anyhow::Result;
use image::imageops::{FilterType, resize};
use image::{Rgb, RgbImage};
use impasto_benches::brushwork::{self, Measures};
use impasto_benches::command::program;
use impasto_formats::pam::SIDE;

use crate::cost::{measure, typical};
use crate::scale::bake;

const MEGAPIXELS: [f64; 4] = [0.5, 2.0, 8.0, 32.0];
const ROUNDS: usize = 5;

/// The bake and each size of the painting take turns, so that a machine whose speed drifts favours none.
pub fn beside_baking(painting: &Path, cloud: &Path, folder: &Path) -> Result<()> {
    let picture = image::DynamicImage::from(impasto_import::read_picture(painting)?).into_rgb8();
    let copy = |megapixels: f64| folder.join(format!("{megapixels}.jpg"));
    for megapixels in MEGAPIXELS {
        let scale = (megapixels * 1e6 / picture.pixels().len() as f64).sqrt();
        let [width, height] = [picture.width(), picture.height()].map(|side| (f64::from(side) * scale) as u32);
        resize(&picture, width, height, FilterType::CatmullRom).save(copy(megapixels))?;
    }
    let (mut bakes, mut costs, pam) = (Vec::new(), MEGAPIXELS.map(|_| Vec::new()), folder.join("map.pam"));
    for _ in 0..ROUNDS {
        bakes.push(bake(cloud, &folder.join("cloud.impasto"), "--memory 1G")?);
        for (megapixels, costs) in MEGAPIXELS.into_iter().zip(&mut costs) {
            let copy = copy(megapixels);
            costs.push(
                measure(&program("impasto"), &["learn".as_ref(), copy.as_ref(), "-o".as_ref(), pam.as_ref()], folder)?
                    .0,
            );
        }
    }
    let baking = typical(bakes);
    println!("| | Seconds | Peak MB | Share of the bake's time |\n|---|---|---|---|");
    let names = MEGAPIXELS.map(|megapixels| format!("Learning from {megapixels} megapixels"));
    for (name, cost) in [("The bake".to_owned(), baking)].into_iter().chain(names.into_iter().zip(costs.map(typical))) {
        println!("| {name} | {:.1} | {:.0} | {:.2} |", cost.seconds, cost.megabytes, cost.seconds / baking.seconds);
    }
    Ok(())
}

pub fn quality(paintings: &[PathBuf], tiles: Option<&Path>) -> Result<()> {
    println!("| Painting | Least rise | Wrap | Correlation | Made alone | Contrast kept |\n|---|---|---|---|---|---|");
    for painting in paintings {
        let (pam, Measures { least_rise, wrap, correlations: [ours, alone], contrast_kept }) =
            brushwork::measure(painting)?;
        let (name, kept) = (painting.file_stem().unwrap_or_default().display(), 100.0 * contrast_kept);
        println!("| {name} | {least_rise:.1} | {wrap:.3} | {ours:.2} | {alone:.3} | {kept:.0}% |");
        for (number, key) in pam.tones.iter().filter(|tone| tone.is_key).enumerate() {
            let texel = |x: u32, y: u32| Rgb(key.texels[y as usize % SIDE * SIDE + x as usize % SIDE]);
            let tiled = || RgbImage::from_fn(3 * SIDE as u32, 3 * SIDE as u32, texel);
            tiles.map(|folder| tiled().save(folder.join(format!("{name}-{number}.png")))).transpose()?;
        }
    }
    Ok(())
}
