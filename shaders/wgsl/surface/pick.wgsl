// Finds the nearest node of the last LOD cut that covers a position in the picture.
//
// Reads: `cut_bits`, `nodes`, `rest_nodes` and `pages`.
// Writes: `pick`.
// A thread owns one node of one page. The pass runs twice: the first run finds the least depth, and in the second only
// the node that has that depth writes the rest.

#import camera
#import dispatch
#import nodes
#import view

// A node is picked within this many of its radii, since a primary child that stands for its siblings is drawn as large
// as their parent.
const PICK_RADII = 2.0;

struct Pick {
    // The question: a position in the picture.
    position: vec2f,
    // The bits of the nearest node's depth, which sort as the depth does.
    depth: atomic<u32>,
    // That node's row in `pages`, which tells the copy of the model.
    page_row: u32,
    // Where the node was baked, in the model's own space.
    model_point: vec3f,
    // The height of the picture at that depth, in the model's own units.
    picture_height: f32,
}

// A bit for each node id that is in the cut.
@group(2) @binding(auto) var<storage, read> cut_bits: array<u32>;
// The nodes as they were before `pose`.
@group(2) @binding(auto) var<storage, read> rest_nodes: array<Node>;
@group(2) @binding(auto) var<storage, read_write> pick: Pick;

@compute @workgroup_size(WORKGROUP_SIZE)
fn find_nearest(@builtin(global_invocation_id) thread: vec3u) {
    let id = node_id(thread.y, thread.x);
    let is_in_cut = ((cut_bits[id / BITS_PER_WORD] >> (id % BITS_PER_WORD)) & 1u) != 0u;
    if !is_in_cut {
        return;
    }
    let page = pages[thread.y];
    let node = view_node(page, thread.x);
    let depth = node.centre.z;
    let miss = distance(picture_from_view(node.centre), pick.position) * world_per_picture(depth);
    if depth > view.camera.near && miss < PICK_RADII * node_extents(node.index, page.spacing).radius {
        let depth_bits = bitcast<u32>(depth);
        let least_before = atomicMin(&pick.depth, depth_bits);
        if least_before == depth_bits {
            pick.page_row = thread.y;
            pick.model_point = page.model_origin + rest_nodes[node.index].centre;
            pick.picture_height = world_per_picture(depth) / page.scale;
        }
    }
}
