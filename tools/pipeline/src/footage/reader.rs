//! Reads footage, frame by frame.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use impasto_import::read_picture;
use impasto_render::Image;
use impasto_scene::{FileSource, is_url};
use impasto_video::{Decoder, Reading};

use super::source::{DEFAULT_FPS, FrameSource};
use crate::error::{Error, Result};
use crate::observer::{Observer, warn_of_files};

/// Strokes see no more rows than this of footage that is not magnified.
const ROWS_SEEN: f64 = 720.0;
/// A video is decoded with up to this many times the rows that strokes see.
const ROWS_MARGIN: f64 = 1.5;

/// How many rows of a video are worth decoding, for a picture that is magnified by up to `zoom`.
pub fn rows_needed(zoom: f64) -> u32 {
    (ROWS_MARGIN * ROWS_SEEN * zoom.max(1.0)) as u32
}

/// One frame of footage.
pub struct SourceFrame {
    pub image: Image,
    /// The size before the decoder shrank the frame.
    pub full_size: [u32; 2],
    /// From the start of the reading.
    pub time: Duration,
}

/// The frames of footage that are still to be read.
pub struct FootageReader {
    /// How errors name the footage.
    name: String,
    frames: Remaining,
    observer: Arc<dyn Observer>,
}

enum Remaining {
    Pictures { files: std::vec::IntoIter<PathBuf>, frames_read: u32, fps: f64 },
    Video(Box<Decoder>),
}

impl FootageReader {
    /// Starts to read `source`. Returns its first frame, and the reader of the others.
    pub fn start(
        source: &FrameSource,
        name: &str,
        reading: Reading,
        observer: &Arc<dyn Observer>,
    ) -> Result<(SourceFrame, Self)> {
        let fps = reading.rate.unwrap_or(DEFAULT_FPS);
        let pictures = |files: Vec<PathBuf>| Remaining::Pictures { files: files.into_iter(), frames_read: 0, fps };
        let frames = match source {
            FrameSource::Photo(file) => pictures(vec![file.clone()]),
            FrameSource::Numbered(files) => {
                let skipped = (reading.start.as_secs_f64() * fps).round() as usize;
                pictures(files.iter().skip(skipped).cloned().collect())
            }
            FrameSource::Video { source, facts } => {
                Remaining::Video(Box::new(Decoder::start(source, facts.as_ref(), reading)?))
            }
        };
        let mut reader = Self { name: name.to_owned(), frames, observer: Arc::clone(observer) };

        let starts_within = source.facts().is_none_or(|facts| reading.start < facts.duration);
        match reader.next_frame().transpose() {
            Some(first) if starts_within => Ok((first?, reader)),
            _ if reading.start.is_zero() => Err(Error::NoFrames { name: name.to_owned() }),
            _ => Err(Error::StartsAfterEnd { name: name.to_owned() }),
        }
    }

    /// `None` after the last frame.
    pub fn next_frame(&mut self) -> Result<Option<SourceFrame>> {
        match &mut self.frames {
            Remaining::Pictures { files, frames_read, fps } => {
                let Some(file) = files.next() else { return Ok(None) };
                let time = Duration::from_secs_f64(f64::from(*frames_read) / *fps);
                *frames_read += 1;
                let image = read_image(&file)?;
                Ok(Some(SourceFrame { full_size: image.size(), image, time }))
            }
            Remaining::Video(decoder) => {
                let decoded = decoder.next();
                warn_of_files(&*self.observer, &std::mem::take(&mut decoder.warnings));
                let Some(frame) = decoded.transpose()? else { return Ok(None) };
                let image = Image::new(frame.size, &frame.pixels);
                let image = image.ok_or_else(|| Error::NoFrames { name: self.name.clone() })?;
                Ok(Some(SourceFrame { image, full_size: frame.full_size, time: frame.time }))
            }
        }
    }
}

/// Reads a picture from a file or from a URL.
fn read_image(path: &Path) -> Result<Image> {
    if let Some(url) = path.to_str().filter(|name| is_url(name)) {
        return Ok(FileSource::photo(url)?);
    }
    let picture = read_picture(path)?;
    Ok(Image::new(picture.dimensions().into(), &picture).expect("a picture has pixels"))
}
