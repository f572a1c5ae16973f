// Optical flow from the last frame to this one, coarse to fine: Kroeger et al. 2016, "Fast Optical Flow Using Dense
// Inverse Search". Lu et al.'s one level of Horn and Schunck (§4.2) loses anything that moves more than a pixel.
//
// On each level, `search` aligns patches, `densify` blends them, and `linearise` and `relax` refine the result. The
// paper hands a patch's flow to the next in turn. Here all patches try their neighbours' at once, in a second round.
// Flow is in texels of its own level, with y down.

#import camera
#import constants
#import footage
#import fullscreen
#import samplers
#import source

// Texels between the five samples each way of a patch.
const SAMPLE_STEP = 1.5;
const DESCENTS = 4;
// A patch with slopes under this keeps the flow that it was given.
const FAINT = 0.002;
const SMOOTHNESS = 1.1;
// In grey: a flow that lessens the error by the first may be chance, and by the second is real.
const EVIDENCE = vec2f(0.0005, 0.002);
// A flow that strays from the whole by less than this is noise: where it is real, and where it may be chance.
const STRAY = vec2f(0.05, 1.2);

// The last frame's grey, its two slopes and its local mean, and this frame's grey.
@group(2) @binding(auto) var previous_grey: texture_2d<f32>;
@group(2) @binding(auto) var current_grey: texture_2d<f32>;
@group(2) @binding(auto) var input_flow: texture_2d<f32>;
@group(2) @binding(auto) var constraints: texture_2d<f32>;
@group(2) @binding(auto) var evidence: texture_2d<f32>;
// The result. Only its size is read, which is that of the finest grey level.
@group(2) @binding(auto) var finest_flow: texture_2d<f32>;

fn at(level: texture_2d<f32>, texel: vec2f) -> vec4f {
    return textureSampleLevel(level, linear_sampler, texel / vec2f(textureDimensions(level)), 0.0);
}

fn load(level: texture_2d<f32>, texel: vec2i) -> vec4f {
    return textureLoad(level, clamp(texel, vec2i(0), vec2i(textureDimensions(level)) - 1), 0);
}

fn is_inside(texel: vec2f) -> bool {
    return all(texel > vec2f(0.0)) && all(texel < vec2f(textureDimensions(current_grey)));
}

@fragment
fn grey_from_video(screen: Screen) -> @location(0) vec4f {
    let place = (screen.uv - 0.5) * vec2f(2.0, -2.0) * camera.extent;
    let found = source_at(place, 2.6 * camera.extent.y / f32(textureDimensions(finest_flow).y));
    return vec4f(dot(found.rgb, vec3f(0.33, 0.5, 0.17)));
}

@fragment
fn halve_grey(screen: Screen) -> @location(0) vec4f {
    let middle = screen.uv * vec2f(textureDimensions(current_grey));
    return 0.25 * (at(current_grey, middle + 0.75) + at(current_grey, middle - 0.75)
        + at(current_grey, middle + vec2f(0.75, -0.75)) + at(current_grey, middle - vec2f(0.75, -0.75)));
}

fn local_mean(texel: vec2f) -> f32 {
    return 0.25 * (at(current_grey, texel + 1.5).x + at(current_grey, texel - 1.5).x
        + at(current_grey, texel + vec2f(1.5, -1.5)).x + at(current_grey, texel - vec2f(1.5, -1.5)).x);
}

// Runs before the new frame takes the place of the old.
@fragment
fn grey_gradients(screen: Screen) -> @location(0) vec4f {
    let texel = vec2i(screen.position.xy);
    let after = vec2f(load(current_grey, texel + vec2i(1, 0)).x, load(current_grey, texel + vec2i(0, 1)).x);
    let before = vec2f(load(current_grey, texel - vec2i(1, 0)).x, load(current_grey, texel - vec2i(0, 1)).x);
    return vec4f(load(current_grey, texel).x, 0.5 * (after - before), local_mean(screen.position.xy));
}

struct Fit {
    // The variance of the differences, so that a change of light costs nothing.
    cost: f32,
    // One step of Gauss and Newton.
    step: vec2f,
}

fn fit(middle: vec2f, flow: vec2f) -> Fit {
    var sums = vec4f(0.0);
    var products = vec3f(0.0);
    var tensor = vec3f(0.0);
    for (var tap = 0; tap < 25; tap++) {
        let texel = floor(middle + SAMPLE_STEP * vec2f(vec2i(tap % 5, tap / 5) - 2) + 0.01) + 0.5;
        let was = load(previous_grey, vec2i(texel));
        let weight = f32(is_inside(texel) && is_inside(texel + flow));
        let own = vec3f(was.yz, at(current_grey, texel + flow).x - was.x) * weight;
        sums += vec4f(own, weight);
        products += own * own.z;
        tensor += own.xyx * own.xyy;
    }
    let mean = sums.xyz / max(sums.w, 1.0);
    let pull = products / max(sums.w, 1.0) - mean * mean.z;
    let stiffness = tensor / max(sums.w, 1.0) - 0.9 * mean.xyx * mean.xyy + vec3f(FAINT * FAINT, FAINT * FAINT, 0.0);
    let force = pull.xy + 0.1 * mean.xy * mean.z;
    let step = (force.yx * stiffness.z - force * stiffness.yx)
        / (stiffness.x * stiffness.y - stiffness.z * stiffness.z);
    // A patch that has mostly left the frame has nothing to go by.
    let is_seen = sums.w > 7.0;
    return Fit(select(3e-4, pull.z + 0.1 * mean.z * mean.z, is_seen), step / max(length(step), 1.0) * f32(is_seen));
}

// Starts from the best flow that is `given` at the patch or `reach` texels from it, and descends from there.
fn aligned(screen: Screen, scale: vec2f, reach: f32, descents: i32) -> vec4f {
    let middle = screen.uv * vec2f(textureDimensions(current_grey));
    var best = vec2f(0.0);
    var next = vec2f(0.0);
    var least = 1e9;
    // One loop for both, since a software rasteriser compiles each copy of `fit` at length.
    for (var round = 0; round < 5 + descents; round++) {
        let side = select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), round > 2) * f32((2 * (round & 1) - 1) * min(round, 1));
        let uv = screen.uv + side * reach / vec2f(textureDimensions(current_grey));
        let flow = select(next, textureSampleLevel(input_flow, linear_sampler, uv, 0.0).xy * scale, round < 5);
        let found = fit(middle, flow);
        let is_better = found.cost < select(least, 0.9 * least - 0.25 * FAINT * FAINT, round < 5);
        next = select(select(next, 0.5 * (best + next), round >= 5), flow + found.step, is_better);
        best = select(best, flow, is_better);
        least = select(least, found.cost, is_better);
    }
    return vec4f(best, 0.0, 0.0);
}

// `given` is the flow of the level above.
@fragment
fn search_patches(screen: Screen) -> @location(0) vec4f {
    return aligned(screen, vec2f(textureDimensions(current_grey)) / vec2f(textureDimensions(input_flow)), 8.0, DESCENTS);
}

// `given` is the flow of the patches so far.
@fragment
fn propagate_patches(screen: Screen) -> @location(0) vec4f {
    return aligned(screen, vec2f(1.0), 2.0 * f32(FLOW_PATCH_STRIDE), 1);
}

// On the coarse levels, every whole step around what `search` found is tried too. That catches a thing which is too
// small for the level above, and moves too far for a descent.
@fragment
fn search_exhaustively(screen: Screen) -> @location(0) vec4f {
    let middle = screen.uv * vec2f(textureDimensions(current_grey));
    let start = load(input_flow, vec2i(screen.position.xy)).xy;
    var best = vec3f(start, 1e9);
    for (var tried = 0; tried < 169; tried++) {
        let step = vec2f(vec2i(tried % 13, tried / 13) - 6);
        let doubt = select(2.0 + 0.25 * length(step), 1.0, all(step == vec2f(0.0)));
        let is_seen = is_inside(middle + start + step) || all(step == vec2f(0.0));
        let cost = (fit(middle, start + step).cost + 10.0 * FAINT * FAINT) * doubt;
        best = select(best, vec3f(start + step, cost), cost < best.z && is_seen);
    }
    return vec4f(best.xy, 0.0, 0.0);
}

@fragment
fn densify(screen: Screen) -> @location(0) vec4f {
    let texel = screen.position.xy;
    let was = load(previous_grey, vec2i(texel)).x;
    let nearest = screen.uv * vec2f(textureDimensions(input_flow));
    var sum = vec3f(0.0);
    for (var tap = 0; tap < 9; tap++) {
        let other = vec2i(nearest) + vec2i(tap % 3, tap / 3) - 1;
        let flow = load(input_flow, other).xy;
        let error = select(0.02, abs(at(current_grey, texel + flow).x - was), is_inside(texel + flow));
        let offset = vec2f(other) + 0.5 - nearest;
        sum += vec3f(flow, 1.0) * (exp(-0.6 * dot(offset, offset)) / (0.012 * 0.012 + error * error));
    }
    return vec4f(sum.xy / sum.z, 0.0, 0.0);
}

// The line in the plane of flows along which this texel keeps its grey, less most of the local mean.
@fragment
fn linearise(screen: Screen) -> @location(0) vec4f {
    let was = load(previous_grey, vec2i(screen.position.xy));
    let flow = load(input_flow, vec2i(screen.position.xy)).xy;
    let there = screen.position.xy + flow;
    let change = at(current_grey, there).x - was.x - 0.8 * (local_mean(there) - was.w);
    let line = vec3f(was.yz, change) * (f32(is_inside(there)) * inverseSqrt(dot(was.yz, was.yz) + 0.012 * 0.012));
    return vec4f(line.xy, line.z - dot(line.xy, flow), was.x);
}

// One step of Jacobi's on Brox et al.'s energy, in which both terms are robust.
@fragment
fn relax(screen: Screen) -> @location(0) vec4f {
    let texel = vec2i(screen.position.xy);
    let own = load(input_flow, texel).xy;
    let line = load(constraints, texel);
    var sum = vec3f(0.0);
    for (var side = 0; side < 4; side++) {
        let other = load(input_flow, texel + select(vec2i(1, 0), vec2i(0, 1), side > 1) * (2 * (side & 1) - 1)).xy;
        sum += vec3f(other, 1.0) * inverseSqrt(dot(other - own, other - own) + 0.05 * 0.05);
    }
    let mean = sum.xy / sum.z;
    let residual = dot(line.xy, own) + line.z;
    let softness = SMOOTHNESS * 0.25 * sum.z * sqrt(residual * residual + 0.05 * 0.05);
    let solved = mean - line.xy * ((dot(line.xy, mean) + line.z) / (softness + dot(line.xy, line.xy)));
    return vec4f(mix(own, solved, 0.9), 0.0, 0.0);
}

// How the whole picture has moved.
fn shift() -> vec2f {
    return tracking.shift * vec2f(0.5, -0.5) / camera.extent * vec2f(textureDimensions(input_flow));
}

// From 0 to 1: how much better than that the flow explains a wide patch.
@fragment
fn weigh_evidence(screen: Screen) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(current_grey));
    let scale = size / vec2f(textureDimensions(input_flow));
    var gain = 0.0;
    for (var tap = 0; tap < 49; tap++) {
        let texel = floor(screen.uv * size) + 0.5 + 2.0 * vec2f(vec2i(tap % 7, tap / 7) - 3);
        let flow = textureSampleLevel(input_flow, linear_sampler, texel / size, 0.0).xy * scale;
        let errors = vec2f(at(current_grey, texel + shift() * scale).x, at(current_grey, texel + flow).x) - at(previous_grey, texel).x;
        gain += (errors.x * errors.x - errors.y * errors.y) * f32(is_inside(texel + flow)) / 49.0;
    }
    return vec4f(smoothstep(EVIDENCE.x, EVIDENCE.y, sqrt(max(gain, 0.0))));
}

// A plain sky has no flow that can be seen, and what is found there is noise that would shake its strokes. So a place
// moves with the whole unless it plainly does not. The result is the flow, and how that differs from the whole.
@fragment
fn suppress_noise(screen: Screen) -> @location(0) vec4f {
    let own = load(input_flow, vec2i(screen.position.xy)).xy - shift();
    let noise = mix(STRAY.y, STRAY.x, sqrt(textureSampleLevel(evidence, linear_sampler, screen.uv, 0.0).x));
    let kept = own * smoothstep(noise, 2.5 * noise, length(own));
    return vec4f(shift() + kept, kept);
}
