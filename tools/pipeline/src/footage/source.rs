//! Finds footage by its name, and says what is known of it before it is read.

use std::path::{Path, PathBuf};
use std::time::Duration;

use impasto_import::is_picture;
use impasto_scene::is_url;
use impasto_video::{Facts, Reading, Sound, probe};

use crate::error::{Error, Result};
use crate::file_kind::is_pam;
use crate::numbering::Numbering;
use crate::observer::{Observer, Warning};

/// The frame rate of whatever has none of its own.
pub const DEFAULT_FPS: f64 = 30.0;

/// Footage that has been found, but not yet read.
#[derive(Clone)]
pub enum FrameSource {
    /// A file or a URL.
    Photo(PathBuf),
    /// At least one picture, in order.
    Numbered(Vec<PathBuf>),
    /// A file, a camera, a pipe or a stream.
    Video {
        /// What ffmpeg opens.
        source: impasto_video::Source,
        /// `None` for a live video, which cannot be probed.
        facts: Option<Facts>,
    },
}

impl FrameSource {
    /// `None` if `path` is something else, such as a model. A `video_format` is one of ffmpeg's.
    pub fn find(path: &Path, video_format: Option<&str>, observer: &dyn Observer) -> Result<Option<Self>> {
        let video = impasto_video::Source::named(path, video_format);
        let is_live = video.as_ref().is_some_and(impasto_video::Source::is_live);
        if !is_live && !path.exists() {
            let Some(numbering) = Numbering::of(path) else { return Ok(None) };
            return Self::find_numbered(path, &numbering, observer).map(Some);
        }
        if let Some(source) = video {
            let facts = probe(&source)?;
            return Ok(Some(Self::Video { source, facts }));
        }
        // Netpbm has a kind of picture whose name ends in .pam too.
        let is_photo = is_picture(path) && !is_pam(path);
        Ok(is_photo.then(|| Self::Photo(path.to_owned())))
    }

    fn find_numbered(pattern: &Path, numbering: &Numbering, observer: &dyn Observer) -> Result<Self> {
        let files = numbering.existing_files();
        if files.is_empty() {
            return Err(Error::NoNumberedPictures { file: pattern.to_owned() });
        }
        if let Some(gap) = files.windows(2).find(|pair| pair[1].number > pair[0].number + 1) {
            observer.warn(&[Warning::MissingFrame { file: numbering.path(gap[0].number + 1) }]);
        }
        Ok(Self::Numbered(files.into_iter().map(|file| file.path).collect()))
    }

    /// Like [`Self::find`], for a file that must be footage.
    pub(crate) fn require(path: &Path, video_format: Option<&str>, observer: &dyn Observer) -> Result<Self> {
        if let Some(footage) = Self::find(path, video_format, observer)? {
            return Ok(footage);
        }
        path.metadata().map_err(Error::unreadable(path))?;
        Err(Error::NotFootage { file: path.to_owned() })
    }

    /// Like [`Self::require`], for footage that a scene names. A scene may not open a camera or a stream, so a URL is
    /// taken as a photo.
    pub(crate) fn named_by_scene(name: &str, observer: &dyn Observer) -> Result<Self> {
        if is_url(name) {
            return Ok(Self::Photo(name.into()));
        }
        let path = Path::new(name);
        if impasto_video::Source::named(path, None).is_some_and(|source| source.is_live()) {
            return Err(Error::LiveVideoInScene { name: name.to_owned() });
        }
        Self::require(path, None, observer)
    }

    pub(crate) fn is_photo(&self) -> bool {
        matches!(self, Self::Photo(_))
    }

    pub(crate) fn is_live(&self) -> bool {
        matches!(self, Self::Video { facts: None, .. })
    }

    /// What probing found, if this is a video in a file.
    pub(crate) fn facts(&self) -> Option<&Facts> {
        match self {
            Self::Video { facts, .. } => facts.as_ref(),
            _ => None,
        }
    }

    /// How long the footage plays, if that is known.
    pub(crate) fn duration(&self) -> Option<Duration> {
        match self {
            Self::Numbered(files) => Some(Duration::from_secs_f64(files.len() as f64 / DEFAULT_FPS)),
            _ => self.facts().map(|facts| facts.duration),
        }
    }

    /// The mean frame rate of a video in a file.
    pub(crate) fn mean_fps(&self) -> Option<f64> {
        let facts = self.facts()?;
        let fps = facts.frames as f64 / facts.duration.as_secs_f64();
        fps.is_finite().then_some(fps)
    }

    /// About how many frames a `reading` gives, if that is known.
    pub(crate) fn frame_count(&self, reading: Reading) -> Option<u64> {
        let (frames, seconds) = match self {
            Self::Numbered(files) => (files.len() as f64, files.len() as f64 / reading.rate.unwrap_or(DEFAULT_FPS)),
            _ => self.facts().map(|facts| (facts.frames as f64, facts.duration.as_secs_f64()))?,
        };
        let fps = reading.rate.unwrap_or(frames / seconds);
        let seconds_left = seconds - reading.start.as_secs_f64();
        Some((seconds_left * fps).round().max(1.0) as u64)
    }

    /// The sound of a video from `start` on. `is_cut` says that the painting stops before the video does. A live video
    /// has none, since its sound is gone by the time that it is wanted.
    pub(crate) fn sound(&self, start: Duration, is_cut: bool) -> Option<Sound> {
        let Self::Video { source, facts: Some(facts) } = self else { return None };
        Some(Sound { source: source.clone(), codecs: facts.sounds.clone(), start, is_cut })
    }
}
