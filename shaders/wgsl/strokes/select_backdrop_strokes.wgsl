// Selects the strokes of the sky and the ground.
//
// Reads: `anchors`, and the backdrop's `reference_image`, `edge_tensor` and `direction_sums`.
// Writes: `selected_strokes`, `bucket_counts` and `counters`.
// A thread owns one anchor.

#import constants
#import dispatch
#import drawable
#import hash
#import math
#import pyramid
#import selection
#import stroke_demand
#import stroke_filters
#import strokes
#import style
#import view

// Where ground fades into sky, each stroke draws from this range the share of ground at which it changes sides, so that
// few are left half drawn. It fades over this much to each side.
const HORIZON_THRESHOLDS = vec2f(0.1, 0.9);
const HORIZON_FADE = 0.1;
// Swatches overlap there instead, and their tones draw the horizon.
const SKY_SWATCH_THRESHOLD = 0.85;
const GROUND_SWATCH_THRESHOLD = 0.15;
// The axis of a stroke, which rises a little to the right. That of a swatch rises by up to this much more or less.
const BACKDROP_AXIS = vec2f(0.96, 0.28);
const SWATCH_AXIS_JITTER = 0.7;

// A point of the sky or the ground, which the CPU has projected into the picture.
struct BackdropAnchor {
    position: vec2f,
    // The distance between its layer's strokes there, in picture heights.
    spacing: f32,
    // The birth spacing over the spacing that the layer wants there.
    age: f32,
    birth: f32,
    seed: u32,
    layer: u32,
    is_on_ground: u32,
}

// The share of ground is in z: see gbuffer.wgsl.
@group(2) @binding(auto) var direction_sums: texture_2d<f32>;
@group(2) @binding(auto) var<storage, read> anchors: array<BackdropAnchor>;

// From 0 to 1: how far an anchor is on its own side of the horizon.
fn horizon_share(anchor: BackdropAnchor, is_swatch: bool, random: f32) -> f32 {
    let is_on_ground = anchor.is_on_ground != 0u;
    let ground_share = sample_at(direction_sums, anchor.position, 0.0).z;
    let swatch_threshold = select(SKY_SWATCH_THRESHOLD, GROUND_SWATCH_THRESHOLD, is_on_ground);
    let threshold = select(mix_range(HORIZON_THRESHOLDS, random), swatch_threshold, is_swatch);
    let is_over_ground = smoothstep(-HORIZON_FADE, HORIZON_FADE, ground_share - threshold);
    return select(1.0 - is_over_ground, is_over_ground, is_on_ground);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn select_backdrop_strokes(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= counters.anchor_count {
        return;
    }
    let anchor = anchors[thread.x];
    let layer = anchor.layer;
    let is_swatch = is_swatch_mark(style.layers[layer].mark);
    let seed = anchor.seed ^ drawable.history.shuffle;
    let random = random4(seed, STREAM_SELECTION);
    let spacing = anchor.spacing * counters.spacing_scale;
    let demand = stroke_demand(flat_query(layer, anchor.position, spacing, seed));
    let extra_rise = select(0.0, 2.0 * SWATCH_AXIS_JITTER * random.z - SWATCH_AXIS_JITTER, is_swatch);

    var stroke = new_selected_stroke();
    stroke.position = anchor.position;
    stroke.axis = normalize(vec2f(BACKDROP_AXIS.x, BACKDROP_AXIS.y + extra_rise));
    stroke.spacing = spacing;
    stroke.alpha = horizon_share(anchor, is_swatch, random.y) * demand;
    stroke.birth = anchor.birth;
    stroke.seed = seed;
    stroke.depth = view.camera.focus_distance;
    stroke.zone = select(SKY_ZONE, DEFAULT_ZONE, anchor.is_on_ground != 0u);
    append_selected(layer, apply_age_and_tone(layer, stroke, anchor.age / counters.spacing_scale));
}
