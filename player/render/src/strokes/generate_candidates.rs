//! Lists the strokes that each visible node has at the layers' spacings.

use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass};
use crate::resources::Candidates;
use crate::streaming::PageBuffers;

pub fn record(encoder: &mut Encoder, model: &Drawable, pages: &PageBuffers, candidates: &Candidates) {
    Pass::new("generate_candidates", model.bindings())
        .input("nodes", &pages.nodes)
        .input("pages", &pages.pages)
        .input("stroke_nodes", &candidates.stroke_nodes)
        .input("gbuffer_depth", &model.gbuffer.depth)
        .input("reference_image", &model.reference.color.all)
        .input("edge_tensor", &model.reference.edge_tensor.all)
        .output("candidates", &candidates.candidates)
        .output("candidate_dispatch", &candidates.candidate_dispatch)
        .output("counters", &model.strokes.counters)
        .dispatch_indirect(encoder, "generate_candidates", &candidates.node_dispatch, 0);
}
