//! The lines that layers of contours, edges and borders follow. Each such layer has one channel of these textures.

use wgpu::TextureView;

use crate::gpu::Gpu;
use crate::gpu::textures::{HALF_FLOATS, TargetArray, divided};

pub struct Edges {
    /// For each channel that follows the borders of regions, a value that differs between any two regions.
    pub signature_sums: TargetArray,
    /// The lines as they were found, one texel wide.
    pub lines: TextureView,
    /// The lines blurred to half the size, so that a stroke can find the middle of one from beside it.
    pub bands: TextureView,
}

impl Edges {
    /// With signatures for the first `signature_count` channels.
    pub fn new(gpu: &Gpu, size: [u32; 2], signature_count: u32) -> Self {
        let signature_size = if signature_count == 0 { [1; 2] } else { size };
        let layer_count = signature_count.max(1);
        Self {
            signature_sums: TargetArray::new(&gpu.device, "signature_sums", signature_size, layer_count, HALF_FLOATS),
            lines: gpu.target("edge_lines", size, HALF_FLOATS),
            bands: gpu.target("edge_bands", divided(size, 2), HALF_FLOATS),
        }
    }
}
