// Finds the two fields that turn strokes: the edges of the reference image, and the direction field.
//
// Reads: `reference_image` and `direction_sums`.
// Writes: the finest levels of the pyramids `edge_tensor` and `direction_field`.
// A fragment owns one texel of both.
//
// Edges are weighted by the gradient, where a structure tensor would take its square. Blurred over any width and
// multiplied by it, they then give the contrast across that width.

#import fullscreen
#import math
#import reference_image
#import samplers
#import view

// The gradient is taken from four diagonal taps of this mip level, which lie this many of the finest texels each way.
const GRADIENT_LEVEL = 1.0;
const GRADIENT_TAP_TEXELS = 1.5;
// The weights of changes in Oklab and in coverage.
const CHANNEL_WEIGHTS = vec4f(1.0, 1.0, 1.0, 0.25);
// Where the splats weigh less than this, as at the outline, the direction field fades out.
const FULL_DIRECTION_WEIGHT = 0.3;

// Skin of every shade has about one hue: this unit vector in Oklab's plane of chroma, give or take these cosines.
const SKIN_HUE = vec2f(0.6, 0.8);
const SKIN_HUE_COSINE = vec2f(0.82, 0.92);
// Skin's chroma over its lightness lies between these two ranges, and fades over each.
const SKIN_SATURATION_MIN = vec2f(0.025, 0.045);
const SKIN_SATURATION_MAX = vec2f(0.17, 0.23);

// The G-buffer's sums: see gbuffer.wgsl.
@group(2) @binding(auto) var direction_sums: texture_2d<f32>;

struct Fields {
    // The fields of `Edges` in edges.wgsl.
    @location(0) edge_tensor: vec4f,
    // The orientation of strokes, in xy.
    @location(1) direction_field: vec4f,
}

// From 0 to 1: how far a colour could be that of skin.
fn skin_likeness(oklab: vec3f) -> f32 {
    let has_hue = smooth_ramp(SKIN_HUE_COSINE, dot(normalize(oklab.yz + 1e-6), SKIN_HUE));
    let saturation = length(oklab.yz) / max(oklab.x, 0.1);
    let is_not_grey = smooth_ramp(SKIN_SATURATION_MIN, saturation);
    let is_too_strong = smooth_ramp(SKIN_SATURATION_MAX, saturation);
    return has_hue * is_not_grey * (1.0 - is_too_strong);
}

@fragment
fn find_edge_tensor(pixel: Pixel) -> Fields {
    let tap_uv = GRADIENT_TAP_TEXELS / vec2f(textureDimensions(reference_image));
    var change_right = vec4f(0.0);
    var change_up = vec4f(0.0);
    var mean_color = vec3f(0.0);
    for (var tap = 0; tap < 4; tap++) {
        let corner = vec2f(f32(tap & 1), f32(tap >> 1u)) * 2.0 - 1.0;
        let texel = textureSampleLevel(reference_image, linear_sampler, pixel.uv + tap_uv * corner, GRADIENT_LEVEL);
        let weighted = texel * CHANNEL_WEIGHTS;
        mean_color += 0.25 * weighted.rgb;
        change_right += weighted * corner.x;
        change_up -= weighted * corner.y;
    }
    // The structure tensor's orientation along the edge. Its length is the square of the change.
    let tensor = vec2f(
        dot(change_up, change_up) - dot(change_right, change_right),
        -2.0 * dot(change_right, change_up));
    // Each change sums two differences, over twice the taps' offset. A unit of uv is twice the guard extent.
    let summed_span = 8.0 * tap_uv.y * view.camera.guard_extent.y;
    let orientation = tensor * inverseSqrt(length(tensor) + 1e-12) / summed_span;
    let direction_sum = textureSampleLevel(direction_sums, linear_sampler, pixel.uv, 0.0);

    var out: Fields;
    out.edge_tensor = vec4f(orientation, length(orientation), skin_likeness(mean_color));
    out.direction_field = vec4f(direction_sum.xy / max(direction_sum.w, FULL_DIRECTION_WEIGHT), 0.0, 0.0);
    return out;
}
