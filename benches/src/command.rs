//! Runs the programs of this build, as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The path of one of this workspace's programs, from the same build as the caller.
pub fn program(name: &str) -> PathBuf {
    let caller = std::env::current_exe().expect("a running program has a path");
    // Cargo puts programs side by side, and tests one folder below them.
    for folder in caller.ancestors().skip(1).take(2) {
        let path = folder.join(name).with_extension(std::env::consts::EXE_EXTENSION);
        if path.is_file() {
            return path;
        }
    }
    panic!("{name} is not built; run `cargo build --release --workspace`")
}

/// `impasto`, working in `folder` and keeping its cache there.
pub fn impasto(folder: &Path) -> Command {
    let mut command = Command::new(program("impasto"));
    command.current_dir(folder).env("IMPASTO_CACHE", folder.join("cache"));
    command
}

/// Runs a command that must succeed, and returns its standard output.
pub fn run(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// Runs `impasto render` in `folder`. `options` are separated by spaces, and name files within that folder.
pub fn render(input: &Path, options: &str, folder: &Path) -> Result<()> {
    run(impasto(folder).arg("render").arg(std::path::absolute(input)?).args(options.split_whitespace()))?;
    Ok(())
}

/// Reads a file of JSON, such as `--stats` writes.
pub fn read_json(path: &Path) -> Result<Value> {
    Ok(serde_json::from_slice(&std::fs::read(path)?)?)
}

/// The number under `key` in each frame of the `stats` that `--stats` wrote.
pub fn column(stats: &Value, key: &str) -> Vec<f64> {
    let Some(frames) = stats["frames"].as_array() else { return Vec::new() };
    frames.iter().filter_map(|frame| frame[key].as_f64()).collect()
}

/// A quiet ffmpeg, working in `folder`.
pub fn ffmpeg(folder: &Path) -> Command {
    let mut command = Command::new("ffmpeg");
    command.current_dir(folder).args(["-v", "error", "-y"]);
    command
}
