//! Where painted frames go: one picture, numbered pictures, or a video.

mod pictures;
mod video;

use std::path::{Path, PathBuf};
use std::time::Duration;

use impasto_video::{Container, Sound};

use crate::error::Result;
use crate::footage::FrameTime;
use crate::observer::Observer;

pub use pictures::PictureSink;
pub use video::{VideoSink, is_opaque};

pub enum FrameSink {
    Pictures(PictureSink),
    Video(Box<VideoSink>),
}

impl FrameSink {
    /// Chooses the sink by the name of `path`, and checks that it can be written over none of `inputs`. `frames_max` is
    /// the most frames that there will be, if that is known. Pictures record `dpi` as their size in print.
    pub fn prepare(path: &Path, frames_max: Option<u64>, dpi: Option<f64>, inputs: &[PathBuf]) -> Result<Self> {
        Ok(match Container::of(path) {
            Some(container) => Self::Video(Box::new(VideoSink::prepare(path, container, inputs)?)),
            None => Self::Pictures(PictureSink::prepare(path, frames_max, inputs)?.with_dpi(dpi)),
        })
    }

    /// The files that the sink may replace.
    pub fn replaced_files(&self) -> Vec<PathBuf> {
        match self {
            Self::Pictures(pictures) => pictures.replaced_files().to_vec(),
            Self::Video(video) => vec![video.path().to_owned()],
        }
    }

    /// The nearest size that the sink can hold.
    pub fn fit_size(&self, size: [u32; 2], observer: &dyn Observer) -> [u32; 2] {
        match self {
            Self::Pictures(_) => size,
            Self::Video(video) => video.fit_size(size, observer),
        }
    }

    /// Adds the next frame, as premultiplied RGBA `pixels`.
    pub fn add(&mut self, pixels: Vec<u8>, size: [u32; 2], time: FrameTime) -> Result<()> {
        match self {
            Self::Pictures(pictures) => pictures.add(pixels, size),
            Self::Video(video) => video.add(pixels, size, time),
        }
    }

    /// Completes a video, whose last frame stays until `end`.
    pub fn finish(self, end: Duration, sound: Option<&Sound>, observer: &dyn Observer) -> Result<()> {
        match self {
            Self::Pictures(_) => Ok(()),
            Self::Video(video) => video.finish(end, sound, observer),
        }
    }
}
