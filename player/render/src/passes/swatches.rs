//! Sums the swatches of painterly art maps, to be resolved in place of a wash. See `swatch.wgsl`.

use wgpu::TextureView;

use super::PamPipelines;
use super::canvas::Fill;
use super::picture::PicturePass;
use super::strokes::StrokePass;
use crate::gpu::{Gpu, HALF_FLOATS, Slot::*};

/// What the backdrop and the model share, since they are painted one after the other.
pub struct Easel<'a> {
    pub pipelines: &'a PamPipelines,
    maps: &'a TextureView,
    sums: [TextureView; 2],
}

impl<'a> Easel<'a> {
    pub fn new(gpu: &Gpu, pipelines: &'a PamPipelines, maps: &'a TextureView, size: [u32; 2]) -> Self {
        Self { pipelines, maps, sums: ["detail sums", "shift sums"].map(|label| gpu.target(label, size, HALF_FLOATS)) }
    }

    /// The swatches over a picture. `None` if the picture has no tones.
    pub fn fill(&self, gpu: &Gpu, picture: &PicturePass, strokes: &StrokePass) -> Option<Fill> {
        let shared = [Frame, Look, SmoothSampler, Tones(picture.tones.as_ref()?)];
        let gather = [Strokes(&strokes.strokes), Brushes(self.maps), TilingSampler];
        let resolve = [Picture(&picture.color.levels[0]), Colors(&self.sums[0]), Relief(&self.sums[1])];
        Some(Fill {
            gathers: vec![(gpu.drawing(&self.pipelines.gather, &[&shared[..], &gather].concat()), self.sums.to_vec())],
            resolve: gpu.drawing(&self.pipelines.resolve, &[&shared[..], &resolve].concat()),
        })
    }
}
