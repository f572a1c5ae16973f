//! `impasto bake`: bakes files into an asset.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use impasto_pipeline::BakeReport;
use impasto_pipeline::internal::ClusterDelegate;

use crate::baking_arguments::BakingArguments;
use crate::cluster;
use crate::console::{Console, print_line, size_and_time};

#[derive(clap::Args)]
pub struct Arguments {
    /// Meshes (glTF, GLB, OBJ, PLY, STL, OFF), scans (LAS, LAZ, E57, PCD, PLY, XYZ, PTS, CSV), or one picture
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The asset to write
    #[arg(short, long, value_name = "X.impasto")]
    output: PathBuf,
    #[command(flatten)]
    baking: BakingArguments,
    /// Leaves the tasks to a cluster's driver
    #[arg(long, hide = true)]
    delegate: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { inputs, output, baking, .. } = arguments;
    let started = Instant::now();
    let pipeline = baking.apply_resources(Console::new().pipeline())?;
    let delegate: Option<ClusterDelegate> = if arguments.delegate { Some(&cluster::delegate) } else { None };
    let report = pipeline.bake_with_delegate(inputs, output, &baking.options(), delegate)?;
    print_line(&format!("{}: {}, {}", output.display(), summary(&report), size_and_time(output, started)?))
}

fn summary(BakeReport { manifest, points_read, .. }: &BakeReport) -> String {
    let points_kept = manifest.points;
    let points = if manifest.is_scan {
        format!("{points_read} points read, {} dropped, {points_kept} kept", points_read - points_kept)
    } else {
        format!("{points_kept} points")
    };
    format!("{points}; {} regions, {} levels", manifest.regions, manifest.levels.len())
}
