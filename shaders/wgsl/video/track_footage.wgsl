// Judges the optical flow as a whole: how far the footage has slid, and whether this frame follows a scene cut.
//
// Reads: `flow_field`, `previous_grey` and `current_grey`.
// Writes: `tracking`.
// There is one workgroup. Each thread tests one probe of a grid over the picture, and the first then sums them up.

#import drawable
#import math
#import samplers
#import texels
#import tracking
#import view

const PROBES_PER_SIDE = 16u;
const PROBE_COUNT = PROBES_PER_SIDE * PROBES_PER_SIDE;
// A probe has this many samples each way, this many texels apart.
const SAMPLES_PER_SIDE = 6;
const SAMPLE_COUNT = SAMPLES_PER_SIDE * SAMPLES_PER_SIDE;
const SAMPLE_TEXELS = 3.0;
// A probe is lost if the variance of the frames' difference is over this share of the sum of their own variances.
const LOST_VARIANCE_SHARE = 0.35;
// A probe is also lost if the frames' mean greys differ by this.
const LOST_MEAN_DIFFERENCE = 0.15;
// Added to the sum of the variances, so that noise in a plain area loses no probe.
const NOISE_VARIANCE = 4e-4;
// A probe counts as the sum of the variances rises through this range. Plain sky and black bars are the same in any two
// shots, and say nothing.
const INFORMATIVE_VARIANCE = vec2f(1e-4, 6e-4);

// The rounds of the search for the median, and the distance in texels under which a probe weighs no more.
const MEDIAN_ROUNDS = 12;
const MEDIAN_DISTANCE_MIN = 0.01;
// In texels of the flow. A slower slide is noise.
const SHIFT_MIN = 0.02;
// This share of the probes is added to those that were found, so that a few lost ones in a plain picture make no cut.
const ASSUMED_FOUND_SHARE = 0.05;
// A frame in which more than this share of the last one is lost follows a scene cut.
const SCENE_CUT_LOST_SHARE = 0.62;

// One level of the greys that `optical_flow` made, in x.
@group(2) @binding(auto) var current_grey: texture_2d<f32>;
@group(2) @binding(auto) var previous_grey: texture_2d<f32>;
// The finest flow, in its own texels with y down.
@group(2) @binding(auto) var flow_field: texture_2d<f32>;
@group(2) @binding(auto) var<storage, read_write> tracking: Tracking;

struct Probe {
    flow: vec2f,
    // 1 if what was at the probe is not where the flow leads, and otherwise 0.
    lost: f32,
    // From 0 to 1: how well that can be told.
    weight: f32,
}

var<workgroup> probes: array<Probe, PROBE_COUNT>;

// All of a probe is moved by one flow. A flow that varied could be bent to fit anything.
fn test_probe(uv: vec2f) -> Probe {
    let texel_uv = 1.0 / vec2f(textureDimensions(current_grey));
    let flow = textureSampleLevel(flow_field, linear_sampler, uv, 0.0).xy;
    let destination = uv + flow / vec2f(textureDimensions(flow_field));
    // The last frame is in x, and this one in y. Of the three products, the last is that of the two frames.
    var means = vec2f(0.0);
    var mean_products = vec3f(0.0);
    for (var tap = 0; tap < SAMPLE_COUNT; tap++) {
        let from_middle = vec2f(tap_in_square(tap, SAMPLES_PER_SIDE)) - 0.5 * f32(SAMPLES_PER_SIDE - 1);
        let offset = from_middle * SAMPLE_TEXELS * texel_uv;
        let previous = textureSampleLevel(previous_grey, linear_sampler, uv + offset, 0.0).x;
        let current = textureSampleLevel(current_grey, linear_sampler, destination + offset, 0.0).x;
        let greys = vec2f(previous, current);
        means += greys / f32(SAMPLE_COUNT);
        mean_products += greys.xyx * greys.xyy / f32(SAMPLE_COUNT);
    }
    let covariances = mean_products - means.xyx * means.xyy;
    let variance_sum = covariances.x + covariances.y;
    let difference_share = (variance_sum - 2.0 * covariances.z) / (variance_sum + NOISE_VARIANCE);
    let is_lost = difference_share > LOST_VARIANCE_SHARE || abs(means.x - means.y) > LOST_MEAN_DIFFERENCE;
    let weight = select(smooth_ramp(INFORMATIVE_VARIANCE, variance_sum), 1.0, is_lost);
    return Probe(flow, f32(is_lost), weight);
}

// The geometric median of the probes' flows, by Weiszfeld's method, so that an actor does not move the set.
fn median_flow() -> vec2f {
    var median = vec2f(0.0);
    for (var attempt = 0; attempt < MEDIAN_ROUNDS; attempt++) {
        var flow_sum = vec2f(0.0);
        var weight_sum = 1e-6;
        for (var index = 0u; index < PROBE_COUNT; index++) {
            let probe = probes[index];
            // The first round finds the mean.
            let weight = probe.weight / select(distance(probe.flow, median) + MEDIAN_DISTANCE_MIN, 1.0, attempt == 0);
            flow_sum += probe.flow * weight;
            weight_sum += weight;
        }
        median = flow_sum / weight_sum;
    }
    return median;
}

fn lost_share() -> f32 {
    var lost_sum = 0.0;
    var weight_sum = ASSUMED_FOUND_SHARE * f32(PROBE_COUNT);
    for (var index = 0u; index < PROBE_COUNT; index++) {
        lost_sum += probes[index].lost;
        weight_sum += probes[index].weight;
    }
    return lost_sum / weight_sum;
}

@compute @workgroup_size(PROBE_COUNT)
fn track_footage(@builtin(local_invocation_index) thread: u32) {
    let cell = vec2u(thread % PROBES_PER_SIDE, thread / PROBES_PER_SIDE);
    probes[thread] = test_probe((vec2f(cell) + 0.5) / f32(PROBES_PER_SIDE));
    workgroupBarrier();
    if thread != 0u {
        return;
    }
    let flow = median_flow();
    let picture_per_texel = vec2f(2.0, -2.0) * view.camera.extent / vec2f(textureDimensions(flow_field));
    tracking.shift = select(flow * picture_per_texel, vec2f(0.0), length(flow) < SHIFT_MIN);
    tracking.drift += tracking.shift;
    tracking.lost_share = lost_share();
    if tracking.lost_share > SCENE_CUT_LOST_SHARE {
        tracking.drift = vec2f(0.0);
        tracking.scene_cut_generation = drawable.history.generation;
    }
}
