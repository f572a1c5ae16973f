// Judges the flow as a whole: how far the footage has slid, and whether this frame follows a cut.

#import camera
#import history
#import samplers
#import tracking

const SIDE = 16u;
const PROBES = SIDE * SIDE;
// A frame in which this share of the last one is not found follows a cut.
const CUT = 0.62;
// In texels of the flow. A slower slide is noise.
const SHIFT_MIN = 0.02;

@group(2) @binding(auto) var current_grey: texture_2d<f32>;
@group(2) @binding(auto) var<storage, read_write> tracking: Tracking;
@group(2) @binding(auto) var flow_field: texture_2d<f32>;
@group(2) @binding(auto) var previous_grey: texture_2d<f32>;

// The flow at each probe, whether what was there is lost, and how well that can be told.
var<workgroup> probes: array<vec4f, PROBES>;

// All of a probe is moved by one flow. A flow that varied could be bent to fit anything.
fn probe(uv: vec2f) -> vec4f {
    let texel = 1.0 / vec2f(textureDimensions(current_grey));
    let flow = textureSampleLevel(flow_field, linear_sampler, uv, 0.0).xy;
    let there = uv + flow / vec2f(textureDimensions(flow_field));
    var sums = vec2f(0.0);
    var products = vec3f(0.0);
    for (var tap = 0; tap < 36; tap++) {
        let offset = (vec2f(vec2i(tap % 6, tap / 6)) - 2.5) * 3.0 * texel;
        let pair = vec2f(textureSampleLevel(previous_grey, linear_sampler, uv + offset, 0.0).x,
            textureSampleLevel(current_grey, linear_sampler, there + offset, 0.0).x);
        sums += pair / 36.0;
        products += pair.xyx * pair.xyy / 36.0;
    }
    let spread = products - sums.xyx * sums.xyy;
    let unlike = (spread.x + spread.y - 2.0 * spread.z) / (spread.x + spread.y + 4e-4);
    let is_lost = unlike > 0.35 || abs(sums.x - sums.y) > 0.15;
    // Plain sky and black bars are the same in any two shots, and say nothing.
    return vec4f(flow, f32(is_lost), select(smoothstep(1e-4, 6e-4, spread.x + spread.y), 1.0, is_lost));
}

@compute @workgroup_size(PROBES)
fn track_footage(@builtin(local_invocation_index) thread: u32) {
    probes[thread] = probe((vec2f(vec2u(thread % SIDE, thread / SIDE)) + 0.5) / f32(SIDE));
    workgroupBarrier();
    if thread != 0u {
        return;
    }
    // The geometric median, by Weiszfeld's method, so that an actor does not move the set.
    var median = vec2f(0.0);
    var lost = vec2f(0.0);
    for (var round = 0; round < 12; round++) {
        var sum = vec3f(0.0, 0.0, 1e-6);
        lost = vec2f(0.0, 0.05 * f32(PROBES));
        for (var number = 0u; number < PROBES; number++) {
            let found = probes[number];
            sum += vec3f(found.xy, 1.0) * (found.w / select(distance(found.xy, median) + 0.01, 1.0, round == 0));
            lost += vec2f(found.z, found.w);
        }
        median = sum.xy / sum.z;
    }
    let texel = vec2f(2.0, -2.0) * camera.extent / vec2f(textureDimensions(flow_field));
    tracking.shift = select(median * texel, vec2f(0.0), length(median) < SHIFT_MIN);
    tracking.drift += tracking.shift;
    tracking.lost_share = lost.x / lost.y;
    if tracking.lost_share > CUT {
        tracking.drift = vec2f(0.0);
        tracking.scene_cut_generation = history.generation;
    }
}
