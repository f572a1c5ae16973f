//! The benchmarks of large scans: baking them, and streaming them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use impasto_benches::command::{program, read_json, run};
use impasto_benches::stream::{Stream, flight};
use serde_json::Value;

use crate::cost::{Cost, measure, typical};

const FLIGHT_FRAMES: u32 = 100;

pub fn bake(cloud: &Path, asset: &Path, options: &str) -> Result<Cost> {
    let arguments = ["bake".as_ref(), cloud.as_ref(), "-o".as_ref(), asset.as_os_str()];
    let arguments: Vec<&OsStr> = arguments.into_iter().chain(options.split(' ').map(OsStr::new)).collect();
    _ = std::fs::remove_file(asset);
    Ok(measure(&program("impasto"), &arguments, asset.parent().context("the asset has no folder")?)?.0)
}

fn points_in(cloud: &Path) -> Result<f64> {
    let info: Value =
        serde_json::from_str(&run(Command::new(program("impasto")).args(["info", "--json"]).arg(cloud))?)?;
    info["points"].as_f64().context("`info` counts no points")
}

/// PotreeConverter finds its own files from the path that it was started by.
fn on_path(name: &str) -> Result<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| path.is_file());
    Ok(found.with_context(|| format!("{name} is not on PATH"))?.canonicalize()?)
}

fn print_header() {
    println!("| | Seconds | Peak MB | Bytes a point |\n|---|---|---|---|");
}

fn print_row(name: &str, cost: Cost, bytes: u64, points: f64) {
    println!("| {name} | {:.1} | {:.0} | {:.2} |", cost.seconds, cost.megabytes, bytes as f64 / points);
}

/// The three take turns, so that a machine whose speed drifts favours none.
pub fn beside_potree(cloud: &Path, rounds: usize, folder: &Path) -> Result<()> {
    let (peer, asset, theirs) = (on_path("PotreeConverter")?, folder.join("cloud.impasto"), folder.join("potree"));
    let mut costs = [Vec::new(), Vec::new(), Vec::new()];
    for _ in 0..rounds {
        _ = std::fs::remove_dir_all(&theirs);
        let arguments = [cloud.as_ref(), "-o".as_ref(), theirs.as_ref(), "--encoding".as_ref(), "BROTLI".as_ref()];
        costs[0].push(measure(&peer, &arguments, folder)?.0);
        costs[1].push(bake(cloud, &asset, "--threads 2")?);
        costs[2].push(bake(cloud, &asset, "--threads 1")?);
    }
    let ([potree, two, one], points) = (costs.map(typical), points_in(cloud)?);
    let their_bytes = theirs.read_dir()?.map(|file| Ok(file?.metadata()?.len())).sum::<Result<u64>>()?;
    print_header();
    print_row("PotreeConverter, Brotli", potree, their_bytes, points);
    print_row("Impasto, two threads", two, asset.metadata()?.len(), points);
    print_row("Impasto, one thread", one, asset.metadata()?.len(), points);
    let (share, speedup) = (two.seconds / potree.seconds, one.seconds / two.seconds);
    println!("\nImpasto takes {share:.2} of the peer's time. Two threads are {speedup:.2} times as fast as one.");
    Ok(())
}

/// The small cloud is baked twice before the large one, and three times after.
pub fn large(small: &Path, large: &Path, folder: &Path) -> Result<()> {
    let (small_asset, asset) = (folder.join("small.impasto"), folder.join("large.impasto"));
    let baseline = |count| (0..count).map(|_| bake(small, &small_asset, "--memory 1G")).collect::<Result<Vec<_>>>();
    let (before, cost) = (baseline(2)?, bake(large, &asset, "--memory 1G")?);
    let (baseline, len, points) =
        (typical([before, baseline(3)?].concat()), asset.metadata()?.len(), [points_in(small)?, points_in(large)?]);
    print_header();
    print_row(&format!("{} points", points[0]), baseline, small_asset.metadata()?.len(), points[0]);
    print_row(&format!("{} points", points[1]), cost, len, points[1]);
    println!(
        "\n{:.1} times the points take {:.1} times as long.",
        points[1] / points[0],
        cost.seconds / baseline.seconds
    );

    let options = "-o overview.png --size 1280x720 --stats stats.json".split(' ');
    run(Command::new(program("impasto")).current_dir(folder).arg("render").arg(&asset).args(options))?;
    let read = read_json(&folder.join("stats.json"))?["bytes_read"].as_f64().context("the stats count no bytes")?;
    println!("The overview reads {:.2} MB, or {:.2}% of the asset.", read / 1e6, 100.0 * read / len as f64);
    let (cost, printed) = measure(&std::env::current_exe()?, &["flight".as_ref(), asset.as_ref()], folder)?;
    println!("{printed}Its process peaks at {:.0} MB.", cost.megabytes);
    Ok(())
}

pub fn fly(asset: &Path, pictures: Option<&Path>) -> Result<()> {
    let mut stream = Stream::open(asset, [1280, 720])?;
    let (overview, mut last) = (stream.overview(), Instant::now());
    for frame in 0..FLIGHT_FRAMES {
        let camera = flight(&stream.manifest, overview, f64::from(frame) / f64::from(FLIGHT_FRAMES - 1));
        let (picture, _) = stream.frame(camera, Some(std::mem::replace(&mut last, Instant::now()).elapsed()))?;
        if frame == 0 {
            println!("The first picture reads {:.2} MB.", stream.painter.bytes_read() as f64 / 1e6);
        }
        pictures.map(|folder| picture.save(folder.join(format!("{frame:04}.png")))).transpose()?;
    }
    println!("A flight of {FLIGHT_FRAMES} frames reads {:.0} MB.", stream.painter.bytes_read() as f64 / 1e6);
    Ok(())
}
