//! Times a frame, beside the least that its strokes could cost. It is here for `impasto bench`.

use std::time::{Duration, Instant};

use impasto_formats::asset::AssetError;

use super::Painter;
use super::paint::coats_of;
use crate::Shot;
use crate::gpu::Gpu;
use crate::passes::bare::BarePass;

/// What one frame took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// From the start of its work on the CPU until the GPU was done.
    pub frame: Duration,
    /// The same for its strokes alone, as straight textured quads.
    pub bare: Duration,
    /// Each pass in turn, by the GPU's clock. There are none on a device without timestamps.
    pub passes: Vec<(&'static str, Duration)>,
}

fn finished_since(gpu: &Gpu, start: Instant) -> Option<Duration> {
    gpu.device.poll(wgpu::PollType::wait_indefinitely()).ok().map(|_| start.elapsed())
}

impl Painter {
    /// Paints a frame into `target`, and then its bare strokes over that. Returns `None` if the GPU was lost.
    #[doc(hidden)]
    pub fn time(&mut self, shot: &Shot, target: &wgpu::Texture) -> Result<Option<Timing>, AssetError> {
        self.gpu.stopwatch.start(&self.gpu.device);
        let start = Instant::now();
        let painted = self.paint(shot, target);
        let (frame, passes) = (finished_since(&self.gpu, start), self.gpu.stopwatch.stop(&self.gpu));
        painted.map(|_| Some(Timing { frame: frame?, passes: passes?, bare: self.time_bare(target)? }))
    }

    fn time_bare(&self, target: &wgpu::Texture) -> Option<Duration> {
        let paints = self.scenery.paint().into_iter().chain(coats_of(&self.actors).map(|(_, coat)| &coat.paint));
        let bare = BarePass::new(&self.gpu, paints.map(|paint| &paint.strokes), target)?;
        let (start, mut encoder) = (Instant::now(), self.gpu.encoder());
        bare.record(&mut encoder, target);
        self.gpu.submit(encoder);
        finished_since(&self.gpu, start)
    }
}
