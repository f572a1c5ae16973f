//! The two ends of a bake whose tasks run on other machines. `tools/cluster/impasto_dask.py` joins them.
//!
//! `impasto bake --delegate` runs the serial steps. For each other step it prints `tasks` and a JSON list of command
//! lines, and then waits for one line: `done`, or the reason for a failure. Each command line is an `impasto task`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use impasto_bake::Step;

use crate::console::print_line;

#[derive(clap::Args)]
pub struct TaskArguments {
    folder: PathBuf,
    #[arg(value_parser = parse_step)]
    step: Step,
    number: usize,
}

fn parse_step(name: &str) -> Result<Step, &'static str> {
    Step::ALL.iter().copied().find(|step| step.name() == name).ok_or("there is no such step")
}

/// Runs one task on one thread, since the scheduler gives each of a worker's cores a task of its own.
pub fn run_task(arguments: &TaskArguments) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    impasto_bake::run_task(&arguments.folder, arguments.step, arguments.number)?;
    Ok(())
}

/// Hands the `tasks` of one step to the cluster's driver, and waits until they are done.
pub fn delegate(scratch_folder: &Path, step: Step, tasks: &[usize]) -> Result<(), String> {
    let folder = std::path::absolute(scratch_folder).map_err(|error| error.to_string())?;
    let folder = folder.to_str().ok_or("the scratch folder's name is not UTF-8; rename it")?;
    let command_line = |task: &usize| ["task", folder, step.name(), &task.to_string()].map(String::from);
    let command_lines: Vec<_> = tasks.iter().map(command_line).collect();
    print_line(&format!("tasks {}", serde_json::json!(command_lines))).map_err(|error| error.to_string())?;
    match std::io::stdin().lines().next() {
        Some(Ok(line)) if line == "done" => Ok(()),
        Some(Ok(cause)) => Err(cause),
        _ => Err("the cluster's driver has gone; run it again to go on".into()),
    }
}
