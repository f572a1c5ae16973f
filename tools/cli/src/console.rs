//! What the command prints: results on stdout, and warnings and progress on stderr.

use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use impasto_pipeline::{Notice, Observer, Pipeline, Warning};
use impasto_scene::WorkProgress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::messages::warning_with_flags;

/// The most warnings that are printed together. A thousand files of one survey may all give the same one.
const WARNINGS_MAX: usize = 8;
/// The bar is redrawn this often even when no step ends, so that its clock keeps running.
const REDRAW_INTERVAL: Duration = Duration::from_millis(120);
const BAR_TEMPLATE: &str = "{msg:>11} {bar:32} {percent:>3}% {elapsed}, {eta} left";
/// For a stage that cannot count its steps.
const SPINNER_TEMPLATE: &str = "{msg:>11} {spinner} {elapsed}";

/// Prints a result. It is no error if the reader has gone, as `head` does.
pub fn print_line(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn print_warning(text: &str) {
    eprintln!("warning: {text}");
}

/// The end of the line that reports a written `file`, such as `1.5 MB in 0.8 s`.
pub fn size_and_time(file: &Path, started: Instant) -> Result<String> {
    let megabytes = file.metadata()?.len() as f64 / 1e6;
    let seconds = started.elapsed().as_secs_f64();
    Ok(format!("{megabytes:.1} MB in {seconds:.1} s"))
}

/// The observer that prints warnings, and draws a progress bar if stderr is a terminal.
#[derive(Default)]
pub struct Console {
    /// `None` between pieces of work.
    stage: Mutex<Option<Stage>>,
}

/// The stage that is running. Dropping it clears the bar.
struct Stage {
    name: &'static str,
    /// It counts the steps even where it is not drawn.
    bar: ProgressBar,
}

impl Console {
    pub fn new() -> Arc<Self> {
        Arc::default()
    }

    /// A pipeline with the default settings that reports to this console.
    pub fn pipeline(self: &Arc<Self>) -> Pipeline {
        let mut pipeline = Pipeline::default();
        pipeline.observer = self.clone();
        pipeline
    }

    /// How far the current stage has come, for a window to show.
    pub fn progress(&self) -> Option<WorkProgress> {
        let stage = self.lock_stage();
        let Stage { name, bar } = stage.as_ref()?;
        let steps = bar.length().filter(|&steps| steps > 0);
        let fraction = steps.map(|steps| bar.position() as f32 / steps as f32);
        Some(WorkProgress { stage: name, fraction })
    }

    fn lock_stage(&self) -> MutexGuard<'_, Option<Stage>> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn start_bar() -> ProgressBar {
    let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(REDRAW_INTERVAL);
    bar
}

impl Observer for Console {
    fn begin(&self, name: &'static str, steps: u64) {
        let mut stage = self.lock_stage();
        // The stages of one piece of work share a bar, which so shows the time since the first.
        let bar = stage.take().map_or_else(start_bar, |previous| previous.bar);
        let template = if steps == 0 { SPINNER_TEMPLATE } else { BAR_TEMPLATE };
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        bar.set_message(name);
        bar.set_length(steps);
        bar.set_position(0);
        bar.reset_eta();
        *stage = Some(Stage { name, bar });
    }

    fn advance(&self, steps: u64) {
        if let Some(stage) = &*self.lock_stage() {
            stage.bar.inc(steps);
        }
    }

    fn end(&self) {
        *self.lock_stage() = None;
    }

    fn warn(&self, warnings: &[Warning]) {
        for warning in warnings.iter().take(WARNINGS_MAX) {
            print_warning(&warning_with_flags(warning));
        }
        if warnings.len() > WARNINGS_MAX {
            print_warning(&format!("and {} more", warnings.len() - WARNINGS_MAX));
        }
    }

    fn notify(&self, notice: &Notice) {
        eprintln!("{notice}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_can_read_the_progress_of_the_current_stage() {
        let console = Console::new();
        assert_eq!(console.progress(), None);

        console.begin("reading", 4);
        console.advance(1);
        assert_eq!(console.progress(), Some(WorkProgress { stage: "reading", fraction: Some(0.25) }));

        console.begin("writing", 0);
        assert_eq!(console.progress(), Some(WorkProgress { stage: "writing", fraction: None }));

        console.end();
        assert_eq!(console.progress(), None);
    }
}
