//! How Impasto's programs start and end: their log, their answer to Ctrl-C, and their exit status.

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use impasto_scene::{before_first_guard, clean_up_and_exit, wait_if_exiting};

use crate::messages::message_of;

/// Prints the details of GPU errors to stderr, and has an interrupt remove unfinished files. Call it first in `main`.
pub fn set_up_program() {
    if log::set_logger(&StderrLogger).is_ok() {
        log::set_max_level(log::LevelFilter::Error);
    }
    before_first_guard(install_interrupt_handler);
}

/// Ends a program: with success, or with one message and the status 1.
pub fn conclude(result: Result<()>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };
    wait_if_exiting();
    eprintln!("error: {}", message_of(&error));
    ExitCode::FAILURE
}

/// Prints what Impasto's own crates log, and nothing of their dependencies'.
struct StderrLogger;

impl log::Log for StderrLogger {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with("impasto")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            _ = writeln!(std::io::stderr(), "note: {}", record.args());
        }
    }

    fn flush(&self) {}
}

fn report_kept_work(kept_paths: &[&Path]) {
    for path in kept_paths {
        eprintln!("\nThe work so far is kept in {}. Run this again to go on from there.", path.display());
    }
}

#[cfg(unix)]
fn install_interrupt_handler() {
    use signal_hook::consts::{SIGINT, SIGTERM};

    // SIGHUP is left alone, or `nohup` would stop working.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            clean_up_and_exit(|kept_paths| {
                report_kept_work(kept_paths);
                _ = signal_hook::low_level::emulate_default_handler(signal);
            });
        }
    });
}

#[cfg(windows)]
fn install_interrupt_handler() {
    /// What a shell reports for a program that SIGINT ended.
    const INTERRUPTED_STATUS: i32 = 130;

    _ = ctrlc::set_handler(|| {
        clean_up_and_exit(|kept_paths| {
            report_kept_work(kept_paths);
            std::process::exit(INTERRUPTED_STATUS);
        });
    });
}
