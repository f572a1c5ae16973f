//! A long indirect draw, in slices where the GPU is software.
//!
//! A software rasteriser keeps some 400 bytes for each triangle until its pass is over, which for a
//! large scan is more than all else in the player. A real GPU gets one draw.

use wgpu::{Buffer, CommandEncoder};

use super::Pipelines;
use crate::gpu::{Gpu, Kernel, Slot::*, compute_pass};

/// The corners of about 33,000 triangles, or of a whole number of strokes.
const SLICE_CORNERS: u32 = 36 * 2730;
/// The words of `Slice` in `slice.wgsl`.
const START: [u32; 6] = [0, 0, 0, 0, 0, SLICE_CORNERS];

pub struct Slices {
    arguments: Buffer,
    advance: Option<Kernel>,
}

impl Slices {
    /// `whole` starts with the arguments of the draw.
    pub fn new(gpu: &Gpu, pipelines: &Pipelines, whole: &Buffer) -> Self {
        if gpu.device.adapter_info().device_type != wgpu::DeviceType::Cpu {
            return Self { arguments: whole.clone(), advance: None };
        }
        let arguments = gpu.storage::<u32>("slice", START.len());
        gpu.queue.write_buffer(&arguments, 0, bytemuck::bytes_of(&START));
        Self { advance: Some(gpu.kernel(&pipelines.slice, &[Counts(whole), Draw(&arguments)])), arguments }
    }

    /// Calls `draw` with each slice's arguments, and whether it is the first, for up to `corners` in all.
    pub fn record(
        &self,
        encoder: &mut CommandEncoder,
        corners: usize,
        draw: impl Fn(&mut CommandEncoder, &Buffer, bool),
    ) {
        let Some(advance) = &self.advance else { return draw(encoder, &self.arguments, true) };
        encoder.clear_buffer(&self.arguments, 0, Some(size_of::<[u32; 5]>() as u64));
        for slice in 0..corners.div_ceil(SLICE_CORNERS as usize).max(1) {
            advance.run(&mut compute_pass(encoder, "slice"), 1, 1);
            draw(encoder, &self.arguments, slice == 0);
        }
    }
}
