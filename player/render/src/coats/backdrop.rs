//! The painted sky and ground behind a model.

use impasto_formats::style::Support;

use super::{Easel, Paint};
use crate::backdrop::ANCHORS_MAX;
use crate::gpu::{Encoder, Gpu};
use crate::gpu_data::Anchor;
use crate::passes::picture::PicturePass;
use crate::passes::shadow::ShadowPass;
use crate::passes::strokes::{Ground, StrokePass};

/// The backdrop is smooth, and needs fewer rows than the surface.
pub const ROWS: f64 = 200.0;

pub struct BackdropCoat {
    anchors: wgpu::Buffer,
    picture: PicturePass,
    pub paint: Paint,
}

impl BackdropCoat {
    pub fn new(easel @ Easel { palette, canvas, .. }: Easel, shadow: &ShadowPass) -> Self {
        let gpu = &palette.gpu;
        // Flat light gives the backdrop sharp edges.
        let size = easel.guarded(ROWS * if palette.look.style.light.flatness > 0.0 { 2.0 } else { 1.0 });
        let picture = PicturePass::of_backdrop(gpu, palette.has_swatches(Support::Backdrop), shadow, size);
        let anchors = gpu.storage::<Anchor>("anchors", ANCHORS_MAX);
        let strokes = StrokePass::new(palette, &picture, Ground::Backdrop { anchors: &anchors }, None, None);
        let coat = canvas.coat(palette, Support::Backdrop, &picture, &strokes, &gpu.blank_depths);
        Self { anchors, picture, paint: Paint { strokes, coat } }
    }

    pub fn record(&self, gpu: &Gpu, encoder: &mut Encoder, anchors: &[Anchor], budget: u32) {
        gpu.queue.write_buffer(&self.anchors, 0, bytemuck::cast_slice(anchors));
        self.paint.strokes.prepare(gpu, budget, anchors.len(), 1);
        self.picture.record(encoder);
        StrokePass::record(encoder, &[&self.paint.strokes]);
    }
}
