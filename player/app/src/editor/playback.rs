//! The window's clock, which a video sets if there is one.

use std::sync::Arc;
use std::time::Duration;

use impasto_scene::Footage;

use super::jobs::{JobKind, JobOutput};
use super::state::Editor;

/// How often a resting window asks a video for its next frame.
const FEED_POLL_PERIOD: Duration = Duration::from_millis(4);
/// A seek stays this far before the end of a video, since no frame starts at the very end.
const SEEK_END_MARGIN: Duration = Duration::from_millis(100);

impl Editor {
    /// Whether anything changes as time passes.
    pub fn can_play(&self) -> bool {
        self.viewer.can_play() || self.video.is_live() || self.video.is_seekable()
    }

    /// Whether time is passing.
    pub fn is_running(&self) -> bool {
        if self.viewer.can_play() { self.viewer.is_running() } else { self.viewer.is_playing && self.can_play() }
    }

    pub fn toggle_playing(&mut self) {
        self.viewer.toggle_playing();
        self.video.needs_seek = self.viewer.is_playing && self.video.is_seekable();
        self.needs_paint = true;
    }

    /// Goes to a moment, and pauses there.
    pub fn seek(&mut self, time: Duration) {
        self.viewer.is_playing = false;
        self.viewer.seek(time);
        self.video.needs_seek = self.video.is_seekable();
        self.needs_paint = true;
    }

    /// Starts any seek that is due, and shows the video's next frame if it has come. Returns how soon to poll again.
    pub(super) fn poll_video(&mut self) -> Option<Duration> {
        self.viewer.is_timed_by_video = self.video.is_seekable();
        if let Some(duration) = self.video.duration {
            if !self.viewer.is_playing || self.video.needs_seek {
                self.video.feed = None;
            }
            if self.video.needs_seek && !self.jobs.has(JobKind::Seek) {
                self.start_seek(duration);
            }
        }

        let next_frame = self.video.feed.as_mut()?;
        match next_frame() {
            Ok(Some((frame, time))) if self.viewer.is_playing => {
                if self.video.is_seekable() {
                    self.viewer.time = time;
                }
                self.viewer.set_footage_frame(frame);
                // A hidden window paints nothing, and without a submission its uploads would pile up.
                self.gpu.queue.submit([]);
                self.needs_paint = true;
                self.needs_redraw = true;
            }
            Ok(_) => {}
            Err(error) => {
                self.video.feed = None;
                self.report_error(error);
            }
        }
        Some(FEED_POLL_PERIOD)
    }

    fn start_seek(&mut self, video_duration: Duration) {
        let source = Arc::clone(&self.source);
        let file = self.scene().footage.clone();
        let time = self.viewer.time.min(video_duration.saturating_sub(SEEK_END_MARGIN));
        self.jobs.start(JobKind::Seek, "Seeking".into(), move || Ok(JobOutput::Seeked(source.footage(&file, time)?)));
        self.video.needs_seek = false;
    }

    /// Plays on from the `footage` that a seek has opened, unless the video has been removed meanwhile.
    pub(super) fn finish_seek(&mut self, footage: Footage) {
        if self.video.is_seekable() {
            let first_frame = self.video.start(footage);
            self.viewer.set_footage_frame(first_frame);
            self.needs_paint = true;
        }
    }
}
