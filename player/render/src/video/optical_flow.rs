//! Finds how each part of the footage has moved since the previous frame, from the coarsest grey level to the finest.

use wgpu::TextureView;

use crate::frame_inputs::FootageInputs;
use crate::gpu::textures::size_of_view;
use crate::gpu::{Attachments, Encoder, Pass};
use crate::resources::{FlowSearch, SearchLevel};

/// A level of at most this many texels is cheap enough to be searched exhaustively, which finds large motions.
const EXHAUSTIVE_TEXELS_MAX: u32 = 2800;
/// Pairs of relaxation steps. Coarse levels cost little, and have twice as many as the finest.
const FINEST_RELAXATION_PAIRS: usize = 3;
const COARSE_RELAXATION_PAIRS: usize = 6;

fn flow_pass<'a>(footage: &'a FootageInputs) -> Pass<'a> {
    Pass::new("optical_flow", footage.drawable.bindings())
}

/// A frame that follows no other has no motion. Its grey levels are kept, for the next frame to be compared with.
pub fn record_first_frame(encoder: &mut Encoder, footage: &FootageInputs) {
    record_greys(encoder, footage);
    drop(encoder.render_pass("optical_flow", Attachments::cleared(&[&footage.flow.motion_vectors])));
}

/// Finds the raw flow from the previous frame to this one.
pub fn record_search(encoder: &mut Encoder, footage: &FootageInputs, search: &FlowSearch) {
    let greys = &footage.flow.greys;
    // The grey levels still hold the previous frame.
    for (grey, level) in greys.iter().zip(&search.levels) {
        flow_pass(footage).input("current_grey", grey).fill(encoder, "grey_gradients", &[&level.previous_grey]);
    }
    record_greys(encoder, footage);

    let mut coarser_flow = &encoder.gpu.blanks.color;
    for (index, (grey, level)) in greys.iter().zip(&search.levels).enumerate().rev() {
        record_matching(encoder, footage, grey, coarser_flow, level);
        let pairs = if index == 0 { FINEST_RELAXATION_PAIRS } else { COARSE_RELAXATION_PAIRS };
        record_relaxation(encoder, footage, level, pairs);
        coarser_flow = &level.dense_flows[0];
    }
}

/// Writes the motion vectors: the raw flow, except where it explains the frame no better than the global motion does.
pub fn record_motion_vectors(encoder: &mut Encoder, footage: &FootageInputs, search: &FlowSearch) {
    let checked = search.checked_level();
    flow_pass(footage)
        .input("input_flow", search.raw_flow())
        .input("current_grey", &footage.flow.greys[checked])
        .input("previous_grey", &search.levels[checked].previous_grey)
        .fill(encoder, "weigh_evidence", &[&search.evidence]);

    let suppressing = flow_pass(footage).input("input_flow", search.raw_flow()).input("evidence", &search.evidence);
    suppressing.fill(encoder, "suppress_noise", &[&footage.flow.motion_vectors]);
}

fn record_greys(encoder: &mut Encoder, footage: &FootageInputs) {
    let greys = &footage.flow.greys;
    flow_pass(footage)
        .input("video_frame", footage.video_frame)
        .input("finest_flow", &footage.flow.motion_vectors)
        .fill(encoder, "grey_from_video", &[&greys[0]]);
    for pair in greys.windows(2) {
        flow_pass(footage).input("current_grey", &pair[0]).fill(encoder, "halve_grey", &[&pair[1]]);
    }
}

/// Matches the patches of one level, and leaves a dense flow with its constraints.
fn record_matching(
    encoder: &mut Encoder,
    footage: &FootageInputs,
    grey: &TextureView,
    coarser_flow: &TextureView,
    level: &SearchLevel,
) {
    let mut step = |entry_point, input_flow: &TextureView, output: &TextureView| {
        flow_pass(footage)
            .input("current_grey", grey)
            .input("previous_grey", &level.previous_grey)
            .input("input_flow", input_flow)
            .fill(encoder, entry_point, &[output]);
    };
    let [first, second] = &level.patch_flows;
    step("search_patches", coarser_flow, first);
    let [width, height] = size_of_view(grey);
    if width * height <= EXHAUSTIVE_TEXELS_MAX {
        step("search_exhaustively", first, second);
        step("propagate_patches", second, first);
    }
    step("propagate_patches", first, second);
    step("densify", second, &level.dense_flows[0]);
    step("linearise", &level.dense_flows[0], &level.constraints);
}

fn record_relaxation(encoder: &mut Encoder, footage: &FootageInputs, level: &SearchLevel, pairs: usize) {
    let pass = flow_pass(footage).input("constraints", &level.constraints);
    let [first, second] = &level.dense_flows;
    for _ in 0..pairs {
        pass.clone().input("input_flow", first).fill(encoder, "relax", &[second]);
        pass.clone().input("input_flow", second).fill(encoder, "relax", &[first]);
    }
}
