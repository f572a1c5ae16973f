//! The options that say which frames to paint, and how the camera moves over them.

use std::path::PathBuf;

use crate::error::Result;
use crate::limits::{self, check};

/// Which frames to paint, and how the camera moves over them. The look and the size are in the input's scene.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PaintOptions {
    /// How many frames to paint, up to a million. The default is all of a video, a clip or a camera path, or 120 of a
    /// move. A video of a model that stands still is a turntable of 120.
    pub frames: Option<u64>,
    /// How long to paint for, if `frames` is not given.
    pub duration_seconds: Option<f64>,
    /// Frames in a second, from 0.01 to 1,000. The default is a video's own rate, or else 30.
    pub fps: Option<f64>,
    /// Where to start in a video, a clip or a camera path. The default is the scene's `time` for a still, and else 0.
    pub start_seconds: Option<f64>,
    /// How far the camera turns round the subject over the frames. The last stops one step short, so that 360 loops.
    pub orbit_degrees: Option<f64>,
    /// The zoom of the last frame, from 0.01 to 10,000. The camera moves to it geometrically from the scene's zoom.
    pub zoom_to: Option<f64>,
    /// Each pixel is the mean of this many samples across and down. From 1, the default, to 4.
    pub supersample: Option<u32>,
    /// The pixels in an inch that a PNG or a JPEG file records as its size in print. From 1 to 10,000.
    pub dpi: Option<f64>,
    /// A JSON file for [`Pipeline::paint_to_file`](crate::Pipeline::paint_to_file) to write too, with each frame's
    /// strokes and time, and the bytes of asset read.
    pub stats_file: Option<PathBuf>,
}

impl PaintOptions {
    pub(super) fn check(&self) -> Result<()> {
        check("frames", self.frames, limits::FRAMES)?;
        check("duration_seconds", self.duration_seconds, limits::SECONDS)?;
        check("fps", self.fps, limits::FPS)?;
        check("start_seconds", self.start_seconds, limits::SECONDS)?;
        check("orbit_degrees", self.orbit_degrees, limits::ORBIT_DEGREES)?;
        check("zoom_to", self.zoom_to, limits::ZOOM)?;
        check("supersample", self.supersample, limits::SUPERSAMPLE)?;
        check("dpi", self.dpi, limits::DPI)
    }

    pub(super) fn moves_camera(&self) -> bool {
        self.orbit_degrees.is_some() || self.zoom_to.is_some()
    }
}
