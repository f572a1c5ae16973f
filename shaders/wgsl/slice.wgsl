// Moves an indirect draw on to its next slice. See player/render/src/passes/slices.rs.

struct Slice {
    // The arguments of a draw. Its first vertex is `first[0]`, or for an indexed one `first[1]`.
    count: u32,
    instances: u32,
    first: array<u32, 3>,
    // How many slices came before.
    number: u32,
    count_max: u32,
    is_indexed: u32,
    vertices: u32,
}

// How many vertices or indices the whole draw has.
@group(0) @binding(5) var<storage, read> total: u32;
@group(0) @binding(8) var<storage, read_write> slice: Slice;

@compute @workgroup_size(1)
fn advance() {
    slice.count = min(total - min(slice.number * slice.count_max, total), slice.count_max);
    slice.instances = 1u;
    slice.first[slice.is_indexed] = slice.number * slice.vertices;
    slice.number++;
}
