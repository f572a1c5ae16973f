// Lists the spheres that may have a stroke, so that `bear` spends nothing on the many that have none.

#import births
#import constants
#import style

@group(2) @binding(auto) var<storage, read_write> node_dispatch: Dispatch;

@compute @workgroup_size(64)
fn cull_nodes(@builtin(global_invocation_id) id: vec3u) {
    let page = pages[id.y];
    if id.x >= page.node_count {
        return;
    }
    let placed = place(page, id.x);
    let extents = size_and_radius(placed.index, page.spacing);
    let is_forced = bears_for_parent(page, placed);
    if !is_forced && !is_in_view(placed.centre, extents.x + extents.y) {
        return;
    }
    let anchor = page.origin + offset_in_view(page, nodes[placed.index].anchor);
    let birth = nodes[placed.index].birth * page.scale;
    var layers = 0u;
    var most = 0.0;
    for (var seeded = style.seeded_layers; seeded != 0u; seeded &= seeded - 1u) {
        let layer = firstTrailingBit(seeded);
        let wanted = vec2f(wanted_spacing(layer, placed.centre.z), wanted_spacing(layer, placed.parent_centre.z));
        let is_born = birth >= wanted_spacing(layer, anchor.z);
        // A parent has about four times the strokes of its heir.
        let count = strokes_on(layer, extents.x, placed.centre.z) * select(f32(!placed.has_children), 4.0, is_forced);
        let is_wanted = is_in_cut(page, placed, wanted);
        layers |= u32(is_wanted && (is_born || count > 1.0 || is_forced)) << layer;
        most = max(most, select(0.0, count, is_wanted));
    }
    let is_shared = most > THREAD_STROKES;
    for (var share = u32(is_shared); layers != 0u && share <= select(0u, SHARES, is_shared); share++) {
        let slot = atomicAdd(&counters.node_count, 1u);
        if slot < arrayLength(&stroke_nodes) {
            stroke_nodes[slot] = StrokeNode(id.y * PAGE_NODES + id.x, (share << 8u) | layers);
            if slot % 64u == 0u {
                atomicAdd(&node_dispatch.x, 1u);
            }
        }
    }
}
