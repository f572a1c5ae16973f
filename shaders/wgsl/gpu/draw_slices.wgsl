// Moves an indirect draw on to its next slice. See player/render/src/passes/slices.rs.

// The vertices or indices that a slice draws, and how far the first vertex moves from one slice to the next.
override COUNT_PER_SLICE: u32;
override VERTICES_PER_SLICE: u32;
override IS_INDEXED: bool;

struct Slice {
    // The arguments of a draw. Its first vertex is `first[0]`, or for an indexed one `first[1]`.
    count: u32,
    instances: u32,
    first: array<u32, 3>,
    // How many slices came before.
    number: u32,
}

// How many vertices or indices the whole draw has.
@group(2) @binding(auto) var<storage, read> total_count: u32;
@group(2) @binding(auto) var<storage, read_write> slice: Slice;

@compute @workgroup_size(1)
fn advance() {
    slice.count = min(total_count - min(slice.number * COUNT_PER_SLICE, total_count), COUNT_PER_SLICE);
    slice.instances = 1u;
    slice.first[u32(IS_INDEXED)] = slice.number * VERTICES_PER_SLICE;
    slice.number++;
}
