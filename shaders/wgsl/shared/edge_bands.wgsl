// Reads the edge bands that `surface_edges` or `video_edges` drew, and finds the middle of one to a fraction of a texel
// (Steger 1998, "An Unbiased Detector of Curvilinear Structures").

#import camera
#import constants
#import math
#import pyramid
#import view

// The variance across a band, in texels of the blurred bands, and its second derivative there at a strength of 1.
const BAND_VARIANCE = 1.15;
const BAND_FULL_CURVATURE = 0.46;
// No layer takes an edge that is fainter than this.
const EDGE_STRENGTH_MIN = 0.04;
// An edge fades in between these factors on the low end of a layer's `edge`, and out between these on the high end.
const EDGE_RANGE_FADE_IN = vec2f(0.7, 1.3);
const EDGE_RANGE_FADE_OUT = vec2f(0.8, 1.4);

// A blurred band along each edge, as high as the edge is strong. Each layer that uses edges has a channel.
@group(2) @binding(auto) var edge_bands: texture_2d<f32>;

// The middle line of a band.
struct Ridge {
    // The way to the ridge from the position that was asked about, in picture heights.
    offset: vec2f,
    tangent: vec2f,
    strength: f32,
}

// `channel` may be NO_EDGE_CHANNEL. The result then means nothing, but is safe to compute.
fn band_at(position: vec2f, channel: u32) -> f32 {
    return sample_at(edge_bands, position, 0.0)[channel % NO_EDGE_CHANNEL];
}

// Weights on four texels, by columns: for the value of a cubic B-spline, for its slope, and for its second derivative.
fn spline_weights(t: f32) -> mat3x4f {
    let s = 1.0 - t;
    return mat3x4f(
        vec4f(s * s * s, 4.0 - t * t * (6.0 - 3.0 * t), 4.0 - s * s * (6.0 - 3.0 * s), t * t * t) / 6.0,
        vec4f(-s * s, t * (3.0 * t - 4.0), s * (4.0 - 3.0 * s), t * t) / 2.0,
        vec4f(s, 3.0 * t - 2.0, 3.0 * s - 2.0, t));
}

// Element [i][j] is the ith derivative downwards of the jth derivative rightwards, for each texel.
fn band_derivatives(position: vec2f, channel: u32) -> mat3x3f {
    let size = vec2f(textureDimensions(edge_bands));
    let centre = uv_from_picture(position) * size - 0.5;
    // An array, since Direct3D's FXC cannot store to a matrix by a loop's index.
    var taps: array<f32, 16>;
    for (var tap = 0; tap < 16; tap++) {
        let texel = vec2i(floor(centre)) + vec2i(tap & 3, tap >> 2u) - 1;
        taps[tap] = textureLoad(edge_bands, clamp(texel, vec2i(0), vec2i(size) - 1), 0)[channel];
    }
    let texels = mat4x4f(
        taps[0], taps[1], taps[2], taps[3],
        taps[4], taps[5], taps[6], taps[7],
        taps[8], taps[9], taps[10], taps[11],
        taps[12], taps[13], taps[14], taps[15]);
    return transpose(spline_weights(fract(centre.x))) * texels * spline_weights(fract(centre.y));
}

fn nearest_ridge(position: vec2f, channel: u32) -> Ridge {
    let derivatives = band_derivatives(position, channel);
    let height = derivatives[0][0];
    let gradient = vec2f(derivatives[0][1], -derivatives[1][0]);
    let second_x = derivatives[0][2];
    let second_y = derivatives[2][0];
    // The Hessian's eigenvectors lie along the band and across it.
    let orientation = vec2f(second_x - second_y, -2.0 * derivatives[1][1]);
    let curvature_across = 0.5 * (length(orientation) - second_x - second_y);
    // Newton's step is exact at the middle, and the mean shift is safe on the flanks.
    let mean_shift_curvature = 0.8 * height / BAND_VARIANCE;
    let offset_texels = gradient / max(max(curvature_across, mean_shift_curvature), 1e-4);
    let texel_size = 2.0 * view.camera.guard_extent.y / f32(textureDimensions(edge_bands).y);

    var ridge: Ridge;
    ridge.offset = offset_texels * texel_size;
    ridge.tangent = halve_angle(orientation);
    // A spot curves both ways, so it has no orientation, and is no line.
    ridge.strength = min(curvature_across, 1.4 * length(orientation)) / BAND_FULL_CURVATURE;
    return ridge;
}

// From 0 to 1: how far an edge of `strength` is within a layer's `edge` range. A range that ends at 1 has no end.
fn edge_range_share(strength: f32, range: vec2f) -> f32 {
    let past_start = smooth_ramp(EDGE_RANGE_FADE_IN * max(range.x, EDGE_STRENGTH_MIN), strength);
    let past_end = smooth_ramp(EDGE_RANGE_FADE_OUT * range.y, strength);
    return past_start * select(1.0 - past_end, 1.0, range.y == 1.0);
}
