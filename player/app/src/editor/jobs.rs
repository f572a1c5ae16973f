//! Slow work, on threads of its own, so that the window stays responsive.

use std::thread::JoinHandle;

use anyhow::{Result, anyhow};
use impasto_scene::{AssetCache, Footage};

use crate::messages::message_of;

#[derive(Clone, Copy, PartialEq)]
pub enum JobKind {
    Load,
    Seek,
    Save,
}

/// What a job of each kind returns.
pub enum JobOutput {
    /// A cache that holds the files of a change, and the footage if that is new.
    Loaded { cache: Box<AssetCache>, footage: Option<Footage> },
    /// The present video, opened again at another time.
    Seeked(Footage),
    /// A picture has been written.
    Saved { file: String },
}

pub struct FinishedJob {
    pub kind: JobKind,
    pub result: Result<JobOutput>,
}

struct Job {
    kind: JobKind,
    /// What the job does, for the user.
    label: String,
    thread: JoinHandle<Result<JobOutput>>,
}

impl Job {
    fn join(self) -> FinishedJob {
        let result = match self.thread.join() {
            Ok(result) => result,
            Err(_panic) => Err(anyhow!("{} failed, through a fault of Impasto's", self.label)),
        };
        FinishedJob { kind: self.kind, result }
    }
}

/// The jobs whose results have not been taken yet, oldest first.
#[derive(Default)]
pub struct Jobs(Vec<Job>);

impl Jobs {
    pub fn start(&mut self, kind: JobKind, label: String, work: impl FnOnce() -> Result<JobOutput> + Send + 'static) {
        self.0.push(Job { kind, label, thread: std::thread::spawn(work) });
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, kind: JobKind) -> bool {
        self.0.iter().any(|job| job.kind == kind)
    }

    pub fn oldest_label(&self) -> Option<&str> {
        self.0.first().map(|job| job.label.as_str())
    }

    /// Takes a job that has finished, without waiting.
    pub fn take_finished(&mut self) -> Option<FinishedJob> {
        let index = self.0.iter().position(|job| job.thread.is_finished())?;
        Some(self.0.remove(index).join())
    }

    /// Waits for the oldest job, and takes it.
    #[cfg(test)]
    pub fn wait_for_oldest(&mut self) -> Option<FinishedJob> {
        if self.is_empty() { None } else { Some(self.0.remove(0).join()) }
    }

    /// Waits for the files that are being written. A bake is abandoned, and resumes from its scratch folder next time.
    pub fn finish_saving(self) {
        for job in self.0 {
            if job.kind == JobKind::Save
                && let Ok(Err(error)) = job.thread.join()
            {
                eprintln!("error: {}", message_of(&error));
            }
        }
    }
}
