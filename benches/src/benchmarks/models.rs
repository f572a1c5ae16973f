//! The benchmarks of one model: the colours of its hierarchy, its steadiness in a zoom, and what more points cost a
//! frame.

use std::ffi::OsString;
use std::path::{Path, PathBuf, absolute};

use anyhow::Result;
use impasto_benches::boundaries::{self, Comparison};
use impasto_benches::command::{column, impasto, read_json, render, run};
use impasto_benches::motion;
use serde_json::Value;

use super::cost::median;

/// Bakes `model` with no options, and returns the path of the asset.
pub fn bake(model: &Path, folder: &Path) -> Result<PathBuf> {
    let asset = folder.join("model.impasto");
    run(impasto(folder).arg("bake").arg(absolute(model)?).arg("-o").arg(&asset))?;
    Ok(asset)
}

fn bake_with_points(mesh: &Path, points: u32, folder: &Path) -> Result<PathBuf> {
    let asset = folder.join(format!("{points}.impasto"));
    run(impasto(folder).arg("bake").arg(absolute(mesh)?).args(["--points", &points.to_string(), "-o"]).arg(&asset))?;
    Ok(asset)
}

pub fn color_boundaries(asset: &Path) -> Result<()> {
    println!("| Nodes | Impasto | k-d tree | Covariance | Share of the better |\n|---|---|---|---|---|");
    for Comparison { nodes, ours, kd_tree, covariance } in boundaries::compare(asset)? {
        let share = ours / kd_tree.min(covariance);
        println!("| {nodes} | {ours:.5} | {kd_tree:.5} | {covariance:.5} | {share:.2} |");
    }
    Ok(())
}

pub fn zoom_steadiness(asset: &Path, pam: Option<&Path>) -> Result<()> {
    const POPPING_FRAMES: usize = 120;

    let densities = motion::density(asset)?;
    println!("| Zoom | Base strokes per 1,000 covered pixels |\n|---|---|");
    for (zoom, density) in &densities {
        println!("| {zoom:.2} | {density:.1} |");
    }
    println!("\nDensity varies by {:.2} times.", motion::spread(&densities));

    let look: Vec<OsString> = match pam {
        Some(pam) => vec!["--pam".into(), absolute(pam)?.into()],
        None => Vec::new(),
    };
    let with_transition = motion::popping(asset, POPPING_FRAMES, true, &look)?;
    let without_transition = motion::popping(asset, POPPING_FRAMES, false, &look)?;
    println!(
        "{:.4}% of pixels jump, and {:.4}% with transition=off: a share of {:.3}.",
        100.0 * with_transition,
        100.0 * without_transition,
        with_transition / without_transition
    );
    Ok(())
}

pub fn frame_time_by_detail(mesh: &Path, folder: &Path) -> Result<()> {
    const ROUNDS: usize = 2;

    let coarse_asset = bake_with_points(mesh, 100_000, folder)?;
    let fine_asset = bake_with_points(mesh, 5_000_000, folder)?;
    println!("| Zoom | Median ms at 100,000 | At 5,000,000 | Ratio | GPU |\n|---|---|---|---|---|");
    for zoom in [1, 3] {
        let mut coarse_times = Vec::new();
        let mut fine_times = Vec::new();
        let mut gpu = String::new();
        for _ in 0..ROUNDS {
            for (asset, times) in [(&coarse_asset, &mut coarse_times), (&fine_asset, &mut fine_times)] {
                let stats = orbit_stats(asset, zoom, folder)?;
                times.extend(column(&stats, "ms"));
                gpu = stats["gpu"].to_string();
            }
        }
        let coarse_ms = median(coarse_times);
        let fine_ms = median(fine_times);
        println!("| {zoom} | {coarse_ms:.0} | {fine_ms:.0} | {:.2} | {gpu} |", fine_ms / coarse_ms);
    }
    Ok(())
}

/// What `--stats` reports of a short orbit.
fn orbit_stats(asset: &Path, zoom: u32, folder: &Path) -> Result<Value> {
    let options = format!(
        "-o %d.png --size 1280x720 --frames 15 --orbit 30 --yaw 30 --pitch 15 --zoom {zoom} --stats stats.json"
    );
    render(asset, &options, folder)?;
    read_json(&folder.join("stats.json"))
}
