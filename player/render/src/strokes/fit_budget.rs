//! Keeps a group of drawables within the budget of strokes, with no readback.
//!
//! If a round of selection gave too many strokes, this pass widens the spacing and resets the counts for another
//! round. If not, it empties that round's indirect dispatches.

use std::mem::offset_of;

use wgpu::Buffer;

use crate::drawable_kind::DrawableKind;
use crate::frame_inputs::{Anchors, Drawable};
use crate::gpu::data::StrokeCounters;
use crate::gpu::{Encoder, Pass};

const SELECTED_COUNT: usize = offset_of!(StrokeCounters, selected_count);
const BUDGET_SPENT: usize = offset_of!(StrokeCounters, budget_spent);

/// Prepares `group` for its first round. Models get what the `background` has left of the budget.
pub fn record_start(encoder: &mut Encoder, group: &[&Drawable], background: Option<&Drawable>) {
    for drawable in group {
        encoder.clear(&drawable.strokes.buckets);
        empty_candidate_lists(encoder, drawable);
        if let Some(background) = background.filter(|_| drawable.kind == DrawableKind::Model) {
            encoder.copy_word(&background.strokes.counters, SELECTED_COUNT, &drawable.strokes.counters, BUDGET_SPENT);
        }
    }
}

/// Prepares `group` for each later round.
pub fn record(encoder: &mut Encoder, group: &[&Drawable], selected_counts: &Buffer) {
    // Every drawable sees the counts of all, so that all widen their spacing alike.
    encoder.clear(selected_counts);
    for (index, drawable) in group.iter().enumerate() {
        encoder.copy_word(&drawable.strokes.counters, SELECTED_COUNT, selected_counts, index * size_of::<u32>());
        empty_candidate_lists(encoder, drawable);
    }
    for drawable in group {
        Pass::without_drawable("fit_budget")
            .input("selected_counts", selected_counts)
            .output("counters", &drawable.strokes.counters)
            .output("bucket_counts", &drawable.strokes.buckets)
            .output("source_dispatches", &drawable.strokes.source_dispatches)
            .dispatch(encoder, "fit_budget", [1; 3]);
    }
}

/// Sets to zero the workgroups that `cull_nodes` and `generate_candidates` count up in each round.
fn empty_candidate_lists(encoder: &mut Encoder, drawable: &Drawable) {
    if let Anchors::Nodes(_, candidates) = drawable.anchors {
        encoder.clear_word(&candidates.node_dispatch, 0);
        encoder.clear_word(&candidates.candidate_dispatch, 0);
    }
}
