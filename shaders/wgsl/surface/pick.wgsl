// Finds the nearest sphere of the last cut that covers a place in the picture.

#import camera
#import constants
#import nodes

struct Pick {
    position: vec2f,
    // The bits of its depth, which sort as that does.
    depth: atomic<u32>,
    page_row: u32,
    // Where it was baked, in the model's own space.
    model_point: vec3f,
    picture_height: f32,
}

@group(2) @binding(auto) var<storage, read> marks: array<u32>;
@group(2) @binding(auto) var<storage, read> rest_nodes: array<Node>;
@group(2) @binding(auto) var<storage, read_write> pick: Pick;

// An heir that stands for its family is as large as their parent.
const REACH = 2.0;

// It runs twice: the first time finds the least depth, and the second the sphere that has it.
@compute @workgroup_size(64)
fn find_nearest(@builtin(global_invocation_id) id: vec3u) {
    let page = pages[id.y];
    if ((marks[(id.y * PAGE_NODES + id.x) / 32u] >> (id.x % 32u)) & 1u) == 0u {
        return;
    }
    let placed = place(page, id.x);
    let depth = placed.centre.z;
    let gap = distance(picture_from_view(placed.centre), pick.position) * world_per_picture(depth);
    if depth > camera.near && gap < REACH * size_and_radius(placed.index, page.spacing).y {
        if atomicMin(&pick.depth, bitcast<u32>(depth)) == bitcast<u32>(depth) {
            pick.page_row = id.y;
            pick.model_point = page.model_origin + rest_nodes[placed.index].centre;
            pick.picture_height = world_per_picture(depth) / page.scale;
        }
    }
}
