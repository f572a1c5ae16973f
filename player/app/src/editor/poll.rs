//! The editor's work between frames: finished jobs, changed files, waiting changes and video.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use impasto_scene::{AssetCache, Footage, LoadedScene};

use super::change::Change;
use super::jobs::{FinishedJob, JobKind, JobOutput};
use super::state::Editor;
use crate::file_names::short_name;

/// How often running jobs are checked.
const JOB_POLL_PERIOD: Duration = Duration::from_millis(100);

/// What the window must do after [`Editor::poll`].
pub struct PollOutcome {
    pub needs_redraw: bool,
    /// How soon to poll again, if there is anything to wait for.
    pub next_poll: Option<Duration>,
}

impl Editor {
    /// Does all the work that is due at `now`, and never waits.
    pub fn poll(&mut self, now: Instant) -> PollOutcome {
        while let Some(job) = self.jobs.take_finished() {
            self.finish_job(job);
        }
        for file in self.watcher.poll(now) {
            self.reload(file);
        }
        let was_idle = self.jobs.is_empty();
        self.start_loading();
        let video_delay = self.poll_video();

        let is_busy = !self.jobs.is_empty();
        let delays = [video_delay, self.watcher.poll_delay(), is_busy.then_some(JOB_POLL_PERIOD)];
        let needs_redraw = self.needs_redraw || (was_idle && is_busy);
        self.needs_redraw = false;
        PollOutcome { needs_redraw, next_poll: delays.into_iter().flatten().min() }
    }

    /// Polls, and waits for jobs, until none is left.
    #[cfg(test)]
    pub fn poll_until_idle(&mut self, now: Instant) {
        self.poll(now);
        while let Some(job) = self.jobs.wait_for_oldest() {
            self.finish_job(job);
            self.poll(now);
        }
    }

    /// Starts a job that opens the files of the first waiting change, unless it has one.
    fn start_loading(&mut self) {
        if self.jobs.has(JobKind::Load) {
            return;
        }
        let Some(change) = self.waiting_changes.front().cloned() else { return };
        let mut scene = self.scene().clone();
        let mut cache = self.cache.clone();
        let source = Arc::clone(&self.source);
        let mut label = "Opening".to_owned();
        if let Some(file) = &change.file_to_read {
            cache.forget(file);
            label = format!("Opening {}", short_name(file));
        }

        self.jobs.start(JobKind::Load, label, move || {
            let old_footage_file = scene.footage.clone();
            (change.apply)(&mut scene, &*source)?;
            let footage_file = scene.footage.clone();
            // Loading the scene fills the cache.
            LoadedScene::load(scene, &mut cache, &*source)?;
            let has_new_footage = !footage_file.is_empty() && footage_file != old_footage_file;
            let footage = if has_new_footage { Some(source.footage(&footage_file, Duration::ZERO)?) } else { None };
            Ok(JobOutput::Loaded { cache: Box::new(cache), footage })
        });
    }

    fn finish_job(&mut self, job: FinishedJob) {
        self.needs_redraw = true;
        // A change leaves the queue whether or not its files could be opened.
        let change = if job.kind == JobKind::Load { self.waiting_changes.pop_front() } else { None };
        match job.result {
            Ok(JobOutput::Loaded { cache, footage }) => {
                if let Some(change) = change
                    && let Err(error) = self.finish_loading(change, *cache, footage)
                {
                    self.report_error(error);
                }
            }
            Ok(JobOutput::Seeked(footage)) => self.finish_seek(footage),
            Ok(JobOutput::Saved { file }) => self.report_success(format!("Saved {file}")),
            Err(error) => self.report_error(error),
        }
    }

    /// Applies a change whose files have come, as an undo step of its own.
    fn finish_loading(&mut self, change: Change, cache: AssetCache, footage: Option<Footage>) -> Result<()> {
        let had_unsaved_work = self.has_unsaved_work();
        self.history.end_gesture();
        self.apply(&change, cache, footage)?;
        self.history.end_gesture();
        if let Some(file) = change.file_to_read {
            self.finish_opening(file, had_unsaved_work);
        }
        Ok(())
    }
}
