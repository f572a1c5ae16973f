//! A long indirect draw, in slices where the GPU is software.
//!
//! A software rasteriser keeps some 400 bytes for each triangle until its pass is over, which for a
//! large scan is more than all else in the player. A real GPU gets one draw.

use wgpu::Buffer;

use super::strokes::STROKES_MAX;
use crate::gpu::{Encoder, Gpu, Kernel, Slot::*};

const SLICE_STROKES: usize = 8192;
/// About 16,000 triangles, of strokes or of splats.
const SLICE_CORNERS: usize = 6 * SLICE_STROKES;

/// The most strokes in one draw. Every slice of strokes uses the same indices.
pub fn strokes_at_once(gpu: &Gpu) -> usize {
    if gpu.is_software { SLICE_STROKES } else { STROKES_MAX }
}

pub struct Slices {
    arguments: Buffer,
    advance: Option<Kernel>,
}

impl Slices {
    /// `whole` starts with the arguments of the draw.
    pub fn new(gpu: &Gpu, whole: &Buffer, is_of_strokes: bool) -> Self {
        if !gpu.is_software {
            return Self { arguments: whole.clone(), advance: None };
        }
        let vertices = if is_of_strokes { 4 * SLICE_STROKES } else { SLICE_CORNERS };
        // The words of `Slice` in `slice.wgsl`.
        let start = [0, 0, 0, 0, 0, 0, SLICE_CORNERS as u32, is_of_strokes.into(), vertices as u32];
        let arguments = gpu.storage::<u32>("slice", start.len());
        gpu.queue.write_buffer(&arguments, 0, bytemuck::bytes_of(&start));
        Self { advance: Some(gpu.kernel(["slice", "advance"], &[], &[Counts(whole), Draw(&arguments)])), arguments }
    }

    /// Calls `draw` with each slice's arguments, and whether it is the first, for up to `corners` in all.
    pub fn record(
        &self,
        encoder: &mut Encoder,
        label: &'static str,
        corners: usize,
        draw: impl Fn(&mut Encoder, &Buffer, bool),
    ) {
        let Some(advance) = &self.advance else { return draw(encoder, &self.arguments, true) };
        encoder.clear_buffer(&self.arguments, 0, Some(size_of::<[u32; 6]>() as u64));
        for slice in 0..corners.div_ceil(SLICE_CORNERS).max(1) {
            advance.run(&mut encoder.compute_pass(label), 1, 1);
            draw(encoder, &self.arguments, slice == 0);
        }
    }
}
