//! Selects strokes along the edge bands, for the layers that draw lines.

use super::selection::selecting_pass;
use crate::frame_inputs::Drawable;
use crate::gpu::Encoder;
use crate::resources::{Edges, StrokeBuffers};

pub fn record(encoder: &mut Encoder, drawable: &Drawable, edges: &Edges) {
    let dispatches = &drawable.strokes.source_dispatches;
    selecting_pass("strokes_from_edges", drawable)
        .input("edge_bands", &edges.bands)
        .input("gbuffer_depth", &drawable.gbuffer.depth)
        .dispatch_indirect(encoder, "strokes_from_edges", dispatches, StrokeBuffers::UNCOUNTED_DISPATCH);
}
