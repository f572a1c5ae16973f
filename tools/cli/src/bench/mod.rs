//! `impasto bench`: what each pass of a frame takes on this GPU, beside the bare draw of the same strokes.

mod loads;
mod table;
mod timer;

use std::path::PathBuf;

use anyhow::Result;
use impasto_pipeline::internal::BakingSource;
use impasto_scene::{CleanupGuard, GpuContext};

use crate::console::{Console, print_line};
use crate::demo;
use loads::{LOADS, Load, LoadFiles};
use timer::LoadTimer;

#[derive(clap::Args)]
pub struct Arguments {
    /// An asset, a mesh or a scan [default: the demo's still life]
    model: Option<PathBuf>,
    /// How many frames of each load to time
    #[arg(long, value_name = "N", default_value = "9", value_parser = clap::value_parser!(u32).range(1..=25))]
    frames: u32,
    /// Times this load alone
    #[arg(long, value_name = "NAME", value_parser = LOADS.map(|load| load.name))]
    load: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let gpu = GpuContext::headless()?;
    let folder = CleanupGuard::temporary_folder()?;
    let pipeline = Console::new().pipeline();
    let is_chosen = |load: &&Load| arguments.load.as_ref().is_none_or(|name| name == load.name);
    let loads: Vec<&Load> = LOADS.iter().filter(is_chosen).collect();

    let model = arguments.model.clone().unwrap_or_else(|| folder.path().join("still-life.impasto"));
    if arguments.model.is_none() {
        demo::write_still_life(&model, &pipeline)?;
    }
    let painting = demo::painting();
    let pam = folder.path().join("nocturne.pam");
    if loads.iter().any(|load| load.needs_pam()) {
        demo::write_pam(&pam, &painting, &pipeline)?;
    }
    let files = LoadFiles {
        model: model.to_string_lossy().into_owned(),
        pam: pam.to_string_lossy().into_owned(),
        style: folder.path().join("load.toml"),
    };

    let mut timer = LoadTimer::new(gpu.clone(), BakingSource::new(&pipeline, &model), files, &painting)?;
    let columns = timer.measure_all(&loads, arguments.frames, &pipeline.observer)?;
    let heading = format!("Milliseconds on {}, as medians of {} frames", gpu.name(), arguments.frames);
    print_line(&format!("{heading}\n\n{}", table::markdown(&columns)))
}
