//! Paints a still or a sequence of frames into memory.

use std::fmt;
use std::time::Duration;

use image::RgbaImage;
use impasto_render::Stats;
use impasto_scene::unpremultiply;

use super::options::PaintOptions;
use super::plan::OutputKind;
use super::sequence::{PaintedFrame, Sequence};
use crate::error::Result;
use crate::input::Input;
use crate::pipeline::Pipeline;
use crate::resolve::ResolvedInput;

/// A painted picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// In sRGB, with alpha that is not premultiplied.
    pub picture: RgbaImage,
    /// When the frame is shown, from the start of the painting. The frames of a video keep their own spacing.
    pub time: Duration,
    /// How many strokes the frame has.
    pub stats: Stats,
}

impl Frame {
    fn new(PaintedFrame { mut pixels, size: [width, height], time, stats, .. }: PaintedFrame) -> Self {
        unpremultiply(&mut pixels, true);
        let picture = RgbaImage::from_raw(width, height, pixels).expect("a frame fills its size");
        Self { picture, time: time.start, stats }
    }
}

/// The iterator of [`Pipeline::paint_frames`]. It paints each frame when that is asked for, and ends after an error.
#[must_use = "frames are painted only when they are asked for"]
pub struct Frames {
    /// `None` once the last frame or an error has been given.
    sequence: Option<Sequence>,
}

impl Iterator for Frames {
    type Item = Result<Frame>;

    fn next(&mut self) -> Option<Result<Frame>> {
        let mut sequence = self.sequence.take()?;
        let painted = sequence.paint_next();
        if painted.is_err() || sequence.is_over() {
            sequence.close();
        } else {
            self.sequence = Some(sequence);
        }
        Some(painted.map(Frame::new))
    }
}

impl std::iter::FusedIterator for Frames {}

impl fmt::Debug for Frames {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Frames").finish_non_exhaustive()
    }
}

impl Pipeline {
    /// Paints one picture: the same that [`Self::paint_to_file`] would write to a PNG. The options' `frames` and
    /// `duration_seconds` are ignored.
    pub fn paint_still(&self, input: &Input, options: &PaintOptions) -> Result<Frame> {
        let options = PaintOptions { frames: Some(1), duration_seconds: None, ..options.clone() };
        let mut sequence = self.start_in_memory(input, &options, OutputKind::Still)?;
        let painted = sequence.paint_next()?;
        sequence.close();
        Ok(Frame::new(painted))
    }

    /// Loads the input, and returns an iterator over the frames that [`Self::paint_to_file`] would write to a video.
    pub fn paint_frames(&self, input: &Input, options: &PaintOptions) -> Result<Frames> {
        let sequence = self.start_in_memory(input, options, OutputKind::Video)?;
        Ok(Frames { sequence: Some(sequence) })
    }

    fn start_in_memory(&self, input: &Input, options: &PaintOptions, kind: OutputKind) -> Result<Sequence> {
        options.check()?;
        let input = ResolvedInput::new(self, input, options.orbit_degrees.is_some())?;
        Sequence::start(&input, options, kind, |size| size)
    }
}
