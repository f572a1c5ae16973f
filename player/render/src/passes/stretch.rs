//! A frame at a lower resolution. It is painted in a corner of the same canvas, so that the resolution can change in
//! every frame with nothing allocated, and then stretched over the target. See `stretch.wgsl`.

use wgpu::{TextureFormat, TextureView};

use crate::frame::relief_reach;
use crate::gpu::{Drawing, Encoder, Gpu, Raster, Slot::*};

pub struct StretchPass {
    size: [u32; 2],
    draft: TextureView,
    stretch: Drawing,
}

impl StretchPass {
    pub fn new(gpu: &Gpu, size: [u32; 2], format: TextureFormat) -> Self {
        let (draft, raster) = (gpu.target("draft", size, format), Raster::fill("stretch", "stretch"));
        let stretch = gpu.drawing(Raster { targets: &[format], ..raster }, &[Frame, SmoothSampler, Colors(&draft)]);
        Self { size, draft, stretch }
    }

    /// `paint` makes a picture of `whole` pixels, in the top left of the texture that it is given.
    pub fn record(
        &self,
        encoder: &mut Encoder,
        whole: [f64; 2],
        target: &TextureView,
        paint: impl FnOnce(&mut Encoder, &TextureView),
    ) {
        // The filter reads a pixel past the picture, and the light on that reads further.
        let apron = 1 + relief_reach(whole[1] as u32);
        encoder.scissor = Some([0, 1].map(|axis| self.size[axis].min(whole[axis].ceil() as u32 + apron)));
        paint(encoder, &self.draft);
        encoder.scissor = None;
        self.stretch.fill(encoder, "stretch", &[target]);
    }
}
