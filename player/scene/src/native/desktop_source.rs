//! What a window needs of a source, beyond the files of a scene: footage, and news of slow work.

use std::time::Duration;

use impasto_render::Image;

use super::files::{FileKind, FileSource};
use crate::error::Result;
use crate::source::AssetSource;

/// Returns the newest frame of a video with its time, if one has come since the last call. It must not wait.
pub type FrameFeed = Box<dyn FnMut() -> Result<Option<(Image, Duration)>> + Send>;

/// A photo, or a video that is playing.
pub struct Footage {
    /// The photo, or the video's first frame.
    pub frame: Image,
    /// The later frames of a video.
    pub feed: Option<FrameFeed>,
    /// The length of a video that can be opened again at any time. A live one has none.
    pub duration: Option<Duration>,
}

/// How far a bake or another slow task has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WorkProgress {
    /// What is being done.
    pub stage: &'static str,
    /// How much of that stage is done, from 0 to 1, if that is known.
    pub fraction: Option<f32>,
}

/// An [`AssetSource`] that a window can use. The window opens files on other threads, so that may take long.
pub trait DesktopSource: AssetSource + Send + Sync {
    /// Opens a photo, or a video that plays from `start` on. By default, only photos can be opened.
    fn footage(&self, file: &str, _start: Duration) -> Result<Footage> {
        Ok(Footage { frame: FileSource::photo(file)?, feed: None, duration: None })
    }

    /// What a file is taken to be. This runs on the window's thread, and must answer soon.
    fn kind(&self, file: &str) -> FileKind {
        FileSource::kind_of(file)
    }

    /// How far the source has come with the file that it is opening.
    fn progress(&self) -> Option<WorkProgress> {
        None
    }
}

impl DesktopSource for FileSource {}
