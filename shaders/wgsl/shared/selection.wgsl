// Appends to the frame's selected strokes, and counts each into its bucket for the sort.

#import camera
#import constants
#import drawable
#import strokes
#import style
#import view

// A fainter stroke is not worth drawing.
const SELECTED_ALPHA_MIN = 0.01;
// A stroke that has no birth spacing is given one at random, in a range of this many octaves that starts this far under
// the typical one.
const RANDOM_BIRTH_OCTAVES = 1.9;
const RANDOM_BIRTH_OCTAVES_UNDER = 0.45;

// How many strokes each bucket has.
@group(2) @binding(auto) var<storage, read_write> bucket_counts: array<atomic<u32>>;
// In no particular order.
@group(2) @binding(auto) var<storage, read_write> selected_strokes: array<SelectedStroke>;
@group(2) @binding(auto) var<storage, read_write> counters: StrokeCounters;

// A birth spacing in the middle of those of a layer's strokes.
fn typical_birth(layer: u32) -> f32 {
    let is_on_backdrop = style.layers[layer].support == ON_BACKDROP;
    let depth = select(view.camera.focus_distance, length(drawable.model.centre), is_on_backdrop);
    return style.layers[layer].spacing * world_per_picture(depth);
}

// A birth spacing for a stroke that has no anchor, so that it has a position in the draw order.
fn random_birth(layer: u32, seed: u32) -> f32 {
    let octaves = RANDOM_BIRTH_OCTAVES * f32(seed & 0xffffu) / 65536.0 - RANDOM_BIRTH_OCTAVES_UNDER;
    return typical_birth(layer) * exp2(octaves);
}

// Buckets rise with the birth spacing. The middle half of a layer's buckets go to the two octaves that hold most
// births, which start half an octave under the typical one. Each outer quarter covers eight octaves.
fn bucket_for(layer: u32, birth: f32) -> u32 {
    // The bits of a positive float rise with it, by this much for each octave.
    const OCTAVE = 1i << 23u;
    let above_middle_start = bitcast<i32>(birth) - bitcast<i32>(typical_birth(layer)) + OCTAVE / 2;
    let within_middle = clamp(above_middle_start, 0, 2 * OCTAVE);
    let beyond_middle = above_middle_start - within_middle;
    // The shifts leave 2048 buckets to an octave, and 256.
    let bucket = i32(BUCKETS_PER_LAYER / 4u) + (within_middle >> 12u) + (beyond_middle >> 15u);
    return layer * BUCKETS_PER_LAYER + u32(clamp(bucket, 0, i32(BUCKETS_PER_LAYER) - 1));
}

// Fills in the stroke's `bucket` and `index_in_bucket`.
fn append_selected(layer: u32, stroke: SelectedStroke) {
    if stroke.alpha < SELECTED_ALPHA_MIN {
        return;
    }
    let slot = atomicAdd(&counters.selected_count, 1u);
    if slot < arrayLength(&selected_strokes) {
        let bucket = bucket_for(layer, stroke.birth);
        selected_strokes[slot] = stroke;
        selected_strokes[slot].bucket = bucket;
        selected_strokes[slot].index_in_bucket = atomicAdd(&bucket_counts[bucket], 1u);
        atomicAdd(&counters.count_by_layer[layer], 1u);
    }
}
