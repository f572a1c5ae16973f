// Moves an indirect draw on to its next slice. See player/render/src/passes/slices.rs.

// Its first five words are the arguments of a draw, indexed or not.
struct Slice {
    count: u32,
    instances: u32,
    first: u32,
    rest: array<u32, 2>,
    count_max: u32,
}

// How many vertices or indices the whole draw has.
@group(0) @binding(5) var<storage, read> total: u32;
@group(0) @binding(8) var<storage, read_write> slice: Slice;

@compute @workgroup_size(1)
fn advance() {
    slice.first += slice.count;
    slice.count = min(total - slice.first, slice.count_max);
    slice.instances = 1u;
}
