//! Slow work, on threads of its own, so that the window stays alive.

use std::thread::JoinHandle;

use anyhow::{Result, anyhow};

use crate::{Footage, Shelf};

/// What a job brings back.
pub enum Done {
    /// The files of a change, with its footage if that is new.
    Loaded(Box<Shelf>, Option<Footage>),
    /// The same video, from another time.
    Sought(Footage),
    /// The name of the file.
    Saved(String),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Work {
    Loading,
    Seeking,
    Saving,
}

#[derive(Default)]
pub struct Jobs(Vec<(Work, String, JoinHandle<Result<Done>>)>);

impl Jobs {
    /// `label` says what it does.
    pub fn start(&mut self, work: Work, label: String, job: impl FnOnce() -> Result<Done> + Send + 'static) {
        self.0.push((work, label, std::thread::spawn(job)));
    }

    pub fn has(&self, work: Work) -> bool {
        self.0.iter().any(|(own, ..)| *own == work)
    }

    /// That of the oldest.
    pub fn label(&self) -> Option<&str> {
        self.0.first().map(|(_, label, _)| label.as_str())
    }

    pub fn take_finished(&mut self) -> Option<(Work, Result<Done>)> {
        let (work, label, thread) = self.0.remove(self.0.iter().position(|(.., thread)| thread.is_finished())?);
        Some((work, thread.join().unwrap_or_else(|_| Err(anyhow!("{label} failed, through a fault of Impasto's")))))
    }

    /// Waits for the files that are being written. A bake is left, and goes on from its scratch folder next time.
    pub fn finish_saving(self) {
        for (.., thread) in self.0.into_iter().filter(|(work, ..)| *work == Work::Saving) {
            if let Ok(Err(error)) = thread.join() {
                eprintln!("error: {}", crate::message_of(&error));
            }
        }
    }
}
