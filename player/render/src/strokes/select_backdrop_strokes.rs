//! Selects the backdrop's anchors that pass their layer's filters. `state/backdrop_anchors.rs` places the anchors.

use wgpu::Buffer;

use super::selection::selecting_pass;
use crate::frame_inputs::Drawable;
use crate::gpu::Encoder;
use crate::resources::StrokeBuffers;

pub fn record(encoder: &mut Encoder, backdrop: &Drawable, anchors: &Buffer) {
    let dispatches = &backdrop.strokes.source_dispatches;
    selecting_pass("select_backdrop_strokes", backdrop)
        .input("anchors", anchors)
        .input("reference_image", &backdrop.reference.color.all)
        .input("edge_tensor", &backdrop.reference.edge_tensor.all)
        .input("direction_sums", &backdrop.gbuffer.direction_sums)
        .dispatch_indirect(encoder, "select_backdrop_strokes", dispatches, StrokeBuffers::ANCHOR_DISPATCH);
}
