//! The time and memory of a whole process.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use impasto_benches::command::{program, run};

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The peak resident memory of the largest process.
    pub megabytes: f64,
}

impl Cost {
    /// The median time of several runs, with the highest peak of any.
    pub fn typical(runs: &[Self]) -> Self {
        Self {
            seconds: median(runs.iter().map(|run| run.seconds).collect()),
            megabytes: runs.iter().map(|run| run.megabytes).fold(0.0, f64::max),
        }
    }
}

/// The middle value, or the higher of the middle two.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// `impasto` with a `subcommand`, in the user's own folder and with the user's own cache.
pub fn impasto_command(subcommand: &str) -> Command {
    let mut command = Command::new(program("impasto"));
    command.arg(subcommand);
    command
}

/// Runs the program and the arguments of `command` under GNU time, which writes its report into `folder`.
pub fn measure(command: &Command, folder: &Path) -> Result<Cost> {
    let (cost, _output) = measure_with_output(command, folder)?;
    Ok(cost)
}

/// Like [`measure`], and also returns the standard output.
pub fn measure_with_output(command: &Command, folder: &Path) -> Result<(Cost, String)> {
    let report = folder.join("peak");
    let mut timed = Command::new("time");
    timed.args(["-f", "%M", "-o"]).arg(&report).arg(command.get_program()).args(command.get_args());

    let start = Instant::now();
    let output = run(&mut timed)?;
    let seconds = start.elapsed().as_secs_f64();
    let peak_kibibytes: f64 = std::fs::read_to_string(report)?.trim().parse()?;
    Ok((Cost { seconds, megabytes: peak_kibibytes * 1024.0 / 1e6 }, output))
}

/// The cost of `impasto bake`. `options` are separated by spaces.
pub fn measure_bake(input: &Path, asset: &Path, options: &str) -> Result<Cost> {
    let folder = asset.parent().context("the asset has no folder")?;
    // Replacing the asset of an earlier run is no part of the cost. On the first run there is none.
    _ = std::fs::remove_file(asset);
    measure(impasto_command("bake").arg(input).arg("-o").arg(asset).args(options.split(' ')), folder)
}
