// The order in which strokes are drawn.

#import strokes

@group(2) @binding(auto) var<storage, read> bucket_starts: array<u32>;

@group(2) @binding(auto) var<storage, read> selected_strokes: array<SelectedStroke>;

// The bits of each birth, and its seed, bucket by bucket.
@group(2) @binding(auto) var<storage, read_write> sort_keys: array<vec2u>;

fn seed_count() -> u32 {
    return bucket_starts[arrayLength(&bucket_starts) - 1u];
}

fn place_in_order(own: SelectedStroke) -> u32 {
    let first = bucket_starts[own.bucket];
    let count = bucket_starts[own.bucket + 1u] - first;
    let birth = bitcast<u32>(own.birth);
    var before = first;
    for (var arrival = 0u; arrival < count; arrival++) {
        let other = sort_keys[first + arrival];
        let by_seed = select(other.y < own.seed, arrival < own.arrival, other.y == own.seed);
        before += u32(select(other.x < birth, by_seed, other.x == birth));
    }
    return before;
}
