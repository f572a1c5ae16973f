//! Runs the programs of this build, as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The path of one of this workspace's programs, from the same build as the caller.
pub fn program(name: &str) -> PathBuf {
    let own = std::env::current_exe().expect("a running program has a path");
    let mut candidates =
        own.ancestors().skip(1).take(2).map(|folder| folder.join(name).with_extension(std::env::consts::EXE_EXTENSION));
    candidates
        .find(|path| path.is_file())
        .unwrap_or_else(|| panic!("{name} is not built; run `cargo build --release --workspace`"))
}

/// `impasto`, working in `folder` and keeping its cache there.
pub fn impasto(folder: &Path) -> Command {
    let mut command = Command::new(program("impasto"));
    command.current_dir(folder).env("IMPASTO_CACHE", folder.join("cache"));
    command
}

/// Runs a command that must succeed, and returns what it printed.
pub fn run(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// Reads a file of JSON, such as `--stats` writes.
pub fn read_json(path: &Path) -> Result<serde_json::Value> {
    Ok(serde_json::from_slice(&std::fs::read(path)?)?)
}

/// One number of each frame in the `stats` that `--stats` wrote.
pub fn column(stats: &serde_json::Value, key: &str) -> Vec<f64> {
    stats["frames"].as_array().into_iter().flatten().filter_map(|frame| frame[key].as_f64()).collect()
}

/// A quiet ffmpeg, working in `folder`.
pub fn ffmpeg(folder: &Path) -> Command {
    let mut command = Command::new("ffmpeg");
    command.current_dir(folder).args(["-v", "error", "-y"]);
    command
}
