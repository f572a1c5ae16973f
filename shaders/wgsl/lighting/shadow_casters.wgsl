// Lists the nodes that cast shadows.

#import camera
#import model
#import nodes
#import splat

@group(2) @binding(auto) var<storage, read_write> draw_arguments: DrawArgs;
@group(2) @binding(auto) var<storage, read_write> casters: array<vec4f>;

// Shadows come from one fixed level of each whole model, so they do not change with the view.
@compute @workgroup_size(64)
fn shadow_casters(@builtin(global_invocation_id) id: vec3u) {
    let page = pages[id.y];
    if id.x >= page.node_count || 2.0 * page.spacing <= model.shadow_spacing {
        return;
    }
    let placed = place(page, id.x);
    if is_in_cut(page, placed, vec2f(model.shadow_spacing)) {
        // There is room for every sphere on the shadows' level and above it, up to a million.
        let slot = atomicAdd(&draw_arguments.vertices, 3u) / 3u;
        casters[slot] = vec4f(placed.centre * camera.view_from_world, size_and_radius(placed.index, page.spacing).y);
        draw_arguments.instances = 1u;
    }
}
