//! Selects the candidates of a model that pass their layer's filters.

use super::selection::selecting_pass;
use crate::frame_inputs::Drawable;
use crate::gpu::Encoder;
use crate::resources::Candidates;
use crate::streaming::PageBuffers;

pub fn record(encoder: &mut Encoder, model: &Drawable, pages: &PageBuffers, candidates: &Candidates) {
    selecting_pass("select_strokes", model)
        .input("nodes", &pages.nodes)
        .input("pages", &pages.pages)
        .input("candidates", &candidates.candidates)
        .input("reference_image", &model.reference.color.all)
        .input("edge_tensor", &model.reference.edge_tensor.all)
        .input("edge_bands", model.edge_bands_or_blank(encoder.gpu))
        .dispatch_indirect(encoder, "select_strokes", &candidates.candidate_dispatch, 0);
}
