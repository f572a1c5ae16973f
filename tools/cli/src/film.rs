//! Where painted frames go: pictures, or a video.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use impasto_player::{Output, Unfinished, folder_of, straighten};
use impasto_video::{Container, Encoder, Sound, Writing};

use crate::pictures::Pictures;
use crate::progress::warn;

pub enum Film {
    Pictures(Pictures),
    /// The encoder starts with the first frame, which gives its size and pace.
    Video {
        path: PathBuf,
        container: Container,
        output: Output,
        /// With whether it keeps alpha.
        encoder: Option<(Box<Encoder>, bool)>,
        /// ffmpeg writes only in here, so that nothing is left wherever it is stopped.
        drafts: Unfinished,
    },
}

impl Film {
    /// Checks that `path` can be written, over none of `inputs`. `frames` is the most that there will be, if known.
    pub fn prepare(path: &Path, frames: Option<u64>, inputs: &[PathBuf]) -> Result<Self> {
        let Some(container) = Container::of(path) else {
            return Pictures::prepare(path, frames, inputs).map(Self::Pictures);
        };
        Encoder::check(path, container)?;
        Ok(Self::Video {
            path: path.to_owned(),
            container,
            output: Output::create_apart_from(path, inputs)?,
            encoder: None,
            drafts: Unfinished::folder_in(folder_of(path)).with_context(|| path.display().to_string())?,
        })
    }

    /// The files that are there now, and that it may replace.
    pub fn replaces(&self) -> Vec<PathBuf> {
        match self {
            Self::Pictures(pictures) => pictures.replaced.clone(),
            Self::Video { path, .. } => vec![path.clone()],
        }
    }

    /// The nearest size that it can hold.
    pub fn fitted(&self, size: [u32; 2]) -> [u32; 2] {
        let Self::Video { path, container, .. } = self else { return size };
        let fitted @ [width, height] = container.fitted(size);
        if fitted != size {
            warn(&[format!(
                "{}: MP4 needs even sides, so it is {width}x{height}; WebM keeps odd ones",
                path.display()
            )]);
        }
        fitted
    }

    /// Adds premultiplied RGBA `pixels`. Frames are about a `step` apart. A video has alpha if its first frame does.
    pub fn add(&mut self, number: u64, [time, step]: [Duration; 2], mut pixels: Vec<u8>, size: [u32; 2]) -> Result<()> {
        match self {
            Self::Pictures(pictures) => pictures.save(number, pixels, size),
            Self::Video { path, container, encoder, drafts, .. } => {
                let (encoder, has_alpha) = match encoder {
                    Some(started) => started,
                    None => {
                        let has_alpha = container.has_alpha() && pixels.chunks(4).any(|pixel| pixel[3] < 255);
                        let writing = Writing { container: *container, size, step, has_alpha };
                        encoder.insert((Encoder::start(path, drafts.path(), writing)?.into(), has_alpha))
                    }
                };
                straighten(&mut pixels, *has_alpha);
                Ok(encoder.push(time, pixels)?)
            }
        }
    }

    /// The last frame stays until `end`.
    pub fn finish(self, end: Duration, sound: Option<Sound>) -> Result<()> {
        let Self::Video { output, encoder: Some((encoder, _)), drafts, .. } = self else { return Ok(()) };
        let video = drafts.path().join("video");
        warn(encoder.finish(&video, end, sound.as_ref())?.as_slice());
        output.commit_instead(&video)
    }
}
