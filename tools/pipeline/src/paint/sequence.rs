//! Paints the frames of a plan one after another, in step with the footage. A still is a sequence of one frame.

use std::sync::Arc;
use std::time::{Duration, Instant};

use impasto_bake::Progress;
use impasto_render::Stats;
use impasto_scene::GpuContext;
use impasto_video::Sound;

use super::offscreen::{OffscreenPainter, aspect_of};
use super::options::PaintOptions;
use super::plan::{self, OutputKind, Plan, Planner};
use crate::baking_source::NamedFootage;
use crate::error::Result;
use crate::footage::{FootageReader, FrameClock, FrameSource, FrameTime, SourceFrame};
use crate::observer::{Observer, ProgressScope, Warning};
use crate::resolve::ResolvedInput;

const PAINTING_STAGE: &str = "painting";

pub struct PaintedFrame {
    /// Premultiplied RGBA.
    pub pixels: Vec<u8>,
    pub size: [u32; 2],
    pub time: FrameTime,
    pub stats: Stats,
    /// How long the frame took to paint and to read back.
    pub paint_time: Duration,
}

pub struct Sequence {
    pub offscreen: OffscreenPainter,
    plan: Plan,
    /// The moment of the scene that the output starts at.
    start: Duration,
    clock: FrameClock,
    footage: Option<NamedFootage>,
    /// `None` unless the footage moves.
    reader: Option<FootageReader>,
    /// Whether the footage goes on after the last frame that was painted.
    has_more_footage: bool,
    frames_painted: u64,
    is_over: bool,
    was_over_budget: bool,
    observer: Arc<dyn Observer>,
    progress: ProgressScope,
}

impl Sequence {
    /// Opens a GPU and loads the scene. `fit_size` turns the scene's size into the nearest that the output can hold.
    pub fn start(
        input: &ResolvedInput,
        options: &PaintOptions,
        kind: OutputKind,
        fit_size: impl FnOnce([u32; 2]) -> [u32; 2],
    ) -> Result<Self> {
        let observer = &input.source.pipeline.observer;
        let footage = input.footage();
        let reading = plan::reading(options, kind, input);

        // The GPU comes first, so that no model is baked where it could not be painted.
        let gpu = GpuContext::headless()?;
        let mut scene = input.load()?;
        if kind == OutputKind::Still && !input.is_scene {
            scene.stage_at(reading.start);
        }

        let mut first_frame = None;
        let mut reader = None;
        let mut footage_start = None;
        if let Some(footage) = footage {
            let (first, rest) = FootageReader::start(footage, &input.scene.footage, reading, observer)?;
            if !footage.is_photo() {
                reader = Some(rest);
                footage_start = Some(first.time);
            }
            first_frame = Some(first);
        }

        let footage_size = first_frame.as_ref().map(|frame| frame.full_size);
        let size = fit_size(scene.size(footage_size, true));
        let plan = Planner { options, kind, scene: &scene, footage, reading, aspect: aspect_of(size) }.plan();
        let clock = FrameClock::new(footage_start, footage.and_then(FrameSource::facts), reading);
        let mut offscreen = OffscreenPainter::new(gpu, scene, first_frame.as_ref().map(|frame| &frame.image), size)?;
        offscreen.supersample = options.supersample.unwrap_or(1);

        let progress = ProgressScope::new(observer);
        let expected_frames = plan.frames.or(footage.and_then(|footage| footage.frame_count(reading)));
        progress.begin(PAINTING_STAGE, expected_frames.unwrap_or(0));
        Ok(Self {
            offscreen,
            plan,
            start: reading.start,
            clock,
            footage: input.source.footage.clone(),
            reader,
            has_more_footage: false,
            frames_painted: 0,
            is_over: false,
            was_over_budget: false,
            observer: Arc::clone(observer),
            progress,
        })
    }

    /// Whether the last frame has been painted. A sequence has at least one.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    pub fn paint_next(&mut self) -> Result<PaintedFrame> {
        let started = Instant::now();
        let pixels = self.paint_current()?;
        let stats = self.offscreen.painter.stats().ok_or_else(|| self.offscreen.gpu.failure())?;
        let paint_time = started.elapsed();
        self.was_over_budget |= stats.is_crowded;
        self.frames_painted += 1;

        // The next frame of footage says how long this one lasts.
        let next = match &mut self.reader {
            Some(reader) => reader.next_frame()?,
            None => None,
        };
        let time = self.clock.tick(next.as_ref().map(|frame| frame.time));
        self.move_on(next);
        Ok(PaintedFrame { pixels, size: self.offscreen.size, time, stats, paint_time })
    }

    /// The progress of a single frame counts tiles, since a print may have hundreds. Otherwise it counts frames.
    fn paint_current(&mut self) -> Result<Vec<u8>> {
        let scene_time = self.start + self.clock.now;
        let camera = self.plan.camera(self.frames_painted, scene_time);
        if self.plan.frames != Some(1) {
            let pixels = self.offscreen.paint(camera, scene_time, |_| {})?;
            self.progress.advance(1);
            return Ok(pixels);
        }
        let mut is_first_tile = true;
        self.offscreen.paint(camera, scene_time, |tile_count| {
            if is_first_tile {
                self.progress.begin(PAINTING_STAGE, tile_count as u64);
                is_first_tile = false;
            }
            self.progress.advance(1);
        })
    }

    /// Gives the painter the `next` frame of footage, or finds that the sequence is over.
    fn move_on(&mut self, next: Option<SourceFrame>) {
        self.has_more_footage = next.is_some();
        if self.plan.frames == Some(self.frames_painted) {
            self.is_over = true;
        } else if let Some(next) = next {
            self.offscreen.painter.show(&next.image);
        } else if self.reader.is_some() {
            self.is_over = true;
            if let Some(footage) = &self.footage
                && self.plan.frames.is_some()
            {
                let warning = Warning::FootageEndedEarly { name: footage.name.clone(), frames: self.frames_painted };
                self.observer.warn(&[warning]);
            }
        }
    }

    /// Stops reading the footage, and starts the stage in which an output is completed.
    pub fn begin_finishing(&mut self) {
        self.progress.begin("finishing", 0);
        self.reader = None;
    }

    /// The end of the last frame that was painted, from the start of the output.
    pub fn end_time(&self) -> Duration {
        self.clock.now
    }

    /// The sound that goes with the painted frames.
    pub fn sound(&self) -> Option<Sound> {
        self.footage.as_ref()?.source.sound(self.start, self.has_more_footage)
    }

    /// Ends the progress, and gives the warning that concerns all frames.
    pub fn close(self) {
        drop(self.progress);
        if self.was_over_budget {
            self.observer.warn(&[Warning::OverBudget]);
        }
    }
}
