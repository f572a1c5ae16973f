//! Draws all splats or all strokes: in one indirect draw on a real GPU, and in slices on a software rasteriser.
//!
//! A software rasteriser keeps some 400 bytes for each triangle until its render pass is over, which for a large scan
//! is more than all else in the player.

use wgpu::Buffer;

use super::encoder::{Attachments, Encoder};
use super::pass::Pass;
use super::pipelines::RenderState;
use super::software::STROKES_PER_SLICE;

/// About 16,000 triangles, of strokes or of splats.
const CORNERS_PER_SLICE: usize = 6 * STROKES_PER_SLICE;

/// A draw whose size only the GPU knows.
#[derive(Clone, Copy)]
pub struct IndirectDraw<'a> {
    /// A buffer that starts with the draw's arguments.
    arguments: &'a Buffer,
    is_indexed: bool,
    /// The most triangle corners that the arguments can ask for.
    corners_max: usize,
}

impl<'a> IndirectDraw<'a> {
    /// Up to `count_max` separate triangles.
    pub fn triangles(arguments: &'a Buffer, count_max: usize) -> Self {
        Self { arguments, is_indexed: false, corners_max: 3 * count_max }
    }

    /// Up to `count_max` quads, of four vertices and six indices each.
    pub fn quads(arguments: &'a Buffer, count_max: usize) -> Self {
        Self { arguments, is_indexed: true, corners_max: 6 * count_max }
    }
}

pub fn record(encoder: &mut Encoder, pass: &Pass, state: RenderState, attachments: Attachments, whole: IndirectDraw) {
    let gpu = encoder.gpu;
    let draw = pass.prepare_draw(gpu, state, attachments);
    let record_draw = |encoder: &mut Encoder, attachments: Attachments, arguments: &Buffer| {
        let mut render_pass = encoder.render_pass(pass.label(), attachments);
        draw.set(&mut render_pass);
        if whole.is_indexed {
            render_pass.set_index_buffer(gpu.quad_indices.slice(..), wgpu::IndexFormat::Uint32);
            render_pass.draw_indexed_indirect(arguments, 0);
        } else {
            render_pass.draw_indirect(arguments, 0);
        }
    };
    if !gpu.is_software {
        record_draw(encoder, attachments, whole.arguments);
        return;
    }

    let vertices_per_slice = if whole.is_indexed { 4 * STROKES_PER_SLICE } else { CORNERS_PER_SLICE };
    let advance = Pass::without_drawable("draw_slices")
        .switch("COUNT_PER_SLICE", CORNERS_PER_SLICE as u32)
        .switch("VERTICES_PER_SLICE", vertices_per_slice as u32)
        .switch("IS_INDEXED", whole.is_indexed)
        .input("total_count", whole.arguments)
        .output("slice", &gpu.slice);
    encoder.clear(&gpu.slice);
    for slice in 0..whole.corners_max.div_ceil(CORNERS_PER_SLICE).max(1) {
        advance.dispatch(encoder, "advance", [1; 3]);
        record_draw(encoder, if slice == 0 { attachments } else { attachments.continued() }, &gpu.slice);
    }
}
