//! The time and memory of a whole process.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use impasto_benches::command::run;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

/// Runs a whole process under GNU time. Also returns what it printed.
pub fn measure(program: &Path, arguments: &[&OsStr], folder: &Path) -> Result<(Cost, String)> {
    let (report, start) = (folder.join("peak"), Instant::now());
    let printed = run(Command::new("time").args(["-f", "%M", "-o"]).arg(&report).arg(program).args(arguments))?;
    let (seconds, kibibytes) = (start.elapsed().as_secs_f64(), std::fs::read_to_string(report)?.trim().parse::<f64>()?);
    Ok((Cost { seconds, megabytes: kibibytes * 1024.0 / 1e6 }, printed))
}

/// The median time, and the highest peak.
pub fn typical(mut costs: Vec<Cost>) -> Cost {
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Cost { megabytes: costs.iter().map(|cost| cost.megabytes).fold(0.0, f64::max), ..costs[costs.len() / 2] }
}
