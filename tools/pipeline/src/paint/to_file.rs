//! Paints a still, numbered pictures or a video into files.

use std::path::{Path, PathBuf};

use impasto_scene::AtomicFile;
use serde_json::{Value, json};

use super::options::PaintOptions;
use super::plan::{DEFAULT_MOVE_FRAMES, OutputKind, requested_frames};
use super::sequence::{PaintedFrame, Sequence};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::pipeline::Pipeline;
use crate::resolve::ResolvedInput;
use crate::sink::FrameSink;

/// What [`Pipeline::paint_to_file`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PaintReport {
    /// The number of frames.
    pub frames: u64,
    /// Their width and height in pixels.
    pub size: [u32; 2],
}

impl Pipeline {
    /// Paints to `output`, as `impasto render` does. Its name says what it is: `X.png`, `X.jpg`, `X.mp4`, `X.webm`,
    /// `X.gif`, or numbered pictures such as `frames/%04d.png`. A video keeps the sound of its footage.
    ///
    /// The output is checked before any long work. Each file appears whole or not at all, and replaces no input.
    pub fn paint_to_file(
        &self,
        input: &Input,
        output: impl AsRef<Path>,
        options: &PaintOptions,
    ) -> Result<PaintReport> {
        let output = output.as_ref();
        let observer = &*self.observer;
        options.check()?;
        let mut input = ResolvedInput::new(self, input, options.orbit_degrees.is_some())?;

        let kind = OutputKind::of(output);
        let mut frames_max = requested_frames(options, input.footage());
        if frames_max.is_none() && kind == OutputKind::Still && options.moves_camera() {
            // A move needs more than one picture, so the sink will refuse it.
            frames_max = Some(DEFAULT_MOVE_FRAMES);
        }
        let mut sink = FrameSink::prepare(output, frames_max, options.dpi, &input.files)?;
        input.source.outputs = sink.replaced_files();
        let mut stats_file = None;
        if let Some(path) = &options.stats_file {
            stats_file = Some(StatsFile::prepare(path, output, &input.files)?);
            input.source.outputs.push(path.clone());
        }

        let mut sequence = Sequence::start(&input, options, kind, |size| sink.fit_size(size, observer))?;
        let mut report = PaintReport { frames: 0, size: sequence.offscreen.size };
        while !sequence.is_over() {
            let frame = sequence.paint_next()?;
            if let Some(stats_file) = &mut stats_file {
                stats_file.add(&frame);
            }
            sink.add(frame.pixels, frame.size, frame.time)?;
            report.frames += 1;
        }

        sequence.begin_finishing();
        sink.finish(sequence.end_time(), sequence.sound().as_ref(), observer)?;
        if let Some(stats_file) = stats_file {
            stats_file.commit(&sequence)?;
        }
        sequence.close();
        Ok(report)
    }
}

/// The JSON file of [`PaintOptions::stats_file`].
struct StatsFile {
    file: AtomicFile,
    frames: Vec<Value>,
}

impl StatsFile {
    /// Checks that `path` can be written, over neither the painting's `output` nor any of `inputs`.
    fn prepare(path: &Path, output: &Path, inputs: &[PathBuf]) -> Result<Self> {
        if std::path::absolute(path).ok() == std::path::absolute(output).ok() {
            return Err(Error::StatsReplaceOutput { file: output.to_owned() });
        }
        Ok(Self { file: AtomicFile::create_apart_from(path, inputs)?, frames: Vec::new() })
    }

    fn add(&mut self, PaintedFrame { stats, paint_time, .. }: &PaintedFrame) {
        self.frames.push(json!({
            "strokes": stats.strokes_by_layer.iter().sum::<u32>(),
            "ms": paint_time.as_secs_f64() * 1e3,
            "layers": stats.strokes_by_layer,
            "cut": stats.is_cut,
        }));
    }

    fn commit(self, sequence: &Sequence) -> Result<()> {
        let stats = json!({
            "frames": self.frames,
            "bytes_read": sequence.offscreen.painter.bytes_read(),
            "gpu": sequence.offscreen.gpu.name(),
        });
        self.file.commit_with(format!("{stats:#}\n").as_bytes())?;
        Ok(())
    }
}
