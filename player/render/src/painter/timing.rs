//! Times a frame for `impasto bench`, beside the least that its strokes could cost.

use std::time::{Duration, Instant};

use impasto_formats::asset::AssetError;

use super::state::Painter;
use crate::canvas::bare_strokes::BareStrokes;
use crate::gpu::{Encoder, Gpu};
use crate::shot::Shot;

/// What one frame took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// From the start of the frame's work on the CPU until the GPU was done.
    pub frame: Duration,
    /// The same for the frame's strokes alone, as straight textured quads.
    pub bare: Duration,
    /// Each pass in turn, by the GPU's clock. There are none on a device without timestamps.
    pub passes: Vec<(&'static str, Duration)>,
}

/// Waits for the GPU, and returns the time since `start`, or `None` if the GPU was lost.
fn finished_since(gpu: &Gpu, start: Instant) -> Option<Duration> {
    gpu.device.poll(wgpu::PollType::wait_indefinitely()).ok()?;
    Some(start.elapsed())
}

impl Painter {
    /// Paints a frame into `target`, and then its bare strokes over that. Returns `None` if the GPU was lost.
    #[doc(hidden)]
    pub fn time(&mut self, shot: &Shot, target: &wgpu::Texture) -> Result<Option<Timing>, AssetError> {
        self.gpu.stopwatch.start(&self.gpu.device);
        let start = Instant::now();
        let painted = self.paint(shot, target);
        let frame = finished_since(&self.gpu, start);
        // The stopwatch must stop even if the frame failed.
        let passes = self.gpu.stopwatch.stop(&self.gpu.device, &self.gpu.queue);
        painted?;
        let (Some(frame), Some(passes)) = (frame, passes) else { return Ok(None) };
        Ok(self.time_bare_strokes(target).map(|bare| Timing { frame, bare, passes }))
    }

    fn time_bare_strokes(&self, target: &wgpu::Texture) -> Option<Duration> {
        let bare = BareStrokes::new(&self.gpu, &self.drawn_strokes(), target.create_view(&Default::default()))?;
        let start = Instant::now();
        let mut encoder = Encoder::new(&self.gpu);
        bare.record(&mut encoder);
        encoder.submit();
        finished_since(&self.gpu, start)
    }
}
