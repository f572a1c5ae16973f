// Lists the nodes that cast shadows. They are one fixed LOD cut of the whole model, so shadows do not change with the
// view.
//
// Reads: `nodes` and `pages`.
// Writes: `casters` and `draw_arguments`.
// A thread owns one node of one page.

#import camera
#import disc
#import dispatch
#import drawable
#import nodes

// The draw of `shadow_maps`.
@group(2) @binding(auto) var<storage, read_write> draw_arguments: DrawArgs;
// xyz: a centre in the world. w: a radius. There is room for every node on the shadows' level and above it, up to a
// million.
@group(2) @binding(auto) var<storage, read_write> casters: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn shadow_casters(@builtin(global_invocation_id) thread: vec3u) {
    let page = pages[thread.y];
    let is_page_too_fine = 2.0 * page.spacing <= drawable.model.shadow_spacing;
    if thread.x >= page.node_count || is_page_too_fine {
        return;
    }
    let node = view_node(page, thread.x);
    if is_in_cut(page, node, drawable.model.shadow_spacing, drawable.model.shadow_spacing) {
        let slot = atomicAdd(&draw_arguments.vertex_count, DISC_VERTICES) / DISC_VERTICES;
        casters[slot] = vec4f(world_from_view(node.centre), node_extents(node.index, page.spacing).radius);
        draw_arguments.instance_count = 1u;
    }
}
