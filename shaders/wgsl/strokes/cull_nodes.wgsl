// Lists the nodes that may have a stroke, so that `generate_candidates` spends nothing on the many that have none.
//
// Reads: `nodes`, `pages`, and the spacing scale in `counters`.
// Writes: `stroke_nodes`, their count in `counters`, and `node_dispatch`.
// A thread owns one node of one page, and tries it for every layer.

#import dispatch
#import nodes
#import selection
#import stroke_nodes
#import style

// A parent has about four times the strokes of its primary child.
const PARENT_STROKES_FACTOR = 4.0;

// The dispatch of `generate_candidates`: one thread for each of `stroke_nodes`.
@group(2) @binding(auto) var<storage, read_write> node_dispatch: Dispatch;

fn append_node(id: u32, layer_mask: u32, chunk: u32) {
    let slot = atomicAdd(&counters.node_count, 1u);
    if slot < arrayLength(&stroke_nodes) {
        stroke_nodes[slot] = StrokeNode(id, (chunk << 8u) | layer_mask);
        if slot % WORKGROUP_SIZE == 0u {
            atomicAdd(&node_dispatch.x, 1u);
        }
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn cull_nodes(@builtin(global_invocation_id) thread: vec3u) {
    let page = pages[thread.y];
    if thread.x >= page.node_count {
        return;
    }
    let node = view_node(page, thread.x);
    let extents = node_extents(node.index, page.spacing);
    // The parent's strokes may be in sight where this node is not.
    let acts_for_parent = makes_parent_strokes(page, node);
    if !acts_for_parent && !is_in_frustum(node.centre, extents.size + extents.radius) {
        return;
    }

    let anchor_depth = anchor_in_view(page, node.index).z;
    let birth = nodes[node.index].birth * page.scale;
    let extra_strokes_factor = select(f32(!node.has_ready_children), PARENT_STROKES_FACTOR, acts_for_parent);
    var layer_mask = 0u;
    var most_strokes = 0.0;
    for (var remaining = style.seeded_layers; remaining != 0u; remaining &= remaining - 1u) {
        let layer = firstTrailingBit(remaining);
        let wanted_at_node = wanted_spacing(layer, node.centre.z);
        let wanted_at_parent = wanted_spacing(layer, node.parent_centre.z);
        let is_in_layer_cut = is_in_cut(page, node, wanted_at_node, wanted_at_parent);
        let is_born = birth >= wanted_spacing(layer, anchor_depth);
        let stroke_count = strokes_that_fit(layer, extents.size, node.centre.z) * extra_strokes_factor;
        let has_strokes = is_in_layer_cut && (is_born || stroke_count > 1.0 || acts_for_parent);
        layer_mask |= u32(has_strokes) << layer;
        most_strokes = max(most_strokes, select(0.0, stroke_count, is_in_layer_cut));
    }

    let is_split = most_strokes > STROKES_PER_THREAD_MAX;
    let first_chunk = select(WHOLE_NODE, 1u, is_split);
    let last_chunk = select(WHOLE_NODE, CHUNK_COUNT, is_split);
    for (var chunk = first_chunk; layer_mask != 0u && chunk <= last_chunk; chunk++) {
        append_node(node_id(thread.y, thread.x), layer_mask, chunk);
    }
}
