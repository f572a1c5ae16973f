// Finds the nearest sphere of the last cut that covers a place in the picture.

#import nodes

struct Pick {
    place: vec2f,
    // The bits of its depth, which sort as that does.
    depth: atomic<u32>,
    row: u32,
    // Where it was baked, in the model's own space.
    point: vec3f,
    scale: f32,
}

@group(0) @binding(6) var<storage, read> marks: array<u32>;
@group(0) @binding(17) var<storage, read> unposed: array<Node>;
@group(0) @binding(18) var<storage, read_write> pick: Pick;

// An heir that stands for its family is as large as their parent.
const REACH = 2.0;

// It runs twice: the first time finds the least depth, and the second the sphere that has it.
@compute @workgroup_size(64)
fn find(@builtin(global_invocation_id) id: vec3u) {
    let page = pages[id.y];
    if ((marks[(id.y * PAGE_NODES + id.x) / 32u] >> (id.x % 32u)) & 1u) == 0u {
        return;
    }
    let placed = place(page, id.x);
    let depth = placed.centre.z;
    let gap = distance(picture_from_view(placed.centre), pick.place) * world_per_picture(depth);
    if depth > frame.near && gap < REACH * size_and_radius(placed.index, page.spacing).y {
        if atomicMin(&pick.depth, bitcast<u32>(depth)) == bitcast<u32>(depth) {
            pick.row = id.y;
            pick.point = page.place + unposed[placed.index].centre;
            pick.scale = world_per_picture(depth) / page.scale;
        }
    }
}
