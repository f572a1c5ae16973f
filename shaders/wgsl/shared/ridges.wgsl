// The middle of a band that edges.wgsl drew, to a fraction of a texel (Steger 1998, "An Unbiased Detector
// of Curvilinear Structures").

#import camera
#import math
#import samplers

// The variance across a band, in texels of the blurred bands, and its curvature there at a strength of 1.
const BAND_VARIANCE = 1.15;
const FULL_CURVATURE = 0.46;

@group(2) @binding(auto) var edge_bands: texture_2d<f32>;

struct Ridge {
    // The way from the place that was asked about to the band's middle, in the picture.
    step: vec2f,
    tangent: vec2f,
    strength: f32,
}

// The value of a cubic B-spline, its slope and its curvature, as weights on four texels.
fn basis(t: f32) -> mat3x4f {
    let s = 1.0 - t;
    return mat3x4f(
        vec4f(s * s * s, 4.0 - t * t * (6.0 - 3.0 * t), 4.0 - s * s * (6.0 - 3.0 * s), t * t * t) / 6.0,
        vec4f(-s * s, t * (3.0 * t - 4.0), s * (4.0 - 3.0 * s), t * t) / 2.0,
        vec4f(s, 3.0 * t - 2.0, 3.0 * s - 2.0, t));
}

fn band_at(place: vec2f, channel: u32) -> f32 {
    return textureSampleLevel(edge_bands, linear_sampler, uv_from_picture(place), 0.0)[channel];
}

fn ridge_near(place: vec2f, channel: u32) -> Ridge {
    let size = vec2f(textureDimensions(edge_bands));
    let at = uv_from_picture(place) * size - 0.5;
    var texels: mat4x4f;
    for (var tap = 0; tap < 16; tap++) {
        let texel = clamp(vec2i(floor(at)) + vec2i(tap & 3, tap >> 2u) - 1, vec2i(0), vec2i(size) - 1);
        texels[tap >> 2u][tap & 3] = textureLoad(edge_bands, texel, 0)[channel];
    }
    // Column i and row j is the ith derivative downwards of the jth rightwards.
    let derivatives = transpose(basis(fract(at.x))) * texels * basis(fract(at.y));
    let slope = vec2f(derivatives[0][1], -derivatives[1][0]);
    let line = vec2f(derivatives[0][2] - derivatives[2][0], -2.0 * derivatives[1][1]);
    let across = 0.5 * (length(line) - derivatives[0][2] - derivatives[2][0]);
    // Newton's step is exact at the middle, and the mean shift is safe on the flanks.
    let step = slope / max(max(across, 0.8 * derivatives[0][0] / BAND_VARIANCE), 1e-4);
    // A spot curves both ways, and is no line.
    let strength = min(across, 1.4 * length(line)) / FULL_CURVATURE;
    return Ridge(step * (2.0 * camera.guard_extent.y / size.y), undoubled(line), strength);
}

// How far an edge of `strength` is within a layer's range.
fn within(strength: f32, range: vec2f) -> f32 {
    let low = max(range.x, 0.04);
    return smoothstep(0.7 * low, 1.3 * low, strength)
        * select(1.0 - smoothstep(0.8 * range.y, 1.4 * range.y, strength), 1.0, range.y == 1.0);
}
