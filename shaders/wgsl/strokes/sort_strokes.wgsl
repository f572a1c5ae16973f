// Writes the sort key of each selected stroke into its bucket.

#import stroke_order

@group(2) @binding(auto) var<storage, read_write> fit_dispatch: vec3u;

@group(2) @binding(auto) var<storage, read_write> counters: StrokeCounters;

@compute @workgroup_size(64)
fn sort_strokes(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u {
        counters.index_count = 6u * seed_count();
        counters.instance_count = 1u;
        fit_dispatch = vec3u((seed_count() + 63u) / 64u, 1u, 1u);
    }
    if id.x < seed_count() {
        let slot = bucket_starts[selected_strokes[id.x].bucket] + selected_strokes[id.x].arrival;
        sort_keys[slot] = vec2u(bitcast<u32>(selected_strokes[id.x].birth), selected_strokes[id.x].seed);
    }
}
