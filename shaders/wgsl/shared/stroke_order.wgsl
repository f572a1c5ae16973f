// The order in which strokes are drawn: by layer, then the youngest first, which is the least birth spacing.
//
// The order depends on identity alone, and a stroke that is still fading in lies under the older ones. It is found by
// a bucket sort. Selecting a stroke counts it into its bucket, `prefix_sum` finds where each bucket starts,
// `sort_strokes` gathers each bucket's keys, and `fit_strokes` ranks each stroke within its bucket.

#import strokes

struct SortKey {
    // The bits of a positive float sort as the float does.
    birth_bits: u32,
    seed: u32,
}

// The prefix sums of `bucket_counts`. The last is the number of strokes.
@group(2) @binding(auto) var<storage, read> bucket_starts: array<u32>;
// In no particular order.
@group(2) @binding(auto) var<storage, read> selected_strokes: array<SelectedStroke>;
// Bucket by bucket, and within one by `index_in_bucket`. Each holds the fields of a `SortKey`.
@group(2) @binding(auto) var<storage, read_write> sort_keys: array<vec2u>;

fn stroke_count() -> u32 {
    return bucket_starts[arrayLength(&bucket_starts) - 1u];
}

fn sort_key_of(stroke: SelectedStroke) -> SortKey {
    return SortKey(bitcast<u32>(stroke.birth), stroke.seed);
}

// How many strokes are drawn before this one.
fn draw_index(stroke: SelectedStroke) -> u32 {
    let first = bucket_starts[stroke.bucket];
    let count = bucket_starts[stroke.bucket + 1u] - first;
    let key = sort_key_of(stroke);
    var earlier_count = first;
    for (var index = 0u; index < count; index++) {
        let words = sort_keys[first + index];
        let other = SortKey(words.x, words.y);
        let is_earlier_by_seed = select(other.seed < key.seed, index < stroke.index_in_bucket, other.seed == key.seed);
        let is_same_birth = other.birth_bits == key.birth_bits;
        earlier_count += u32(select(other.birth_bits < key.birth_bits, is_earlier_by_seed, is_same_birth));
    }
    return earlier_count;
}
