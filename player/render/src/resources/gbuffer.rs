//! The surface of one model, as the camera sees it.

use wgpu::{TextureFormat, TextureView};

use crate::gpu::Gpu;
use crate::gpu::textures::{DEPTH, HALF_FLOATS};

/// The sums are weighted sums over the splats that cover a texel. `shared/gbuffer.wgsl` says what each channel holds.
pub struct GBuffer {
    pub depth: TextureView,
    pub color_sums: TextureView,
    pub normal_sums: TextureView,
    pub direction_sums: TextureView,
    /// The zone of the nearest splat. Only painterly art maps differ by zone.
    pub zones: Option<TextureView>,
}

impl GBuffer {
    pub fn new(gpu: &Gpu, size: [u32; 2], has_zones: bool) -> Self {
        Self {
            depth: gpu.target("gbuffer_depth", size, DEPTH),
            color_sums: gpu.target("color_sums", size, HALF_FLOATS),
            normal_sums: gpu.target("normal_sums", size, HALF_FLOATS),
            direction_sums: gpu.target("direction_sums", size, HALF_FLOATS),
            zones: has_zones.then(|| gpu.target("gbuffer_zones", size, TextureFormat::R8Uint)),
        }
    }

    /// For the backdrop, which has directions but no surface.
    pub fn directions_only(gpu: &Gpu, size: [u32; 2]) -> Self {
        Self { direction_sums: gpu.target("direction_sums", size, HALF_FLOATS), ..Self::blank(gpu) }
    }

    /// For footage, which has neither.
    pub fn blank(gpu: &Gpu) -> Self {
        Self {
            depth: gpu.blanks.depth.clone(),
            color_sums: gpu.blanks.color.clone(),
            normal_sums: gpu.blanks.color.clone(),
            direction_sums: gpu.blanks.color.clone(),
            zones: None,
        }
    }
}
