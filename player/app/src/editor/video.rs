//! The state of the video that a window plays.

use std::time::Duration;

use impasto_render::Image;
use impasto_scene::{Footage, FrameFeed};

/// The default is that of a scene with a photo, or with no footage.
#[derive(Default)]
pub struct VideoPlayback {
    /// The frames to come. A paused video has no feed, unless it is live.
    pub feed: Option<FrameFeed>,
    /// The length of a video that can be opened again at any time.
    pub duration: Option<Duration>,
    /// Whether the video must be opened again at the viewer's time.
    pub needs_seek: bool,
}

impl VideoPlayback {
    /// Starts to play `footage`, and returns its first frame.
    pub fn start(&mut self, footage: Footage) -> Image {
        self.feed = footage.feed;
        self.duration = footage.duration;
        footage.frame
    }

    pub fn is_seekable(&self) -> bool {
        self.duration.is_some()
    }

    /// Whether the video comes from a camera, a pipe or a stream, and so cannot be opened again.
    pub fn is_live(&self) -> bool {
        self.feed.is_some() && !self.is_seekable()
    }
}
