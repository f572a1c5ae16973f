//! Chooses the nodes whose level of detail suits the view, and turns them into splats.
//!
//! Nodes are first flagged and counted, and only then written out, so that the order of the splats does not depend on
//! the order in which threads run.

use impasto_formats::asset::PAGE_NODES_MAX;

use crate::gpu::{DrawableBindings, Encoder, Pass, prefix_sum, workgroups_for};
use crate::resources::LodCut;
use crate::streaming::PageBuffers;

/// `emit_splats` has one thread for each word of `cut_bits`.
const WORDS_PER_PAGE: usize = PAGE_NODES_MAX / u32::BITS as usize;

pub fn record(encoder: &mut Encoder, model: &DrawableBindings, pages: &PageBuffers, page_count: usize, cut: &LodCut) {
    encoder.clear(&cut.cut_bits);
    encoder.clear(&cut.cut_bit_counts);
    encoder.clear(&cut.draw_arguments);

    let finding = Pass::new("lod_cut", model)
        .input("nodes", &pages.nodes)
        .input("pages", &pages.pages)
        .output("cut_bits", &cut.cut_bits)
        .output("cut_bit_counts", &cut.cut_bit_counts);
    finding.dispatch(encoder, "find_cut", workgroups_for(PAGE_NODES_MAX, page_count));

    prefix_sum::record(encoder, &cut.cut_bit_counts);

    let emitting = finding.output("splats", &cut.splats).output("draw_arguments", &cut.draw_arguments);
    emitting.dispatch(encoder, "emit_splats", workgroups_for(WORDS_PER_PAGE, page_count));
}
