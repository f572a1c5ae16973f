//! Why a video cannot be read or written, and what to do about it.

use std::io;
use std::path::{Path, PathBuf};

/// A video that cannot be read or written, why, and what to do about it.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}; {remedy}", path.display())]
pub struct VideoError {
    kind: VideoErrorKind,
    path: PathBuf,
    pub(crate) cause: String,
    remedy: &'static str,
}

/// The failures that a caller may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VideoErrorKind {
    /// ffmpeg or ffprobe is not installed, or cannot be started.
    FfmpegUnavailable,
    /// This ffmpeg was built without the encoder that the container needs.
    MissingEncoder,
    /// The input is not a video, has no pictures, or is damaged or cut short.
    Unreadable,
    /// ffmpeg failed to write the output.
    Unwritable,
}

impl VideoError {
    /// What kind of failure this is.
    pub fn kind(&self) -> VideoErrorKind {
        self.kind
    }

    fn new(kind: VideoErrorKind, path: &Path, cause: impl Into<String>, remedy: &'static str) -> Self {
        Self { kind, path: path.to_owned(), cause: cause.into(), remedy }
    }

    pub(crate) fn cannot_start(path: &Path, program: &str, error: &io::Error) -> Self {
        let cause = match error.kind() {
            io::ErrorKind::NotFound => format!("video needs {program}, which is not on the PATH"),
            _ => format!("{program} cannot be started ({error})"),
        };
        let remedy = "install ffmpeg (https://ffmpeg.org), or use numbered pictures such as frames/%04d.png";
        Self::new(VideoErrorKind::FfmpegUnavailable, path, cause, remedy)
    }

    pub(crate) fn missing_encoder(path: &Path, encoder: &str) -> Self {
        let cause = format!("this ffmpeg lacks {encoder}");
        Self::new(VideoErrorKind::MissingEncoder, path, cause, "install a full one, or write another kind of file")
    }

    pub(crate) fn unreadable(path: &Path, reason: &str) -> Self {
        let cause = format!("ffmpeg cannot read it as a video ({reason})");
        Self::new(VideoErrorKind::Unreadable, path, cause, "check it, and copy or export it again")
    }

    pub(crate) fn no_pictures(path: &Path) -> Self {
        Self::new(VideoErrorKind::Unreadable, path, "it has no pictures", "name a video")
    }

    pub(crate) fn truncated(path: &Path) -> Self {
        let remedy = "copy it again, or save what is left with `ffmpeg -i IN -c copy OUT`";
        Self::new(VideoErrorKind::Unreadable, path, "the video is cut short", remedy)
    }

    pub(crate) fn unwritable(path: &Path, reason: &str) -> Self {
        let cause = format!("ffmpeg cannot write it ({reason})");
        let remedy = "check the free space, or write numbered pictures such as frames/%04d.png";
        Self::new(VideoErrorKind::Unwritable, path, cause, remedy)
    }
}
