//! Warnings and progress, on stderr. A bar shows only on a terminal, and a window reads its [`Status`].

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A thousand files of one survey may all give the same warning.
const WARNINGS_MAX: usize = 8;

pub fn warn(warnings: &[String]) {
    warnings.iter().take(WARNINGS_MAX).for_each(|warning| eprintln!("warning: {warning}"));
    if warnings.len() > WARNINGS_MAX {
        eprintln!("warning: and {} more", warnings.len() - WARNINGS_MAX);
    }
}

/// The stage of some work, the steps that are done and the steps that it has.
type Stage = (&'static str, u64, u64);

#[derive(Clone, Default)]
pub struct Status(Arc<Mutex<Option<Stage>>>);

impl Status {
    fn with<T>(&self, change: impl FnOnce(&mut Option<Stage>) -> T) -> T {
        change(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The stage, and the share of it that is done.
    pub fn now(&self) -> Option<(&'static str, Option<f32>)> {
        self.with(|own| own.map(|(stage, done, steps)| (stage, (steps > 0).then(|| done as f32 / steps as f32))))
    }
}

pub struct Bar(ProgressBar, Status);

impl Bar {
    pub fn new() -> Self {
        Self::telling(&Status::default())
    }

    pub fn telling(status: &Status) -> Self {
        let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(120));
        Self(bar, status.clone())
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.1.with(|own| *own = None);
    }
}

impl impasto_bake::Progress for Bar {
    fn begin(&self, stage: &'static str, steps: u64) {
        let template = if steps == 0 {
            "{msg:>11} {spinner} {elapsed}"
        } else {
            "{msg:>11} {bar:32} {percent:>3}% {elapsed}, {eta} left"
        };
        self.0.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        self.0.set_message(stage);
        self.0.set_length(steps);
        self.0.set_position(0);
        self.0.reset_eta();
        self.1.with(|own| *own = Some((stage, 0, steps)));
    }

    fn advance(&self, steps: u64) {
        self.0.inc(steps);
        self.1.with(|own| own.iter_mut().for_each(|(_, done, _)| *done += steps));
    }
}
