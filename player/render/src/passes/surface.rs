//! Splats the cut into depth, colour, normal and direction. See `surface.wgsl`.

use wgpu::TextureView;

use super::Pipelines;
use super::cut::CutPass;
use super::slices::Slices;
use crate::gpu::{DEPTH, Drawing, Gpu, HALF_FLOATS, Slot::*, render_pass};

pub struct SurfacePass {
    pub depths: TextureView,
    pub colors: TextureView,
    pub normals: TextureView,
    pub guide: TextureView,
    slices: Slices,
    solid: Drawing,
    accumulate: Drawing,
}

impl SurfacePass {
    pub fn new(gpu: &Gpu, pipelines: &Pipelines, cut: &CutPass, size: [u32; 2]) -> Self {
        Self {
            depths: gpu.target("depths", size, DEPTH),
            colors: gpu.target("colour sums", size, HALF_FLOATS),
            normals: gpu.target("normal sums", size, HALF_FLOATS),
            guide: gpu.target("direction sums", size, HALF_FLOATS),
            slices: Slices::new(gpu, pipelines, &cut.draw, false),
            solid: gpu.drawing(&pipelines.solid, &[Frame, Splats(&cut.splats)]),
            accumulate: gpu.drawing(&pipelines.accumulate, &[Frame, Splats(&cut.splats)]),
        }
    }

    /// There are no more splats than `spheres`.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, spheres: usize) {
        let sums = [&self.colors, &self.normals, &self.guide];
        for (drawing, targets, clear) in [(&self.solid, &sums[..0], Some(0.0)), (&self.accumulate, &sums[..], None)] {
            self.slices.record(encoder, 3 * spheres, |encoder, arguments, is_first| {
                let mut pass = render_pass(
                    encoder,
                    "surface",
                    targets,
                    is_first,
                    Some((&self.depths, clear.filter(|_| is_first))),
                );
                drawing.select(&mut pass);
                pass.draw_indirect(arguments, 0);
            });
        }
    }
}
