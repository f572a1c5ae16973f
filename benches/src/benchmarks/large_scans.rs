//! The benchmarks of large scans: baking them, and streaming them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use impasto_benches::command::{read_json, render, run};
use impasto_benches::stream::{Stream, flight};
use serde_json::Value;

use super::cost::{Cost, impasto_command, measure, measure_bake, measure_with_output};

const FLIGHT_FRAMES: u32 = 100;

fn count_points(cloud: &Path) -> Result<f64> {
    let json = run(impasto_command("info").arg("--json").arg(cloud))?;
    let info: Value = serde_json::from_str(&json)?;
    info["points"].as_f64().context("`info` counts no points")
}

/// The real path of a program on `PATH`. PotreeConverter finds its own files from the path that it was started by.
fn find_program(name: &str) -> Result<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let mut candidates = std::env::split_paths(&folders).map(|folder| folder.join(name));
    let found = candidates.find(|path| path.is_file()).with_context(|| format!("{name} is not on PATH"))?;
    Ok(found.canonicalize()?)
}

/// The bytes in the files that lie directly in `folder`.
fn folder_len(folder: &Path) -> Result<u64> {
    let mut len = 0;
    for entry in folder.read_dir()? {
        len += entry?.metadata()?.len();
    }
    Ok(len)
}

fn print_header() {
    println!("| | Seconds | Peak MB | Bytes a point |\n|---|---|---|---|");
}

fn print_row(name: &str, cost: Cost, bytes: u64, points: f64) {
    println!("| {name} | {:.1} | {:.0} | {:.2} |", cost.seconds, cost.megabytes, bytes as f64 / points);
}

pub fn beside_potree(cloud: &Path, rounds: usize, folder: &Path) -> Result<()> {
    let asset = folder.join("cloud.impasto");
    let potree_output = folder.join("potree");
    let mut potree_command = Command::new(find_program("PotreeConverter")?);
    potree_command.arg(cloud).arg("-o").arg(&potree_output).args(["--encoding", "BROTLI"]);

    let mut potree_runs = Vec::new();
    let mut two_thread_runs = Vec::new();
    let mut one_thread_runs = Vec::new();
    for _ in 0..rounds {
        // In the first round there is nothing to remove.
        _ = std::fs::remove_dir_all(&potree_output);
        potree_runs.push(measure(&potree_command, folder)?);
        two_thread_runs.push(measure_bake(cloud, &asset, "--threads 2")?);
        one_thread_runs.push(measure_bake(cloud, &asset, "--threads 1")?);
    }
    let potree = Cost::typical(&potree_runs);
    let two_threads = Cost::typical(&two_thread_runs);
    let one_thread = Cost::typical(&one_thread_runs);

    let points = count_points(cloud)?;
    let asset_len = asset.metadata()?.len();
    print_header();
    print_row("PotreeConverter, Brotli", potree, folder_len(&potree_output)?, points);
    print_row("Impasto, two threads", two_threads, asset_len, points);
    print_row("Impasto, one thread", one_thread, asset_len, points);
    let share = two_threads.seconds / potree.seconds;
    let speedup = one_thread.seconds / two_threads.seconds;
    println!("\nImpasto takes {share:.2} of the peer's time. Two threads are {speedup:.2} times as fast as one.");
    Ok(())
}

/// Bakes a large cloud once, with two bakes of a small cloud before it and three after. Then streams the large asset.
pub fn large_beside_small(small_cloud: &Path, large_cloud: &Path, folder: &Path) -> Result<()> {
    let small_asset = folder.join("small.impasto");
    let large_asset = folder.join("large.impasto");
    let bake_small = || measure_bake(small_cloud, &small_asset, "--memory 1G");
    let mut small_runs = vec![bake_small()?, bake_small()?];
    let large_cost = measure_bake(large_cloud, &large_asset, "--memory 1G")?;
    small_runs.extend([bake_small()?, bake_small()?, bake_small()?]);
    let small_cost = Cost::typical(&small_runs);

    let small_points = count_points(small_cloud)?;
    let large_points = count_points(large_cloud)?;
    print_header();
    print_row(&format!("{small_points} points"), small_cost, small_asset.metadata()?.len(), small_points);
    print_row(&format!("{large_points} points"), large_cost, large_asset.metadata()?.len(), large_points);
    let points_ratio = large_points / small_points;
    let time_ratio = large_cost.seconds / small_cost.seconds;
    println!("\n{points_ratio:.1} times the points take {time_ratio:.1} times as long.");

    print_streaming_costs(&large_asset, folder)
}

fn print_streaming_costs(asset: &Path, folder: &Path) -> Result<()> {
    render(asset, "-o overview.png --size 1280x720 --stats stats.json", folder)?;
    let stats = read_json(&folder.join("stats.json"))?;
    let bytes_read = stats["bytes_read"].as_f64().context("the stats count no bytes")?;
    let percent_read = 100.0 * bytes_read / asset.metadata()?.len() as f64;
    println!("The overview reads {:.2} MB, or {percent_read:.2}% of the asset.", bytes_read / 1e6);

    // The flight runs in a process of its own, so that its peak memory can be measured.
    let mut flight_command = Command::new(std::env::current_exe()?);
    flight_command.arg("flight").arg(asset);
    let (cost, output) = measure_with_output(&flight_command, folder)?;
    println!("{output}Its process peaks at {:.0} MB.", cost.megabytes);
    Ok(())
}

pub fn fly(asset: &Path, pictures_folder: Option<&Path>) -> Result<()> {
    let megabytes_read = |stream: &Stream| stream.painter.bytes_read() as f64 / 1e6;
    let mut stream = Stream::open(asset, [1280, 720])?;
    let overview = stream.overview();
    let mut frame_start = Instant::now();
    for frame in 0..FLIGHT_FRAMES {
        let time = f64::from(frame) / f64::from(FLIGHT_FRAMES - 1);
        let camera = flight(&stream.manifest, overview, time);
        let elapsed = frame_start.elapsed();
        frame_start = Instant::now();
        let (picture, _is_final) = stream.frame(camera, Some(elapsed))?;
        if frame == 0 {
            println!("The first picture reads {:.2} MB.", megabytes_read(&stream));
        }
        if let Some(folder) = pictures_folder {
            picture.save(folder.join(format!("{frame:04}.png")))?;
        }
    }
    println!("A flight of {FLIGHT_FRAMES} frames reads {:.0} MB.", megabytes_read(&stream));
    Ok(())
}
