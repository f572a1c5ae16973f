// Moves a long indirect draw on to its next slice. A software rasteriser keeps every triangle of a render pass in
// memory until the pass ends, so there a long draw is split over several passes.
//
// Reads: `total_count`.
// Writes: `slice`.
// There is one thread.

// The vertices or indices that a slice draws.
override COUNT_PER_SLICE: u32;
// How far the first vertex moves from one slice to the next.
override VERTICES_PER_SLICE: u32;
override IS_INDEXED: bool;

struct Slice {
    // These three are the arguments of an indirect draw. The first vertex is `first[0]`, or in an indexed draw, where
    // it is called the base vertex, `first[1]`.
    count: u32,
    instances: u32,
    first: array<u32, 3>,
    // How many slices came before the next one.
    number: u32,
}

// How many vertices or indices the whole draw has.
@group(2) @binding(auto) var<storage, read> total_count: u32;
@group(2) @binding(auto) var<storage, read_write> slice: Slice;

@compute @workgroup_size(1)
fn advance() {
    let drawn_count = min(slice.number * COUNT_PER_SLICE, total_count);
    slice.count = min(total_count - drawn_count, COUNT_PER_SLICE);
    slice.instances = 1u;
    slice.first[u32(IS_INDEXED)] = slice.number * VERTICES_PER_SLICE;
    slice.number++;
}
