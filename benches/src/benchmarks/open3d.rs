//! Stages of the bake, beside Open3D's.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use impasto_benches::command::run;
use impasto_benches::spacing;
use impasto_import::Geometry;

use super::models;

const OPEN3D_SCRIPT: &str = include_str!("../../open3d_peer.py");

fn open3d_command(task: &str) -> Command {
    let mut command = Command::new("python3");
    command.args(["-c", OPEN3D_SCRIPT, task]);
    command
}

/// Runs the script, which prints the seconds of Open3D's work alone: starting Python and reading the file do not count.
fn seconds_of(open3d_command: &mut Command) -> Result<f64> {
    let output = run(open3d_command)?;
    let last_line = output.lines().last().context("the peer printed nothing")?;
    Ok(last_line.parse()?)
}

/// Reads points that are stored as three little-endian `f64` each.
fn read_points(path: &Path) -> Result<Vec<[f64; 3]>> {
    let bytes = std::fs::read(path)?;
    let (words, _) = bytes.as_chunks();
    let (points, _) = words.as_chunks();
    Ok(points.iter().map(|point| point.map(f64::from_le_bytes)).collect())
}

pub fn sampling(mesh_path: &Path, point_count: usize, folder: &Path) -> Result<()> {
    let Geometry::Mesh(mesh) = impasto_import::open(mesh_path)?.geometry else {
        bail!("{} is not a mesh", mesh_path.display());
    };
    let start = Instant::now();
    let impasto_samples = impasto_bake::sample_mesh(&mesh, point_count)?;
    let impasto_seconds = start.elapsed().as_secs_f64();

    let samples_path = folder.join("samples.f64");
    let open3d_seconds =
        seconds_of(open3d_command("sample").arg(mesh_path).arg(point_count.to_string()).arg(&samples_path))?;
    let open3d_samples = read_points(&samples_path)?;

    let print_row = |name: &str, samples: &[[f64; 3]], seconds: f64| {
        println!("| {name} | {} | {seconds:.2} | {:.1}% |", samples.len(), 100.0 * spacing::unevenness(samples));
    };
    println!("| | Samples | Seconds | Spacing σ/mean |\n|---|---|---|---|");
    print_row("Impasto", &impasto_samples, impasto_seconds);
    print_row("Open3D", &open3d_samples, open3d_seconds);
    println!("\nImpasto is {:.1} times as fast.", open3d_seconds / impasto_seconds);
    Ok(())
}

pub fn normals(cloud: &Path, folder: &Path) -> Result<()> {
    let start = Instant::now();
    models::bake(cloud, folder)?;
    let impasto_seconds = start.elapsed().as_secs_f64();
    let open3d_seconds = seconds_of(open3d_command("normals").arg(cloud))?;
    println!("| | Seconds |\n|---|---|");
    println!("| Impasto, the whole bake | {impasto_seconds:.1} |");
    println!("| Open3D, normals alone | {open3d_seconds:.1} |");
    println!("\nImpasto takes {:.2} of the time.", impasto_seconds / open3d_seconds);
    Ok(())
}
