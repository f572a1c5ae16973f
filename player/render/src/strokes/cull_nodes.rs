//! Lists the nodes that may have a stroke in this frame, so that the next pass runs no idle threads.

use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass};
use crate::resources::{Candidates, StrokeBuffers};
use crate::streaming::PageBuffers;

pub fn record(encoder: &mut Encoder, model: &Drawable, pages: &PageBuffers, candidates: &Candidates) {
    Pass::new("cull_nodes", model.bindings())
        .input("nodes", &pages.nodes)
        .input("pages", &pages.pages)
        .output("stroke_nodes", &candidates.stroke_nodes)
        .output("node_dispatch", &candidates.node_dispatch)
        .output("counters", &model.strokes.counters)
        .dispatch_indirect(encoder, "cull_nodes", &model.strokes.source_dispatches, StrokeBuffers::ANCHOR_DISPATCH);
}
