// Adds a chosen stroke to the frame's seeds.

#import camera
#import constants
#import model
#import regions
#import strokes
#import style

@group(2) @binding(auto) var<storage, read_write> bucket_counts: array<atomic<u32>>;
@group(2) @binding(auto) var<storage, read_write> selected_strokes: array<SelectedStroke>;
@group(2) @binding(auto) var<storage, read_write> counters: StrokeCounters;

// The share of a stroke that the importance map leaves. `chance` differs between strokes, so that they thin out.
fn importance_for(layer: u32, place: vec2f, chance: f32) -> f32 {
    let found = importance_at(place);
    return smoothstep(-0.1, 0.1, mix(1.0, found.x, found.y * style.layers[layer].importance) - mix(0.1, 0.9, chance));
}

// A birth in the middle of those of a layer's strokes.
fn typical_birth(layer: u32) -> f32 {
    let depth = select(camera.focus_distance, length(model.centre), style.layers[layer].support == ON_BACKDROP);
    return style.layers[layer].spacing * world_per_picture(depth);
}

// A place in the order, for a stroke that has no birth of its own.
fn any_birth(layer: u32, seed: u32) -> f32 {
    return typical_birth(layer) * exp2(1.9 * f32(seed & 0xffffu) / 65536.0 - 0.45);
}

// The bits of a float rise with it, by 2²³ to the octave. Half of the buckets go to the two octaves that hold most
// births, and the rest to eight on each side.
fn bucket_of(layer: u32, birth: f32) -> u32 {
    let steps = bitcast<i32>(birth) - bitcast<i32>(typical_birth(layer)) + (1i << 22u);
    let usual = clamp(steps, 0, 1i << 24u);
    let bucket = i32(BUCKETS_PER_LAYER / 4u) + (usual >> 12u) + ((steps - usual) >> 15u);
    return layer * BUCKETS_PER_LAYER + u32(clamp(bucket, 0, i32(BUCKETS_PER_LAYER) - 1));
}

// Fills in the bucket and the arrival of `chosen`.
fn admit(layer: u32, chosen: SelectedStroke) {
    if chosen.alpha < 0.01 {
        return;
    }
    let slot = atomicAdd(&counters.selected_count, 1u);
    if slot < arrayLength(&selected_strokes) {
        let bucket = bucket_of(layer, chosen.birth);
        selected_strokes[slot] = chosen;
        selected_strokes[slot].bucket = bucket;
        selected_strokes[slot].arrival = atomicAdd(&bucket_counts[bucket], 1u);
        atomicAdd(&counters.count_by_layer[layer], 1u);
    }
}
