//! A progress bar on stderr, shown only on a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(120));
        Self(bar)
    }
}

impl impasto_bake::Progress for Bar {
    fn begin(&self, stage: &'static str, steps: u64) {
        let template =
            if steps == 0 { "{msg:>11} {spinner} {elapsed}" } else { "{msg:>11} {bar:32} {percent:>3}% {elapsed}" };
        self.0.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        self.0.set_message(stage);
        self.0.set_length(steps);
        self.0.set_position(0);
    }

    fn advance(&self, steps: u64) {
        self.0.inc(steps);
    }
}
