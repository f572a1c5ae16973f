//! Why the pipeline fails, and what to do about it.

use std::collections::BTreeMap;
use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use impasto_bake::BakeError;
use impasto_formats::asset::AssetError;
use impasto_import::ImportError;
use impasto_pam::LearnError;
use impasto_scene::{GpuError, OutputError};
use impasto_video::VideoError;

use crate::byte_size::format_size;

/// The result of the pipeline's work.
pub type Result<T, E = Error> = std::result::Result<T, E>;

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why the pipeline failed. Each message is complete: it names the file, the cause and the remedy.
///
/// A `file` is one path. A `name` may also be a URL, or list several files.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described above, or by their variants")]
pub enum Error {
    /// A file cannot be opened.
    #[error("{}: cannot be read: {source}; check the name and your permissions", file.display())]
    #[non_exhaustive]
    Unreadable { file: PathBuf, source: io::Error },

    /// A mesh, a scan or a picture is missing, damaged or of an unknown kind.
    #[error(transparent)]
    Import(#[from] ImportError),

    /// ffmpeg is missing, or cannot read or write a video.
    #[error(transparent)]
    Video(#[from] VideoError),

    /// A scene, a style, an asset or a PAM cannot be loaded, or a style does not fit its model.
    #[error("{0}")]
    Load(#[source] Cause),

    /// A style or a setting in a scene file cannot be used.
    #[error("{name}: {source}")]
    #[non_exhaustive]
    SceneStyle { name: String, source: Cause },

    /// The program changed a scene into one that no scene file could hold.
    #[error("{name}: its scene is not valid: {cause}")]
    #[non_exhaustive]
    InvalidScene { name: String, cause: String },

    /// A page of an asset is damaged or cannot be fetched.
    #[error("{name}: {source}")]
    #[non_exhaustive]
    Asset { name: String, source: AssetError },

    /// There is no GPU, or it failed.
    #[error("{0}")]
    Gpu(#[source] Cause),

    /// A field of an options struct has a value that cannot be used.
    #[error("the option `{option}` cannot be used; {remedy}")]
    #[non_exhaustive]
    InvalidOption { option: &'static str, remedy: String },

    /// A bake failed.
    #[error("{name}: {source}")]
    #[non_exhaustive]
    Bake { name: String, source: BakeError },

    /// An object's `bake` table has an unknown key or a bad value.
    #[error("{name}: in `bake`, {cause}")]
    #[non_exhaustive]
    BakeTable { name: String, table: BTreeMap<String, String>, cause: String },

    /// The disk of the scratch folder is too small for a bake.
    #[error("{}, or choose another disk", lack_of_room(folder, *needed_bytes, *free_bytes))]
    #[non_exhaustive]
    NoRoomForScratch { folder: PathBuf, needed_bytes: u64, free_bytes: u64 },

    /// The disk of the output is too small for the asset.
    #[error("{}, or write the asset elsewhere", lack_of_room(folder, *needed_bytes, *free_bytes))]
    #[non_exhaustive]
    NoRoomForAsset { folder: PathBuf, needed_bytes: u64, free_bytes: u64 },

    /// Baking options were given for an asset.
    #[error("{}: it is already baked; leave out the baking options, or bake its source with them", file.display())]
    #[non_exhaustive]
    AlreadyBaked { file: PathBuf },

    /// Baking options were given for a scene or a site.
    #[error("{name}: it takes no baking options; give those to an object, as its `bake`")]
    #[non_exhaustive]
    BakeOptionsForScene { name: String },

    /// A PAM was given where a model belongs.
    #[error("{}: this is a PAM, and not a model; name a model, and give this as the scene's `pam`", file.display())]
    #[non_exhaustive]
    PamAsModel { file: PathBuf },

    /// A video was given where a model belongs.
    #[error("{}: a video is not baked; paint it as it is", file.display())]
    #[non_exhaustive]
    VideoAsModel { file: PathBuf },

    /// Nothing can be learned from a painting.
    #[error("{}: {source}", file.display())]
    #[non_exhaustive]
    Learn { file: PathBuf, source: LearnError },

    /// A PAM was given where a painting belongs.
    #[error("{}: this is a PAM already; give it as a scene's `pam`", file.display())]
    #[non_exhaustive]
    AlreadyLearned { file: PathBuf },

    /// The environment variable that limits the cache is malformed.
    #[error("IMPASTO_CACHE_SIZE is not a size; use one such as 512M or 20G")]
    InvalidCacheSize,

    /// A video was asked for something that only a model has.
    #[error("{}: a video is flat, and can have no {feature}; leave that out", file.display())]
    #[non_exhaustive]
    VideoIsFlat { file: PathBuf, feature: ModelFeature },

    /// A file that must be footage is something else.
    #[error("{}: this is not a photo or a video; give one as the background, or a colour", file.display())]
    #[non_exhaustive]
    NotFootage { file: PathBuf },

    /// A scene names a camera, a pipe or a stream, which only the program may do.
    #[error("{name}: a live video cannot be part of a scene; give it with `Input::set_background`")]
    #[non_exhaustive]
    LiveVideoInScene { name: String },

    /// No file matches a name such as `frames/%04d.png`.
    #[error("{}: no picture has such a name; check the folder and the digits", file.display())]
    #[non_exhaustive]
    NoNumberedPictures { file: PathBuf },

    /// A video is empty.
    #[error("{name}: it has no frames; check it, and export it again")]
    #[non_exhaustive]
    NoFrames { name: String },

    /// The painting is to start after the end of its footage.
    #[error("{name}: it ends before the start time, or the scene's `time`; give an earlier one")]
    #[non_exhaustive]
    StartsAfterEnd { name: String },

    /// An output cannot be written, or would replace an input.
    #[error("{0}")]
    Output(#[source] Cause),

    /// An output would replace a file of another `kind`.
    #[error("{}: this is not {kind}, and would be replaced; choose another name for the output", file.display())]
    #[non_exhaustive]
    WouldReplace { file: PathBuf, kind: &'static str },

    /// An output's name has the extension of no format that Impasto writes.
    #[error(
        "{}: Impasto does not write this kind of file; end the name in .png, .jpg, .mp4, .webm or .gif",
        file.display()
    )]
    #[non_exhaustive]
    UnknownOutputFormat { file: PathBuf },

    /// Several frames were to go into one picture.
    #[error("{}: one file cannot hold {frames} frames; use a name such as frames/%04d.png or X.mp4", file.display())]
    #[non_exhaustive]
    FramesInOnePicture { file: PathBuf, frames: u64 },

    /// A PAM was to be written under the name of a picture.
    #[error("{}: a PAM is not a picture; end its name in .pam, and write a sheet to see it", file.display())]
    #[non_exhaustive]
    PamNamedAsPicture { file: PathBuf },

    /// The statistics and the painting were to be written to one file.
    #[error("{}: the statistics would replace it; give those another name", file.display())]
    #[non_exhaustive]
    StatsReplaceOutput { file: PathBuf },

    /// What a cluster's driver said of tasks that failed.
    #[doc(hidden)]
    #[error("{0}")]
    Cluster(String),

    #[doc(hidden)]
    #[error(transparent)]
    Site(#[from] SiteError),
}

fn lack_of_room(folder: &Path, needed_bytes: u64, free_bytes: u64) -> String {
    let needed = format_size(needed_bytes);
    let free = format_size(free_bytes);
    format!("{}: the bake needs up to {needed}, but its disk has {free} free; make room", folder.display())
}

impl Error {
    /// Whether the surroundings failed, such as a disk, the network, memory or the GPU, and not the contents of a file
    /// or an option. The same call may succeed once the cause is gone. A file that is missing counts, since its disk
    /// may be unmounted.
    pub fn is_transient(&self) -> bool {
        match self {
            Self::Unreadable { .. } | Self::NoRoomForScratch { .. } | Self::NoRoomForAsset { .. } => true,
            Self::Cluster(_) | Self::Site(SiteError::Io { .. }) => true,
            Self::Import(error) => error.is_passing(),
            Self::Bake { source, .. } => source.is_resumable(),
            Self::Asset { source, .. } => matches!(source, AssetError::Io(_)),
            Self::Load(cause) | Self::SceneStyle { source: cause, .. } => matches!(
                cause.downcast_ref(),
                Some(
                    impasto_scene::Error::Unreadable { .. }
                        | impasto_scene::Error::Unfetchable { .. }
                        | impasto_scene::Error::Asset { source: AssetError::Io(_), .. }
                )
            ),
            Self::Gpu(cause) => {
                matches!(cause.downcast_ref(), Some(GpuError::OutOfMemory { .. } | GpuError::DeviceLost { .. }))
            }
            Self::Output(cause) => {
                matches!(cause.downcast_ref(), Some(OutputError::Unwritable { .. } | OutputError::Locked { .. }))
            }
            _ => false,
        }
    }

    /// For `map_err` on an operation that reads `file`.
    pub(crate) fn unreadable(file: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Unreadable { file: file.to_owned(), source }
    }
}

#[doc(hidden)]
impl From<impasto_scene::Error> for Error {
    /// An error of the pipeline's own, which has passed through the scene's loader, comes back out as itself.
    fn from(error: impasto_scene::Error) -> Self {
        match error {
            impasto_scene::Error::Other(cause) => match cause.downcast::<Self>() {
                Ok(pipeline_error) => *pipeline_error,
                Err(cause) => Self::Load(cause),
            },
            impasto_scene::Error::Unreadable { file, source } => Self::Unreadable { file: file.into(), source },
            error => Self::Load(error.into()),
        }
    }
}

#[doc(hidden)]
impl From<OutputError> for Error {
    fn from(error: OutputError) -> Self {
        Self::Output(error.into())
    }
}

#[doc(hidden)]
impl From<GpuError> for Error {
    fn from(error: GpuError) -> Self {
        Self::Gpu(error.into())
    }
}

/// Something that only a model can have. A photo that is given one is baked as a model, and a video is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFeature {
    /// The camera's `yaw`.
    Yaw,
    /// The camera's `pitch`.
    Pitch,
    /// A `view` other than the painting.
    View,
    /// An animation `clip`.
    Clip,
    /// Other footage behind it.
    Background,
    /// An orbit of the camera.
    Orbit,
    /// A style with `parts`.
    Parts,
    /// Baking options.
    BakeOptions,
}

impl fmt::Display for ModelFeature {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Yaw => "yaw",
            Self::Pitch => "pitch",
            Self::View => "view",
            Self::Clip => "clip",
            Self::Background => "footage behind it",
            Self::Orbit => "orbit",
            Self::Parts => "parts",
            Self::BakeOptions => "baking options",
        })
    }
}

/// Why a site cannot be written. Only the command publishes, since it holds the web player.
#[derive(Debug, thiserror::Error)]
pub enum SiteError {
    #[error("{}: this is a file; name a folder for the site", .0.display())]
    FolderIsFile(PathBuf),
    #[error("{}: this is not from `impasto publish`, and would be replaced; choose another folder", .0.display())]
    ForeignFile(PathBuf),
    #[error("{0}: a live video cannot be published; record it first")]
    LiveVideo(String),
    #[error("{0}: a site holds all its own files; download this one first")]
    RemoteFile(String),
    #[error("{0}: it is both a PAM and a picture; use a copy for one")]
    PamAndPicture(String),
    #[error("{}: {source}", file.display())]
    Io { file: PathBuf, source: io::Error },
}
