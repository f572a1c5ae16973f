// Selects the strokes that are anchored on a model: Chi and Lee 2006, §4.2.2 and §4.2.3.
//
// Reads: `candidates`, `nodes`, `pages`, `reference_image`, `edge_tensor`, `edge_bands` and `regions`.
// Writes: `selected_strokes`, `bucket_counts` and `counters`.
// A thread owns one candidate.
//
// As in the paper, the primary child carries on its parent's stroke, and its siblings fade in. We depart in two ways.
// Siblings are born one by one through the octave, so that the density of strokes is constant. And no stroke travels
// from its parent's position to its own, so none slides on the surface.

#import camera
#import candidates
#import constants
#import dispatch
#import drawable
#import nodes
#import selection
#import stroke_demand
#import stroke_filters
#import strokes

// An anchor's unit normal. That of a scan may point either way, and is turned to the camera.
fn shading_normal(anchor: Anchor) -> vec3f {
    // `&&` would be a branch on a uniform alone, which the software rasteriser is slow to run.
    let must_flip = (drawable.model.has_oriented_normals == 0u) & (dot(anchor.normal, anchor.point) > 0.0);
    return normalize(anchor.normal) * select(1.0, -1.0, must_flip);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn select_strokes(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= min(atomicLoad(&counters.candidate_count), arrayLength(&candidates)) {
        return;
    }
    let listed = candidates[thread.x];
    let in_sight = f32(listed.visibility_node & 0xffu) / 255.0;
    let id = listed.visibility_node >> 8u;
    let layer = listed.layer_parent_number & 7u;
    let levels_up = (listed.layer_parent_number >> 3u) & 1u;
    let number = listed.layer_parent_number >> 4u;

    let page = pages[id / PAGE_NODES];
    let host = host_node(page, view_node(page, id % PAGE_NODES), levels_up);
    let candidate = make_candidate(page, host, number, layer);
    var anchor = candidate.anchor;
    anchor.normal = shading_normal(anchor);

    var stroke = new_selected_stroke();
    stroke.position = candidate.position;
    stroke.axis = normalize(picture_direction(anchor.point, anchor.axis) + 1e-6);
    stroke.spacing = candidate.spacing;
    stroke.alpha = in_sight * stroke_demand(candidate_query(candidate, layer));
    stroke.birth = anchor.birth;
    stroke.seed = candidate.seed;
    stroke.depth = anchor.point.z;
    stroke.zone = anchor.zone;
    stroke.normal = pack4x8snorm(vec4f(anchor.normal, 0.0));
    if HAS_STROKE_FILTERS {
        stroke = apply_region_and_direction(layer, anchor, stroke);
        stroke.alpha *= feature_share(layer, anchor, stroke.position);
    }
    append_selected(layer, apply_age_and_tone(layer, stroke, candidate.age));
}
