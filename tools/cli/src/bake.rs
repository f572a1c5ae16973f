//! `impasto bake`, and the bake that `render`, `play` and `demo` run on the way.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, anyhow};
use clap::value_parser;
use impasto_bake::{BakeError, Options, Report, Segmentation};
use impasto_import::{Source, Up};
use impasto_player::number_in;

use crate::output::Output;
use crate::progress::Bar;

#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Baking")]
pub struct BakeOptions {
    /// How many samples to take of a mesh, or the most points to keep of a scan [default: suits the model]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=100_000_000))]
    points: Option<u32>,
    /// The axis that points up: x, y, z, -x, -y or -z [default: z for LAS, -y for splats and depth cameras, else y]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    up: Option<Up>,
    /// Colours closer than this in Oklab count as one when finding regions [default: 0.07]
    #[arg(long, value_name = "D", value_parser = number_in(0.0, 1.0))]
    quantise: Option<f64>,
    /// How many neighbours make up the window that finds borders [default: 20]
    #[arg(long, value_name = "K", value_parser = value_parser!(u8).range(4..=128))]
    j_neighbours: Option<u8>,
    /// Neighbouring regions closer than this in Oklab become one [default: 0.05]
    #[arg(long, value_name = "D", value_parser = number_in(0.0, 1.0))]
    merge: Option<f64>,
    /// How many threads to use [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl BakeOptions {
    /// All that decides the asset's bytes.
    pub fn resolve(&self) -> Options {
        let (mut options, defaults) = (Options::default(), Segmentation::default());
        options.points = self.points.map(|points| points as usize);
        options.up = self.up;
        options.segmentation.quantise = self.quantise.map_or(defaults.quantise, |value| value as f32);
        options.segmentation.j_neighbours = self.j_neighbours.map_or(defaults.j_neighbours, usize::from);
        options.segmentation.merge = self.merge.map_or(defaults.merge, |value| value as f32);
        options
    }

    /// Must come before any parallel work, reading included.
    pub fn start_threads(&self) -> Result<()> {
        Ok(rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build_global()?)
    }
}

pub fn open_source(path: &Path) -> Result<Source> {
    let source = impasto_import::open(path)?;
    warn(&source.notes.warnings);
    Ok(source)
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// Bakes with a progress bar. Errors are put down to `name`.
pub fn bake(sources: Vec<Source>, name: &str, options: &BakeOptions, out: &mut dyn Write) -> Result<Report> {
    let report = impasto_bake::bake(sources, &options.resolve(), &Bar::new(), out).map_err(|error| match error {
        BakeError::Import(error) => error.into(),
        error => anyhow!("{name}: {error}"),
    })?;
    if report.is_from_depth_camera && options.up.is_none() {
        warn(&[format!("{name}: it looks like a depth camera's view, so -y is taken as up; --up changes that")]);
    }
    Ok(report)
}

pub fn run(inputs: &[PathBuf], path: &Path, options: &BakeOptions) -> Result<()> {
    let start = Instant::now();
    options.start_threads()?;
    let mut output = Output::create_apart_from(path, inputs)?;
    let sources = inputs.iter().map(|input| open_source(input)).collect::<Result<_>>()?;
    let name = inputs.iter().map(|input| input.display().to_string()).collect::<Vec<_>>().join(", ");
    let Report { manifest, points_read, .. } = bake(sources, &name, options, &mut output.writer)?;
    output.commit()?;
    let points = match manifest.is_scan {
        true => {
            format!("{points_read} points read, {} dropped, {} kept", points_read - manifest.points, manifest.points)
        }
        false => format!("{} points", manifest.points),
    };
    let (megabytes, seconds) = (path.metadata()?.len() as f64 / 1e6, start.elapsed().as_secs_f64());
    let (regions, levels) = (manifest.regions, manifest.levels.len());
    crate::say(&format!(
        "{}: {points}; {regions} regions, {levels} levels, {megabytes:.1} MB in {seconds:.1} s",
        path.display()
    ))
}
