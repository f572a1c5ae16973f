//! The benchmarks of painterly art maps: what learning costs, and what it gives.

use std::path::{Path, PathBuf};

use anyhow::Result;
use image::imageops::{FilterType, resize};
use image::{DynamicImage, Rgb, RgbImage};
use impasto_benches::brushwork::{self, Measures};
use impasto_formats::pam::{SIDE, Tone};

use super::cost::{Cost, impasto_command, measure, measure_bake};

const MEGAPIXELS: [f64; 4] = [0.5, 2.0, 8.0, 32.0];
const ROUNDS: usize = 5;

pub fn beside_baking(painting: &Path, cloud: &Path, folder: &Path) -> Result<()> {
    let picture = DynamicImage::from(impasto_import::read_picture(painting)?).into_rgb8();
    let resized_path = |megapixels: f64| folder.join(format!("{megapixels}.jpg"));
    for megapixels in MEGAPIXELS {
        resize_to_megapixels(&picture, megapixels).save(resized_path(megapixels))?;
    }

    let mut bake_runs = Vec::new();
    let mut learn_runs_by_size = MEGAPIXELS.map(|_| Vec::new());
    for _ in 0..ROUNDS {
        bake_runs.push(measure_bake(cloud, &folder.join("cloud.impasto"), "--memory 1G")?);
        for (megapixels, runs) in MEGAPIXELS.into_iter().zip(&mut learn_runs_by_size) {
            let mut command = impasto_command("learn");
            command.arg(resized_path(megapixels)).arg("-o").arg(folder.join("map.pam"));
            runs.push(measure(&command, folder)?);
        }
    }

    let bake = Cost::typical(&bake_runs);
    let print_row = |name: &str, Cost { seconds, megabytes }| {
        println!("| {name} | {seconds:.1} | {megabytes:.0} | {:.2} |", seconds / bake.seconds);
    };
    println!("| | Seconds | Peak MB | Share of the bake's time |\n|---|---|---|---|");
    print_row("The bake", bake);
    for (megapixels, runs) in MEGAPIXELS.iter().zip(&learn_runs_by_size) {
        print_row(&format!("Learning from {megapixels} megapixels"), Cost::typical(runs));
    }
    Ok(())
}

fn resize_to_megapixels(picture: &RgbImage, megapixels: f64) -> RgbImage {
    let scale = (megapixels * 1e6 / picture.pixels().len() as f64).sqrt();
    let scaled = |side: u32| (f64::from(side) * scale) as u32;
    resize(picture, scaled(picture.width()), scaled(picture.height()), FilterType::CatmullRom)
}

pub fn quality(paintings: &[PathBuf], tiles_folder: Option<&Path>) -> Result<()> {
    println!("| Painting | Least rise | Wrap | Correlation | Made alone | Contrast kept |\n|---|---|---|---|---|---|");
    for painting in paintings {
        let name = painting.file_stem().unwrap_or_default().display();
        let (pam, measures) = brushwork::measure(painting)?;
        let Measures { least_rise, wrap, correlations: [coherent, incoherent], contrast_kept } = measures;
        let percent_kept = 100.0 * contrast_kept;
        println!("| {name} | {least_rise:.1} | {wrap:.3} | {coherent:.2} | {incoherent:.3} | {percent_kept:.0}% |");

        if let Some(folder) = tiles_folder {
            for (number, key_map) in pam.tones.iter().filter(|tone| tone.is_key).enumerate() {
                tile_3_by_3(key_map).save(folder.join(format!("{name}-{number}.png")))?;
            }
        }
    }
    Ok(())
}

fn tile_3_by_3(tone: &Tone) -> RgbImage {
    RgbImage::from_fn(3 * SIDE as u32, 3 * SIDE as u32, |x, y| {
        let column = x as usize % SIDE;
        let row = y as usize % SIDE;
        Rgb(tone.texels[row * SIDE + column])
    })
}
