// Lists those strokes of the listed nodes that are in sight and may be needed. Most are not, and `select_strokes` then
// has a thread for each of the rest.
//
// Reads: `stroke_nodes`, `nodes`, `pages`, `gbuffer_depth`, `reference_image` and `edge_tensor`.
// Writes: `candidates`, their count in `counters`, and `candidate_dispatch`.
// A thread owns one of `stroke_nodes`: all strokes of a node, or every CHUNK_COUNTth, in each of its layers.

#import candidates
#import constants
#import dispatch
#import math
#import nodes
#import selection
#import stroke_demand
#import stroke_nodes
#import style
#import view
#import visibility

// A stroke fades out over the outermost third of the guard band.
const GUARD_FADE_STEEPNESS = 3.0;
// The depth buffer is tested within this many spacings of an anchor, plus this many picture heights.
const VISIBILITY_RADIUS_SPACINGS = 0.3;
const VISIBILITY_RADIUS_MIN = 0.003;
// While a page fades in, its strokes come in before those of its parents go. These are ranges of `Page::fade_in`.
const PAGE_STROKES_FADE_IN = vec2f(0.0, 0.7);
const PARENT_STROKES_FADE_OUT = vec2f(0.3, 1.0);

// The dispatch of `select_strokes`: one thread for each of `candidates`.
@group(2) @binding(auto) var<storage, read_write> candidate_dispatch: Dispatch;

// From 0 to 1: how far a stroke is within the G-buffer, and in front of what that holds. Also 0 for a stroke that is
// not yet born or cannot be needed, since those tests cost less.
fn candidate_visibility(candidate: Candidate, layer: u32) -> f32 {
    let depth = candidate.anchor.point.z;
    let guard_band = view.camera.guard_extent - view.camera.extent;
    let guard_bands_inside = (view.camera.guard_extent - abs(candidate.position)) / guard_band;
    let border_fade = saturate(GUARD_FADE_STEEPNESS * min(guard_bands_inside.x, guard_bands_inside.y));
    if depth < view.camera.near || border_fade == 0.0 || candidate.age < 1.0 {
        return 0.0;
    }
    if !may_be_in_demand(candidate_query(candidate, layer)) {
        return 0.0;
    }
    let radius = VISIBILITY_RADIUS_SPACINGS * candidate.spacing + VISIBILITY_RADIUS_MIN;
    let depth_tolerance = candidate.world_spacing * style.layers[layer].depth_fade + candidate.anchor.roughness;
    return border_fade * visibility(candidate.position, radius, depth, depth_tolerance);
}

fn append_candidate(reference: CandidateRef) {
    let slot = atomicAdd(&counters.candidate_count, 1u);
    if slot < arrayLength(&candidates) {
        candidates[slot] = reference;
        if slot % WORKGROUP_SIZE == 0u {
            atomicAdd(&candidate_dispatch.x, 1u);
        }
    }
}

// Lists one layer's strokes on a listed node, or with a `levels_up` of 1 on its parent.
fn generate_on_host(listed: StrokeNode, page: Page, node: ViewNode, levels_up: u32, layer: u32) {
    let host = host_node(page, node, levels_up);
    // A node whose children are ready has no extra strokes.
    let has_only_anchor = levels_up == 0u && node.has_ready_children;
    let count = max(select(strokes_that_fit(layer, host.size, host.centre.z), 0.0, has_only_anchor), 1.0);

    let fading_in = smooth_ramp(PAGE_STROKES_FADE_IN, page.fade_in);
    let fading_out = 1.0 - smooth_ramp(PARENT_STROKES_FADE_OUT, page.fade_in);
    let page_fade = select(fading_out, fading_in, levels_up == 0u);

    let chunk = listed.layers_chunk >> 8u;
    let stride = select(CHUNK_COUNT, 1u, chunk == WHOLE_NODE);
    // A parent's strokes start from 1, since the primary child has the stroke at its anchor.
    let first = levels_up + max(chunk, 1u) - 1u;
    for (var number = first; f32(number) < count; number += stride) {
        let is_inherited = number == ANCHOR_STROKE && node.is_primary_child;
        let fade = select(page_fade, 1.0, is_inherited);
        let in_sight = candidate_visibility(make_candidate(page, host, number, layer), layer);
        let visibility_byte = u32(255.0 * fade * in_sight + 0.5);
        if visibility_byte > 0u {
            var reference: CandidateRef;
            reference.visibility_node = (listed.id << 8u) | visibility_byte;
            reference.layer_parent_number = (number << 4u) | (levels_up << 3u) | layer;
            append_candidate(reference);
        }
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn generate_candidates(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= min(atomicLoad(&counters.node_count), arrayLength(&stroke_nodes)) {
        return;
    }
    let listed = stroke_nodes[thread.x];
    let page = pages[listed.id / PAGE_NODES];
    let node = view_node(page, listed.id % PAGE_NODES);
    let levels_up_max = u32(makes_parent_strokes(page, node));
    for (var remaining = listed.layers_chunk & 0xffu; remaining != 0u; remaining &= remaining - 1u) {
        let layer = firstTrailingBit(remaining);
        for (var levels_up = 0u; levels_up <= levels_up_max; levels_up++) {
            generate_on_host(listed, page, node, levels_up, layer);
        }
    }
}
