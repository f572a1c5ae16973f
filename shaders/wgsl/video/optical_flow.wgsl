// Optical flow from the last frame to this one, coarse to fine: Kroeger et al. 2016, "Fast Optical Flow Using Dense
// Inverse Search". The one level of Horn and Schunck that Lu et al. 2010 use (§4.2) loses anything that moves more than
// a pixel.
//
// In each entry point a fragment owns one texel of the result. Flow is in texels of its own level, with y down.
//
//   Entry point          Reads                                  Writes
//   grey_gradients       the last frame's `current_grey`        `previous_grey`, on each level
//   grey_from_video      `video_frame`                          the finest `current_grey`
//   halve_grey           `current_grey`                         the next coarser one
//
// Then on each level, from the coarsest. All but `relax` also read both greys.
//
//   search_patches       the flow of the level above            a flow for each patch
//   search_exhaustively  the patches' flow, on coarse levels    the same, improved
//   propagate_patches    the patches' flow                      the same, improved
//   densify              the patches' flow                      a flow for each texel
//   linearise            that flow                              `constraints`
//   relax                that flow and `constraints`            the same flow, refined
//
// And after `track_footage` has found how the whole picture slid:
//
//   weigh_evidence       the finest flow, and both greys        `evidence`
//   suppress_noise       the finest flow, and `evidence`        `motion_vectors`
//
// The paper hands a patch's flow to the next patch in turn. Here all patches try their neighbours' at once, in a second
// round.

#import camera
#import constants
#import drawable
#import fullscreen
#import math
#import samplers
#import texels
#import video_frame
#import view

// The weights of sRGB's channels in grey.
const GREY_WEIGHTS = vec3f(0.33, 0.5, 0.17);
// A grey texel is the mean over this many half texels each way, which is a little more than itself.
const GREY_BOX_HALF_TEXELS = 2.6;
// The diagonal offsets in texels of the four taps that halve a level, and of those that find a local mean.
const HALVING_TAP_TEXELS = 0.75;
const LOCAL_MEAN_TAP_TEXELS = 1.5;

// A patch has this many samples each way, this many texels apart.
const PATCH_SIDE = 5;
const PATCH_SAMPLE_TEXELS = 1.5;
// A patch needs more than this many samples inside the frame, or it has nothing to go by.
const PATCH_SAMPLES_MIN = 7.0;
// The cost of a patch that has too few.
const UNSEEN_PATCH_COST = 3e-4;
// A patch whose gradients are under this keeps the flow that it was given.
const FAINT_GRADIENT = 0.002;
// A patch's mean difference counts for only this share in its cost, so that a change of light costs little.
const MEAN_DIFFERENCE_SHARE = 0.1;
// More than any cost.
const COST_UNLIMITED = 1e9;

// A patch starts from the best of this many flows: that at itself, and one to each side.
const START_COUNT = 5;
// One of those must beat the best before it by this factor, and by this share of a faint gradient's square.
const START_COST_FACTOR = 0.9;
const START_COST_MARGIN = 0.25;
// How far to each side the flow of the level above is tried, in texels, and the steps of descent that follow.
const SEARCH_REACH_TEXELS = 8.0;
const SEARCH_DESCENTS = 4;
// The same for the flows of neighbouring patches.
const PROPAGATION_REACH_PATCHES = 2.0;
const PROPAGATION_DESCENTS = 1;

// The exhaustive search tries a square of whole steps with this side.
const EXHAUSTIVE_SIDE = 13;
// The factor on the cost of any step away from the start, and what each texel of the step adds to that factor.
const STEP_PENALTY = 2.0;
const STEP_PENALTY_PER_TEXEL = 0.25;
// Costs are raised beforehand by this many squares of FAINT_GRADIENT, so that the factor counts in a plain area too.
const EXHAUSTIVE_COST_FLOOR = 10.0;

// A difference in grey that is about the noise of video.
const GREY_NOISE = 0.012;
// The difference that is assumed for a flow that leaves the frame.
const OUTSIDE_DIFFERENCE = 0.02;
// A patch's weight at a texel is a Gaussian with this exponent at a distance of one patch.
const PATCH_WEIGHT_FALLOFF = 0.6;
// The share of a change in the local mean that refinement puts down to a change of light.
const LIGHT_CHANGE_SHARE = 0.8;
// In refinement, the weight of smoothness against the constraint.
const SMOOTHNESS = 1.1;
// The difference, in texels, under which both of refinement's penalties are quadratic.
const ROBUST_TEXELS = 0.05;
// The share of each step of refinement that is taken.
const RELAXATION = 0.9;

// Evidence is summed over this many samples each way, this many texels apart.
const EVIDENCE_SIDE = 7;
const EVIDENCE_SAMPLE_TEXELS = 2.0;
// A flow goes from chance to real as the difference in grey that it explains rises through this range.
const EVIDENCE_GAINS = vec2f(0.0005, 0.002);
// A flow that strays from the whole by less than this many texels is noise: with no evidence, and with full evidence.
const NOISE_TEXELS = vec2f(1.2, 0.05);
// A flow that strays this many times further is wholly kept.
const NOISE_FADE_FACTOR = 2.5;

// The last frame. Its channels are the fields of `PreviousGrey`.
@group(2) @binding(auto) var previous_grey: texture_2d<f32>;
// This frame's grey.
@group(2) @binding(auto) var current_grey: texture_2d<f32>;
// The flow that the step before found.
@group(2) @binding(auto) var input_flow: texture_2d<f32>;
// What `linearise` wrote.
@group(2) @binding(auto) var constraints: texture_2d<f32>;
// What `weigh_evidence` wrote.
@group(2) @binding(auto) var evidence: texture_2d<f32>;
// The result. Only its size is read, which is that of the finest grey level.
@group(2) @binding(auto) var finest_flow: texture_2d<f32>;

struct PreviousGrey {
    grey: f32,
    // For each texel, rightwards and downwards.
    gradient: vec2f,
    local_mean: f32,
}

// How well a flow moves a patch of the last frame onto this one.
struct PatchFit {
    // About the variance of the differences.
    cost: f32,
    // One Gauss-Newton step towards a better flow, of at most a texel.
    improvement: vec2f,
}

fn level_size() -> vec2f {
    return vec2f(textureDimensions(current_grey));
}

// A bilinear tap at a point that is given in texels.
fn sample_texels(image: texture_2d<f32>, point: vec2f) -> vec4f {
    return textureSampleLevel(image, linear_sampler, point / vec2f(textureDimensions(image)), 0.0);
}

fn grey_at(point: vec2f) -> f32 {
    return sample_texels(current_grey, point).x;
}

fn load_previous(point: vec2f) -> PreviousGrey {
    let texel = load_clamped(previous_grey, vec2i(point));
    return PreviousGrey(texel.x, texel.yz, texel.w);
}

fn load_flow(texel: vec2i) -> vec2f {
    return load_clamped(input_flow, texel).xy;
}

fn sample_flow(uv: vec2f) -> vec2f {
    return textureSampleLevel(input_flow, linear_sampler, uv, 0.0).xy;
}

fn is_inside(point: vec2f) -> bool {
    return all(point > vec2f(0.0)) && all(point < level_size());
}

// The mean of four taps of `current_grey`, which lie `offset` texels each way along the diagonals.
fn diagonal_mean(point: vec2f, offset: f32) -> vec4f {
    let falling = vec2f(offset, offset);
    let rising = vec2f(offset, -offset);
    let sum = sample_texels(current_grey, point + falling)
        + sample_texels(current_grey, point - falling)
        + sample_texels(current_grey, point + rising)
        + sample_texels(current_grey, point - rising);
    return 0.25 * sum;
}

fn local_mean(point: vec2f) -> f32 {
    return diagonal_mean(point, LOCAL_MEAN_TAP_TEXELS).x;
}

// Keeps what is needed of a frame, before the next one replaces it in `current_grey`.
@fragment
fn grey_gradients(pixel: Pixel) -> @location(0) vec4f {
    let texel = vec2i(pixel.position.xy);
    let right = load_clamped(current_grey, texel + vec2i(1, 0)).x;
    let left = load_clamped(current_grey, texel - vec2i(1, 0)).x;
    let below = load_clamped(current_grey, texel + vec2i(0, 1)).x;
    let above = load_clamped(current_grey, texel - vec2i(0, 1)).x;
    let gradient = 0.5 * vec2f(right - left, below - above);
    return vec4f(load_clamped(current_grey, texel).x, gradient, local_mean(pixel.position.xy));
}

@fragment
fn grey_from_video(pixel: Pixel) -> @location(0) vec4f {
    let width = GREY_BOX_HALF_TEXELS * view.camera.extent.y / f32(textureDimensions(finest_flow).y);
    let color = video_frame_mean(picture_from_unguarded_uv(pixel.uv), width);
    return vec4f(dot(color.rgb, GREY_WEIGHTS));
}

@fragment
fn halve_grey(pixel: Pixel) -> @location(0) vec4f {
    return diagonal_mean(pixel.uv * level_size(), HALVING_TAP_TEXELS);
}

fn fit_patch(middle: vec2f, flow: vec2f) -> PatchFit {
    // A sample is the last frame's gradient in xy, and the difference between the frames in z.
    var sample_sum = vec3f(0.0);
    var sample_count = 0.0;
    var times_difference_sum = vec3f(0.0);
    // The products of the gradient's components: xx, yy and xy.
    var tensor_sum = vec3f(0.0);
    for (var tap = 0; tap < PATCH_SIDE * PATCH_SIDE; tap++) {
        let offset = PATCH_SAMPLE_TEXELS * vec2f(tap_from_middle(tap, PATCH_SIDE));
        // The middle of a texel. The 0.01 settles a point that lies on the border between two.
        let point = floor(middle + offset + 0.01) + 0.5;
        let previous = load_previous(point);
        let weight = f32(is_inside(point) && is_inside(point + flow));
        let value = vec3f(previous.gradient, grey_at(point + flow) - previous.grey) * weight;
        sample_sum += value;
        sample_count += weight;
        times_difference_sum += value * value.z;
        tensor_sum += value.xyx * value.xyy;
    }
    let count = max(sample_count, 1.0);
    let mean = sample_sum / count;
    let covariance = times_difference_sum / count - mean * mean.z;
    let cost = covariance.z + MEAN_DIFFERENCE_SHARE * mean.z * mean.z;

    // Solve the normal equations by Cramer's rule. The Hessian holds xx, yy and xy.
    let damping = vec3f(FAINT_GRADIENT * FAINT_GRADIENT, FAINT_GRADIENT * FAINT_GRADIENT, 0.0);
    let hessian = tensor_sum / count - (1.0 - MEAN_DIFFERENCE_SHARE) * mean.xyx * mean.xyy + damping;
    let cost_gradient = covariance.xy + MEAN_DIFFERENCE_SHARE * mean.xy * mean.z;
    let hessian_determinant = hessian.x * hessian.y - hessian.z * hessian.z;
    let solution = (cost_gradient.yx * hessian.z - cost_gradient * hessian.yx) / hessian_determinant;

    let is_seen = sample_count > PATCH_SAMPLES_MIN;
    var fit: PatchFit;
    fit.cost = select(UNSEEN_PATCH_COST, cost, is_seen);
    fit.improvement = solution / max(length(solution), 1.0) * f32(is_seen);
    return fit;
}

// For the starts 0 to 4: none, and then right, left, down and up.
fn start_direction(start: i32) -> vec2f {
    let axis = select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), start > 2);
    return axis * f32((2 * (start & 1) - 1) * min(start, 1));
}

// Starts from the best of `input_flow`, times `flow_scale`, at the patch or `reach` texels from it, and descends from
// there.
fn align_patch(uv: vec2f, flow_scale: vec2f, reach: f32, descents: i32) -> vec4f {
    let middle = uv * level_size();
    var best_flow = vec2f(0.0);
    var best_cost = COST_UNLIMITED;
    var next_flow = vec2f(0.0);
    // One loop for both stages, since a software rasteriser compiles each copy of `fit_patch` at length.
    for (var attempt = 0; attempt < START_COUNT + descents; attempt++) {
        let is_start = attempt < START_COUNT;
        let start_flow = sample_flow(uv + start_direction(attempt) * reach / level_size()) * flow_scale;
        let flow = select(next_flow, start_flow, is_start);
        let fit = fit_patch(middle, flow);

        let start_cost_max = START_COST_FACTOR * best_cost - START_COST_MARGIN * FAINT_GRADIENT * FAINT_GRADIENT;
        let is_better = fit.cost < select(best_cost, start_cost_max, is_start);
        // A step of descent that fails is halved.
        let retried_flow = select(0.5 * (best_flow + next_flow), next_flow, is_start);
        next_flow = select(retried_flow, flow + fit.improvement, is_better);
        best_flow = select(best_flow, flow, is_better);
        best_cost = select(best_cost, fit.cost, is_better);
    }
    return vec4f(best_flow, 0.0, 0.0);
}

@fragment
fn search_patches(pixel: Pixel) -> @location(0) vec4f {
    let flow_scale = level_size() / vec2f(textureDimensions(input_flow));
    return align_patch(pixel.uv, flow_scale, SEARCH_REACH_TEXELS, SEARCH_DESCENTS);
}

// Tries every whole step around what `search_patches` found. That catches a thing which is too small for the level
// above, and moves too far for a descent.
@fragment
fn search_exhaustively(pixel: Pixel) -> @location(0) vec4f {
    let middle = pixel.uv * level_size();
    let start_flow = load_flow(vec2i(pixel.position.xy));
    var best_flow = start_flow;
    var best_cost = COST_UNLIMITED;
    for (var attempt = 0; attempt < EXHAUSTIVE_SIDE * EXHAUSTIVE_SIDE; attempt++) {
        let offset = vec2f(tap_from_middle(attempt, EXHAUSTIVE_SIDE));
        let is_start = all(offset == vec2f(0.0));
        let flow = start_flow + offset;
        let penalty = select(STEP_PENALTY + STEP_PENALTY_PER_TEXEL * length(offset), 1.0, is_start);
        let cost = (fit_patch(middle, flow).cost + EXHAUSTIVE_COST_FLOOR * FAINT_GRADIENT * FAINT_GRADIENT) * penalty;
        let is_allowed = is_inside(middle + start_flow + offset) || is_start;
        let is_better = cost < best_cost && is_allowed;
        best_flow = select(best_flow, flow, is_better);
        best_cost = select(best_cost, cost, is_better);
    }
    return vec4f(best_flow, 0.0, 0.0);
}

@fragment
fn propagate_patches(pixel: Pixel) -> @location(0) vec4f {
    return align_patch(pixel.uv, vec2f(1.0), PROPAGATION_REACH_PATCHES * f32(FLOW_PATCH_STRIDE), PROPAGATION_DESCENTS);
}

// Blends the flows of the nine nearest patches, each by how well it explains this texel.
@fragment
fn densify(pixel: Pixel) -> @location(0) vec4f {
    let point = pixel.position.xy;
    let previous = load_previous(point);
    let among_patches = pixel.uv * vec2f(textureDimensions(input_flow));
    var flow_sum = vec2f(0.0);
    var weight_sum = 0.0;
    for (var tap = 0; tap < 9; tap++) {
        let patch_texel = vec2i(among_patches) + tap_from_middle(tap, 3);
        let flow = load_flow(patch_texel);
        let destination = point + flow;
        let difference = select(OUTSIDE_DIFFERENCE, abs(grey_at(destination) - previous.grey), is_inside(destination));
        let offset = vec2f(patch_texel) + 0.5 - among_patches;
        let nearness = exp(-PATCH_WEIGHT_FALLOFF * dot(offset, offset));
        let weight = nearness / (GREY_NOISE * GREY_NOISE + difference * difference);
        flow_sum += flow * weight;
        weight_sum += weight;
    }
    return vec4f(flow_sum / weight_sum, 0.0, 0.0);
}

// The line in the plane of flows along which this texel keeps its grey. A flow f is on it if dot(xy, f) + z is 0. The
// last frame's grey is in w.
@fragment
fn linearise(pixel: Pixel) -> @location(0) vec4f {
    let previous = load_previous(pixel.position.xy);
    let flow = load_flow(vec2i(pixel.position.xy));
    let destination = pixel.position.xy + flow;
    let light_change = LIGHT_CHANGE_SHARE * (local_mean(destination) - previous.local_mean);
    let difference = grey_at(destination) - previous.grey - light_change;
    let squared_gradient = dot(previous.gradient, previous.gradient) + GREY_NOISE * GREY_NOISE;
    let normalisation = f32(is_inside(destination)) * inverseSqrt(squared_gradient);
    let normal = previous.gradient * normalisation;
    return vec4f(normal, difference * normalisation - dot(normal, flow), previous.grey);
}

// One Jacobi step on the energy of Brox et al. 2004, in which both the constraint and smoothness have robust penalties.
@fragment
fn relax(pixel: Pixel) -> @location(0) vec4f {
    let texel = vec2i(pixel.position.xy);
    let flow = load_flow(texel);
    var neighbour_sum = vec2f(0.0);
    var weight_sum = 0.0;
    for (var side = 0; side < 4; side++) {
        let neighbour = load_flow(texel + side_offset(side));
        let weight = inverseSqrt(dot(neighbour - flow, neighbour - flow) + ROBUST_TEXELS * ROBUST_TEXELS);
        neighbour_sum += neighbour * weight;
        weight_sum += weight;
    }
    let smooth_flow = neighbour_sum / weight_sum;

    // Move from the neighbours' flow towards the constraint's line, the less the worse that line fits.
    let constraint = load_clamped(constraints, texel);
    let normal = constraint.xy;
    let residual = dot(normal, flow) + constraint.z;
    let robust_residual = sqrt(residual * residual + ROBUST_TEXELS * ROBUST_TEXELS);
    let smoothness = SMOOTHNESS * 0.25 * weight_sum * robust_residual;
    let smooth_residual = dot(normal, smooth_flow) + constraint.z;
    let solved = smooth_flow - normal * (smooth_residual / (smoothness + dot(normal, normal)));
    return vec4f(mix(flow, solved, RELAXATION), 0.0, 0.0);
}

// How the whole picture has slid, in texels of `input_flow`.
fn whole_flow() -> vec2f {
    return drawable.tracking.shift * vec2f(0.5, -0.5) / view.camera.extent * vec2f(textureDimensions(input_flow));
}

// From 0 to 1: how much better the flow explains a wide patch than `whole_flow` does.
@fragment
fn weigh_evidence(pixel: Pixel) -> @location(0) vec4f {
    const SAMPLE_COUNT = EVIDENCE_SIDE * EVIDENCE_SIDE;
    let size = level_size();
    let flow_scale = size / vec2f(textureDimensions(input_flow));
    let middle = floor(pixel.uv * size) + 0.5;
    var squared_gain = 0.0;
    for (var tap = 0; tap < SAMPLE_COUNT; tap++) {
        let point = middle + EVIDENCE_SAMPLE_TEXELS * vec2f(tap_from_middle(tap, EVIDENCE_SIDE));
        let flow = sample_flow(point / size) * flow_scale;
        let previous = sample_texels(previous_grey, point).x;
        let with_whole = grey_at(point + whole_flow() * flow_scale) - previous;
        let with_flow = grey_at(point + flow) - previous;
        let gain = with_whole * with_whole - with_flow * with_flow;
        squared_gain += gain * f32(is_inside(point + flow)) / f32(SAMPLE_COUNT);
    }
    return vec4f(smooth_ramp(EVIDENCE_GAINS, sqrt(max(squared_gain, 0.0))));
}

// A plain sky has no flow that can be seen, and what is found there is noise that would shake its strokes. So a texel
// moves with the whole unless it plainly does not. The result has the flow in xy, and in zw how that differs from the
// whole.
@fragment
fn suppress_noise(pixel: Pixel) -> @location(0) vec4f {
    let local_flow = load_flow(vec2i(pixel.position.xy)) - whole_flow();
    let confidence = sqrt(textureSampleLevel(evidence, linear_sampler, pixel.uv, 0.0).x);
    let noise = mix_range(NOISE_TEXELS, confidence);
    let kept = local_flow * smoothstep(noise, NOISE_FADE_FACTOR * noise, length(local_flow));
    return vec4f(whole_flow() + kept, kept);
}
