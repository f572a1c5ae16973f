//! The two ends of a bake whose tasks run elsewhere. `tools/cluster/impasto_dask.py` joins them.
//!
//! `impasto bake --delegate` runs the serial steps. For each other step it prints `tasks` and a JSON list
//! of command lines, then waits for a line: `done`, or why not. Each command is an `impasto task`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use impasto_bake::Step;

#[derive(clap::Args)]
pub struct Task {
    folder: PathBuf,
    #[arg(value_parser = parse_step)]
    step: Step,
    number: usize,
}

fn parse_step(name: &str) -> Result<Step, &'static str> {
    Step::ALL.iter().copied().find(|step| step.name() == name).ok_or("there is no such step")
}

impl Task {
    /// On one thread, since the scheduler gives each of a worker's cores a task of its own.
    pub fn run(&self) -> Result<()> {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
        Ok(impasto_bake::run_task(&self.folder, self.step, self.number)?)
    }
}

pub fn delegate(folder: &Path, step: Step, tasks: &[usize]) -> Result<(), String> {
    let folder = std::path::absolute(folder).map_err(|error| error.to_string())?;
    let folder = folder.to_str().ok_or("the scratch folder's name is not UTF-8; rename it")?;
    let commands: Vec<_> =
        tasks.iter().map(|task| ["task", folder, step.name(), &task.to_string()].map(String::from)).collect();
    crate::say(&format!("tasks {}", serde_json::json!(commands))).map_err(|error| error.to_string())?;
    match std::io::stdin().lines().next() {
        Some(Ok(line)) if line == "done" => Ok(()),
        Some(Ok(cause)) => Err(cause),
        _ => Err("the cluster's driver has gone; run it again to go on".into()),
    }
}
