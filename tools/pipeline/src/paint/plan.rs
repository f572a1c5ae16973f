//! Decides how many frames to paint, and where the camera is in each.

use std::path::Path;
use std::time::Duration;

use impasto_formats::scene::Pose;
use impasto_render::Camera;
use impasto_scene::{CameraPath, LoadedScene};
use impasto_video::{Container, Reading};

use super::options::PaintOptions;
use crate::footage::{DEFAULT_FPS, FrameSource, rows_needed};
use crate::numbering::Numbering;
use crate::resolve::ResolvedInput;

/// The length of a move that nothing else gives a length.
pub const DEFAULT_MOVE_FRAMES: u64 = 120;
const TURNTABLE_DEGREES: f64 = 360.0;

/// What the frames are for, which decides how many there are by default.
#[derive(Clone, Copy, PartialEq)]
pub enum OutputKind {
    Still,
    NumberedPictures,
    Video,
}

impl OutputKind {
    pub fn of(path: &Path) -> Self {
        if Container::of(path).is_some() {
            Self::Video
        } else if Numbering::of(path).is_some() {
            Self::NumberedPictures
        } else {
            Self::Still
        }
    }
}

/// The frames that the options ask for: by their number, or by a duration at the footage's mean rate.
pub fn requested_frames(options: &PaintOptions, footage: Option<&FrameSource>) -> Option<u64> {
    if options.frames.is_some() {
        return options.frames;
    }
    let seconds = options.duration_seconds?;
    let fps = options.fps.or(footage.and_then(FrameSource::mean_fps)).unwrap_or(DEFAULT_FPS);
    Some(((seconds * fps).round() as u64).max(1))
}

/// Where the painting starts, and how its footage is read. A scene's own `time` is that of a still alone.
pub fn reading(options: &PaintOptions, kind: OutputKind, input: &ResolvedInput) -> Reading {
    let default_start = if kind == OutputKind::Still { input.scene.time } else { 0.0 };
    Reading {
        start: Duration::from_secs_f64(options.start_seconds.unwrap_or(default_start)),
        rate: options.fps,
        rows_max: input.source.video_rows_max.max(rows_needed(options.zoom_to.unwrap_or(1.0))),
    }
}

/// How long the painting is, and how its camera moves.
pub struct Plan {
    /// `None` for all of the footage.
    pub frames: Option<u64>,
    /// The frames over which the camera's move is spread.
    move_frames: u64,
    orbit_degrees: f64,
    zoom_to: Option<f64>,
    /// The scene's own view, which is used if there is no `path`.
    fixed_camera: Camera,
    path: Option<CameraPath>,
}

/// All that a [`Plan`] depends on.
pub struct Planner<'a> {
    pub options: &'a PaintOptions,
    pub kind: OutputKind,
    pub scene: &'a LoadedScene,
    pub footage: Option<&'a FrameSource>,
    pub reading: Reading,
    /// The picture's width over its height.
    pub aspect: f64,
}

enum Length {
    Frames(u64),
    AllFootage,
    Turntable,
}

impl Planner<'_> {
    pub fn plan(&self) -> Plan {
        let mut orbit_degrees = self.options.orbit_degrees.unwrap_or(0.0);
        let frames = match self.length() {
            Length::Frames(frames) => Some(frames),
            Length::AllFootage => None,
            Length::Turntable => {
                orbit_degrees = TURNTABLE_DEGREES;
                Some(DEFAULT_MOVE_FRAMES)
            }
        };
        let footage_frames = self.footage.and_then(|footage| footage.frame_count(self.reading));
        Plan {
            frames,
            move_frames: frames.or(footage_frames).unwrap_or(DEFAULT_MOVE_FRAMES),
            orbit_degrees,
            zoom_to: self.options.zoom_to,
            fixed_camera: self.scene.camera(self.aspect, orbit_degrees),
            path: self.camera_path(),
        }
    }

    /// The first rule that applies gives the length.
    fn length(&self) -> Length {
        if let Some(frames) = requested_frames(self.options, self.footage) {
            return Length::Frames(frames);
        }
        if self.kind == OutputKind::Still {
            return Length::Frames(1);
        }
        if self.footage.is_some_and(|footage| !footage.is_photo()) {
            return Length::AllFootage;
        }
        if let Some(path_end) = self.scene.path_duration() {
            let frames = self.frames_in(path_end.saturating_sub(self.reading.start));
            return Length::Frames(frames.round() as u64);
        }
        if let Some(clip_duration) = self.scene.duration() {
            let clip_frames = self.frames_in(clip_duration);
            // A move takes a whole number of rounds of the clip, so that it loops.
            let rounds =
                if self.options.moves_camera() { (DEFAULT_MOVE_FRAMES as f64 / clip_frames).ceil() } else { 1.0 };
            return Length::Frames((rounds * clip_frames).round() as u64);
        }
        let is_video = self.kind == OutputKind::Video;
        if self.options.moves_camera() || (is_video && self.scene.has_animated_strokes()) {
            return Length::Frames(DEFAULT_MOVE_FRAMES);
        }
        let has_solid_model = !self.scene.scene.objects.is_empty() && self.scene.picture_aspect().is_none();
        if is_video && has_solid_model { Length::Turntable } else { Length::Frames(1) }
    }

    /// At least 1, and not rounded.
    fn frames_in(&self, duration: Duration) -> f64 {
        (duration.as_secs_f64() * self.options.fps.unwrap_or(DEFAULT_FPS)).max(1.0)
    }

    /// The path through the scene's keys. A still with no start time has the scene's own view instead, if that is given.
    fn camera_path(&self) -> Option<CameraPath> {
        let has_view = self.scene.scene.camera != Pose::default();
        if self.kind == OutputKind::Still && self.options.start_seconds.is_none() && has_view {
            return None;
        }
        self.scene.path(self.aspect)
    }
}

impl Plan {
    /// The camera of the frame with this number, which shows the scene at `scene_time`.
    pub fn camera(&self, frame: u64, scene_time: Duration) -> Camera {
        let mut camera = match &self.path {
            Some(path) => path.at(scene_time.as_secs_f64()),
            None => self.fixed_camera,
        };
        camera.yaw += self.orbit_degrees * frame as f64 / self.move_frames as f64;
        if let Some(final_zoom) = self.zoom_to {
            let last_frame = (self.move_frames - 1).max(1);
            let progress = frame.min(last_frame) as f64 / last_frame as f64;
            camera.zoom *= (final_zoom / camera.zoom).powf(progress);
        }
        camera
    }
}
