//! The smooth picture that strokes copy, and the directions that they follow.
//!
//! "Reference image" is the term of Hertzmann 1998, "Painterly Rendering with Curved Brush Strokes of Multiple Sizes".
//! A stroke reads the mip level that matches its width.

use wgpu::TextureView;

use crate::gpu::Gpu;
use crate::gpu::downsample::Pyramid;
use crate::gpu::textures::{HALF_FLOATS, divided};

pub struct ReferenceImage {
    /// Lit colour in Oklab, premultiplied by coverage.
    pub color: Pyramid,
    /// Which tone of a painterly art map each texel takes, if the drawable is painted with one.
    pub tones: Option<TextureView>,
    /// The direction and the strength of the edges in `color`, at half its size.
    pub edge_tensor: Pyramid,
    /// The direction that strokes take away from edges, at half the size of `color`.
    pub direction_field: Pyramid,
}

impl ReferenceImage {
    pub fn new(gpu: &Gpu, size: [u32; 2], has_tones: bool) -> Self {
        Self {
            color: Pyramid::new(gpu, "reference_image", size),
            tones: has_tones.then(|| gpu.target("reference_tones", size, HALF_FLOATS)),
            edge_tensor: Pyramid::new(gpu, "edge_tensor", divided(size, 2)),
            direction_field: Pyramid::new(gpu, "direction_field", divided(size, 2)),
        }
    }
}
