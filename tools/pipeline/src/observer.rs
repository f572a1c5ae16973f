//! How the pipeline reports progress and warnings, in place of printing them.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::byte_size::format_size;

/// Hears how the work goes. Every method does nothing by default, and `()` is the observer that ignores everything.
///
/// Methods may be called from any thread, and should return quickly.
pub trait Observer: Send + Sync {
    /// A stage starts, and the one before it is over. `steps` is 0 when the stage cannot count them. The `stage` is a
    /// word to show, such as `painting`, and the stages may differ between releases.
    fn begin(&self, _stage: &'static str, _steps: u64) {}

    /// The current stage has made `steps` more steps.
    fn advance(&self, _steps: u64) {}

    /// The last stage of a bake, of learning or of painting is over, whether or not it succeeded.
    fn end(&self) {}

    /// One or more warnings arose together. The files of one survey may give a thousand.
    fn warn(&self, _warnings: &[Warning]) {}

    /// Something happened that is no fault, but explains a wait or the use of a disk.
    fn notify(&self, _notice: &Notice) {}
}

impl Observer for () {}

/// The work goes on, but its result may not be what was meant. `Display` gives the message.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described by their variants")]
pub enum Warning {
    /// What an importer or ffmpeg said of a file, such as that a texture is missing. The text names the file.
    File(String),
    /// A limit on memory was given for a mesh.
    #[non_exhaustive]
    MemoryLimitOnMesh { name: String },
    /// No up axis was given, and a scan was turned as a depth camera's view.
    #[non_exhaustive]
    UpFromDepthCamera { name: String },
    /// No up axis was given, and a mesh was stood on its flat base.
    #[non_exhaustive]
    UpFromFlatBase { name: String },
    /// The cache's folder cannot be written.
    #[non_exhaustive]
    NotCached { cause: String },
    /// There is a gap in a sequence of numbered pictures, which starts at `file`.
    #[non_exhaustive]
    MissingFrame { file: PathBuf },
    /// The footage has fewer `frames` than were asked for.
    #[non_exhaustive]
    FootageEndedEarly { name: String, frames: u64 },
    /// A video was given another `size`, since its format needs even sides.
    #[non_exhaustive]
    SizeMadeEven { file: PathBuf, size: [u32; 2] },
    /// The style asked for more strokes than its budget in at least one frame.
    OverBudget,
    #[doc(hidden)]
    NoPoster { cause: String },
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(text) => formatter.write_str(text),
            Self::MemoryLimitOnMesh { name } => write!(
                formatter,
                "{name}: a mesh is read and resampled whole, and the limit on memory bounds only the steps after that"
            ),
            Self::UpFromDepthCamera { name } => {
                write!(formatter, "{name}: it looks like a depth camera's view, so -y is taken as up")
            }
            Self::UpFromFlatBase { name } => {
                write!(formatter, "{name}: it has a flat base under z, so that is taken as up")
            }
            Self::NotCached { cause } => write!(formatter, "this work will not be kept for next time: {cause}"),
            Self::MissingFrame { file } => {
                write!(formatter, "{} is missing, and the frames after it move up", file.display())
            }
            Self::FootageEndedEarly { name, frames } => write!(formatter, "{name}: it ends after {frames} frames"),
            Self::SizeMadeEven { file, size: [width, height] } => {
                let file = file.display();
                write!(formatter, "{file}: MP4 needs even sides, so it is {width}x{height}; WebM keeps odd ones")
            }
            Self::OverBudget => formatter.write_str("a frame's strokes were made broader to fit the style's `budget`"),
            Self::NoPoster { cause } => write!(formatter, "the site will have no poster: {cause}"),
        }
    }
}

/// Something worth telling a user who is waiting. `Display` gives a sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described by their variants")]
pub enum Notice {
    /// Another process holds the lock on an entry of the cache.
    WaitingForCache,
    /// A bake goes on from the unfinished work in its scratch `folder`.
    #[non_exhaustive]
    ResumingBake { folder: PathBuf },
    /// A bake found its scratch `folder`, but no work in it that it can use.
    #[non_exhaustive]
    RestartingBake { folder: PathBuf },
    /// A bake will keep up to so many `bytes`, a gigabyte or more, in its scratch `folder`.
    #[non_exhaustive]
    LargeScratch { folder: PathBuf, bytes: u64 },
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::WaitingForCache => {
                formatter.write_str("Waiting for another run, which is at work on the same part of the cache.")
            }
            Self::ResumingBake { folder } => write!(formatter, "Going on from the work in {}.", folder.display()),
            Self::RestartingBake { folder } => {
                write!(
                    formatter,
                    "Starting afresh, since {} holds no work for these files and options.",
                    folder.display()
                )
            }
            Self::LargeScratch { folder, bytes } => {
                let size = format_size(*bytes);
                write!(formatter, "The bake keeps up to {size} in {} until it is done.", folder.display())
            }
        }
    }
}

/// Passes on what an importer or ffmpeg said of some files, if that was anything.
pub fn warn_of_files(observer: &dyn Observer, texts: &[String]) {
    let warnings: Vec<Warning> = texts.iter().cloned().map(Warning::File).collect();
    if !warnings.is_empty() {
        observer.warn(&warnings);
    }
}

/// Forwards the progress of one piece of work to an observer, and calls [`Observer::end`] when it is dropped.
pub struct ProgressScope(Arc<dyn Observer>);

impl ProgressScope {
    /// The observer hears nothing until the first stage begins.
    pub fn new(observer: &Arc<dyn Observer>) -> Self {
        Self(Arc::clone(observer))
    }
}

impl impasto_bake::Progress for ProgressScope {
    fn begin(&self, stage: &'static str, steps: u64) {
        self.0.begin(stage, steps);
    }

    fn advance(&self, steps: u64) {
        self.0.advance(steps);
    }
}

impl Drop for ProgressScope {
    fn drop(&mut self) {
        self.0.end();
    }
}
