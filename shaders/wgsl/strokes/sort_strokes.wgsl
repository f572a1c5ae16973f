// Gathers the sort keys of the selected strokes, bucket by bucket. See stroke_order.wgsl.
//
// Reads: `selected_strokes` and `bucket_starts`.
// Writes: `sort_keys`, `fit_dispatch`, and the arguments of the draw in `counters`.
// A thread owns one selected stroke. The first also writes the two sets of arguments.

#import dispatch
#import stroke_order
#import strokes

// A stroke is a quad of two triangles.
const INDICES_PER_STROKE = 6u;

// The dispatch of `fit_strokes`: one thread for each selected stroke.
@group(2) @binding(auto) var<storage, read_write> fit_dispatch: vec3u;
@group(2) @binding(auto) var<storage, read_write> counters: StrokeCounters;

@compute @workgroup_size(WORKGROUP_SIZE)
fn sort_strokes(@builtin(global_invocation_id) thread: vec3u) {
    let count = stroke_count();
    if thread.x == 0u {
        counters.index_count = INDICES_PER_STROKE * count;
        counters.instance_count = 1u;
        fit_dispatch = vec3u((count + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE, 1u, 1u);
    }
    if thread.x < count {
        let stroke = selected_strokes[thread.x];
        let key = sort_key_of(stroke);
        sort_keys[bucket_starts[stroke.bucket] + stroke.index_in_bucket] = vec2u(key.birth_bits, key.seed);
    }
}
