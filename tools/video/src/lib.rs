//! Reads and writes video through ffmpeg, as a child process. Frames are streamed, each with its own time, and a
//! thread at each end lets decoding, the caller's work and encoding overlap.

mod container;
mod decode;
mod draft;
mod encode;
mod ffmpeg;
mod matroska;
mod piped;
mod probe;
mod source;

use std::path::{Path, PathBuf};

pub use container::Container;
pub use decode::{Decoder, Frame, Reading};
pub use draft::Sound;
pub use encode::{Encoder, Writing};
pub use probe::{Facts, probe};
pub use source::Source;

/// Times are counted in these parts of a second, which hold every usual frame rate exactly.
const TICKS: u64 = 120_000;

/// A video that cannot be read or written, why, and what to do about it.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}; {remedy}", path.display())]
pub struct VideoError {
    path: PathBuf,
    cause: String,
    remedy: &'static str,
}

impl VideoError {
    fn new(path: &Path, cause: impl Into<String>, remedy: &'static str) -> Self {
        Self { path: path.to_owned(), cause: cause.into(), remedy }
    }

    fn unreadable(path: &Path, said: &str) -> Self {
        Self::new(path, format!("ffmpeg cannot read it as a video ({said})"), "check it, and copy or export it again")
    }
}
