//! Impasto's benchmarks. Each runs its peer or baseline in the same run, and prints a table.

mod cost;
mod degenerate;
mod footage;
mod learning;
mod scale;
mod stills;
mod styles;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use clap::Parser;
use impasto_benches::command::{column, impasto, read_json, run};
use impasto_benches::{boundaries, motion, spacing};
use impasto_import::Geometry;

const PEER: &str = include_str!("../open3d_peer.py");

/// Measures Impasto. Peers need a python3 with benches/requirements.txt, and memory needs GNU time
#[derive(Parser)]
enum Benchmark {
    /// Even samples of a mesh, beside Open3D's Poisson-disk sampling
    Sampling {
        mesh: PathBuf,
        #[arg(long, default_value_t = 200_000)]
        points: usize,
    },
    /// The whole bake of a LAS file, beside Open3D's normals alone
    Normals { cloud: PathBuf },
    /// The whole bake of a LAS file on two threads and on one, beside a PotreeConverter 2 on PATH
    Bake {
        cloud: PathBuf,
        #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u8).range(1..))]
        rounds: u8,
    },
    /// A large cloud baked in 1 GiB, beside a small one; then its overview, and a flight through it
    Large { small: PathBuf, large: PathBuf },
    /// The bake of copies of one point, a lattice and a far outlier, beside an ordinary cloud
    Degenerate {
        #[arg(long, default_value_t = 10_000_000)]
        points: u32,
    },
    /// Streams an asset through a dive and a low crossing
    Flight {
        asset: PathBuf,
        /// Saves the frames in this folder
        #[arg(long)]
        pictures: Option<PathBuf>,
    },
    /// Frame times of a mesh baked at 5,000,000 points, beside the same view of 100,000
    Detail { mesh: PathBuf },
    /// Colour error at each level, beside a k-d tree and plain covariance splitting
    Boundaries { model: PathBuf },
    /// Popping beside `transition=off`, and stroke density through a zoom
    Motion {
        model: PathBuf,
        /// Paints in the brushwork of this painting
        #[arg(long)]
        pam: Option<PathBuf>,
    },
    /// Learning from a painting at four sizes, beside the bake of a cloud
    Learn { painting: PathBuf, cloud: PathBuf },
    /// The order, tiling, coherence and contrast of each painting's map, beside key maps made alone
    Brushwork {
        #[arg(required = true)]
        paintings: Vec<PathBuf>,
        /// Saves each key map in this folder, tiled 3 by 3
        #[arg(long)]
        tiles: Option<PathBuf>,
    },
    /// Each style's tone through a zoom and its grip on a turning ball, and whether lines break or blink
    Styles { model: PathBuf },
    /// The error of optical flow on Middlebury's folders, beside OpenCV's DIS
    Flow {
        #[arg(required = true)]
        folders: Vec<PathBuf>,
    },
    /// The difference between painted frames once the flow is taken out, beside `coherence=off`
    Flicker {
        #[arg(required = true)]
        clips: Vec<PathBuf>,
    },
    /// The whole process of painting a photo, beside a gmic on PATH
    Photo { photo: PathBuf },
    /// Memory and strokes over a clip, beside one ten times as long
    Length { clip: PathBuf },
    /// The time and memory of a still of 16384x16384, and its likeness to one of 1024x1024
    Still { model: PathBuf },
    /// Makes the gallery of styles in a folder of docs
    Gallery { docs: PathBuf },
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    match Benchmark::parse() {
        Benchmark::Sampling { mesh, points } => sampling(&mesh, points, folder),
        Benchmark::Normals { cloud } => normals(&cloud, folder),
        Benchmark::Bake { cloud, rounds } => scale::beside_potree(&cloud, rounds.into(), folder),
        Benchmark::Large { small, large } => scale::large(&small, &large, folder),
        Benchmark::Degenerate { points } => degenerate::beside_ordinary(points, folder),
        Benchmark::Flight { asset, pictures } => scale::fly(&asset, pictures.as_deref()),
        Benchmark::Detail { mesh } => detail(&mesh, folder),
        Benchmark::Boundaries { model } => boundaries(&baked(&model, folder)?),
        Benchmark::Motion { model, pam } => motion(&baked(&model, folder)?, pam),
        Benchmark::Learn { painting, cloud } => learning::beside_baking(&painting, &cloud, folder),
        Benchmark::Brushwork { paintings, tiles } => learning::quality(&paintings, tiles.as_deref()),
        Benchmark::Styles { model } => styles::steadiness(&baked(&model, folder)?, folder),
        Benchmark::Flow { folders } => footage::flow_error(&folders),
        Benchmark::Flicker { clips } => footage::flicker(&clips, folder),
        Benchmark::Photo { photo } => footage::beside_gmic(&photo, folder),
        Benchmark::Length { clip } => footage::length(&clip, folder),
        Benchmark::Still { model } => stills::beside_preview(&baked(&model, folder)?, folder),
        Benchmark::Gallery { docs } => styles::gallery(&docs, folder),
    }
}

fn baked(model: &Path, folder: &Path) -> Result<PathBuf> {
    let asset = folder.join("model.impasto");
    run(impasto(folder).arg("bake").arg(std::path::absolute(model)?).arg("-o").arg(&asset))?;
    Ok(asset)
}

/// The seconds that the peer's own work took, without starting Python or reading the file.
fn peer(arguments: &[&std::ffi::OsStr]) -> Result<f64> {
    let printed = run(Command::new("python3").args(["-c", PEER]).args(arguments))?;
    Ok(printed.lines().last().context("the peer printed nothing")?.parse()?)
}

fn sampling(path: &Path, points: usize, folder: &Path) -> Result<()> {
    let Geometry::Mesh(mesh) = impasto_import::open(path)?.geometry else { bail!("{} is not a mesh", path.display()) };
    let start = Instant::now();
    let samples = impasto_bake::sample_mesh(&mesh, points)?;
    let ours = start.elapsed().as_secs_f64();

    let file = folder.join("samples.f64");
    let theirs = peer(&["sample".as_ref(), path.as_ref(), points.to_string().as_ref(), file.as_ref()])?;
    let numbers: Vec<f64> = std::fs::read(file)?.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    println!("| | Samples | Seconds | Spacing σ/mean |\n|---|---|---|---|");
    for (name, samples, seconds) in [("Impasto", samples.as_slice(), ours), ("Open3D", numbers.as_chunks().0, theirs)] {
        println!("| {name} | {} | {seconds:.2} | {:.1}% |", samples.len(), 100.0 * spacing::unevenness(samples));
    }
    println!("\nImpasto is {:.1} times as fast.", theirs / ours);
    Ok(())
}

fn normals(cloud: &Path, folder: &Path) -> Result<()> {
    let start = Instant::now();
    baked(cloud, folder)?;
    let ours = start.elapsed().as_secs_f64();
    let theirs = peer(&["normals".as_ref(), cloud.as_ref()])?;
    println!(
        "| | Seconds |\n|---|---|\n| Impasto, the whole bake | {ours:.1} |\n| Open3D, normals alone | {theirs:.1} |"
    );
    println!("\nImpasto takes {:.2} of the time.", ours / theirs);
    Ok(())
}

fn boundaries(asset: &Path) -> Result<()> {
    println!("| Nodes | Impasto | k-d tree | Covariance | Share of the better |\n|---|---|---|---|---|");
    for boundaries::Comparison { nodes, ours, kd_tree, covariance } in boundaries::compare(asset)? {
        println!("| {nodes} | {ours:.5} | {kd_tree:.5} | {covariance:.5} | {:.2} |", ours / kd_tree.min(covariance));
    }
    Ok(())
}

fn motion(asset: &Path, pam: Option<PathBuf>) -> Result<()> {
    let look = pam.map(std::path::absolute).transpose()?.map_or(Vec::new(), |pam| vec!["--pam".into(), pam.into()]);
    let densities = motion::density(asset)?;
    println!("| Zoom | Base strokes per 1,000 covered pixels |\n|---|---|");
    densities.iter().for_each(|(zoom, density)| println!("| {zoom:.2} | {density:.1} |"));
    println!("\nDensity varies by {:.2} times.", motion::spread(&densities));
    let (on, off) = (motion::popping(asset, 120, true, &look)?, motion::popping(asset, 120, false, &look)?);
    println!(
        "{:.4}% of pixels jump, and {:.4}% with transition=off: a share of {:.3}.",
        100.0 * on,
        100.0 * off,
        on / off
    );
    Ok(())
}

/// The stats of 15 frames of an orbit, and their times.
fn orbit(asset: &Path, options: &str, folder: &Path) -> Result<(serde_json::Value, Vec<f64>)> {
    let options = format!("-o %d.png --size 1280x720 --frames 15 --orbit 30 --stats stats.json {options}");
    run(impasto(folder).arg("render").arg(asset).args(options.split(' ')))?;
    let stats = read_json(&folder.join("stats.json"))?;
    let times = column(&stats, "ms");
    Ok((stats, times))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn detail(mesh: &Path, folder: &Path) -> Result<()> {
    let assets = ["100000", "5000000"].map(|points| (points, folder.join(points).with_extension("impasto")));
    for (points, asset) in &assets {
        run(impasto(folder).arg("bake").arg(std::path::absolute(mesh)?).args(["--points", points, "-o"]).arg(asset))?;
    }
    println!("| Zoom | Median ms at 100,000 | At 5,000,000 | Ratio | GPU |\n|---|---|---|---|---|");
    for zoom in [1, 3] {
        let (mut times, mut gpu) = ([Vec::new(), Vec::new()], String::new());
        // They take turns, so that a machine whose speed drifts favours neither.
        for turn in [0, 1, 0, 1] {
            let (stats, more) = orbit(&assets[turn].1, &format!("--yaw 30 --pitch 15 --zoom {zoom}"), folder)?;
            gpu = stats["gpu"].to_string();
            times[turn].extend(more);
        }
        let [few, many] = times.map(median);
        println!("| {zoom} | {few:.0} | {many:.0} | {:.2} | {gpu} |", many / few);
    }
    Ok(())
}
