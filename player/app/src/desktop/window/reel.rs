//! The window's clock, which a video sets if there is one.

use std::sync::Arc;
use std::time::Duration;

use impasto_render::Image;

use super::jobs::{Done, Work};
use super::studio::Studio;
use crate::{Feed, Footage};

/// How often a resting window asks a video for its next frame.
const FEED_POLL: Duration = Duration::from_millis(4);

#[derive(Default)]
pub struct Reel {
    /// A video that is paused has none, unless it is live.
    pub feed: Option<Feed>,
    pub duration: Option<Duration>,
    /// Whether the video is to be opened again at the viewer's time.
    pub is_astray: bool,
}

impl Reel {
    /// Takes all of `footage` but its first frame, which it returns.
    pub fn take(&mut self, Footage { frame, feed, duration }: Footage) -> Image {
        *self = Self { feed, duration, is_astray: false };
        frame
    }
}

impl Studio {
    pub fn can_play(&self) -> bool {
        self.viewer.can_play() || self.reel.feed.is_some() || self.reel.duration.is_some()
    }

    pub fn is_running(&self) -> bool {
        if self.viewer.can_play() { self.viewer.is_running() } else { self.viewer.is_playing && self.can_play() }
    }

    pub fn toggle(&mut self) {
        self.viewer.toggle();
        self.reel.is_astray = self.viewer.is_playing && self.reel.duration.is_some();
        self.is_due = true;
    }

    /// Goes to a moment, and pauses there.
    pub fn seek(&mut self, time: Duration) {
        self.viewer.is_playing = false;
        self.viewer.seek(time);
        (self.reel.is_astray, self.is_due) = (self.reel.duration.is_some(), true);
    }

    /// Shows the video's next frame if there is one. Returns how soon to ask again.
    pub(super) fn poll_reel(&mut self) -> Option<Duration> {
        let (reel, is_playing) = (&mut self.reel, self.viewer.is_playing);
        self.viewer.follows_footage = reel.duration.is_some();
        reel.feed.take_if(|_| reel.duration.is_some() && (!is_playing || reel.is_astray));
        if let Some(end) = reel.duration.filter(|_| reel.is_astray && !self.jobs.has(Work::Seeking)) {
            let (desk, file) = (Arc::clone(&self.desk), self.viewer.show.scene.footage.clone());
            // Nothing starts at the very end.
            let time = self.viewer.time.min(end.saturating_sub(Duration::from_millis(100)));
            self.jobs.start(Work::Seeking, "Seeking".into(), move || desk.footage(&file, time).map(Done::Sought));
            reel.is_astray = false;
        }
        match reel.feed.as_mut()?() {
            Ok(Some((frame, time))) if is_playing => {
                self.viewer.time = reel.duration.map_or(self.viewer.time, |_| time);
                self.viewer.show_frame(frame);
                // A window that is hidden paints nothing, and its uploads would pile up.
                self.graphics.queue.submit([]);
                (self.is_due, self.has_news) = (true, true);
            }
            Ok(_) => {}
            Err(error) => {
                reel.feed = None;
                self.complain(&error);
            }
        }
        Some(FEED_POLL)
    }
}
