// Finds the lines of footage, along the darker side of each edge and the middle of each dark line. They are a
// difference of Gaussians, smoothed along the edges: Kang et al. 2007, "Coherent Line Drawing".
//
// Reads: `reference_image` and `edge_tensor`.
// Writes: the edge bands, as `surface_edges` does for a model.
// A fragment owns one texel.

#import camera
#import constants
#import edges
#import fullscreen
#import math
#import pyramid
#import reference_image
#import style

// Edges over this width, in picture heights, give a line its direction.
const TANGENT_WIDTH = 0.02;
// Edges over this width tell whether a line is a contour.
const CONTOUR_WIDTH = 0.04;
// Edges over this width tell whether a line lies in clutter.
const CLUTTER_WIDTH = 0.07;
// The width of the broader Gaussian, and how many mip levels finer the other is.
const BROAD_WIDTH = 0.015;
const SHARP_LEVELS = 1.3;
// The difference is smoothed over this many taps each way along the line, this many picture heights apart.
const LINE_TAPS = 3;
const LINE_TAP_SPACING = 0.0028;
// A unit of chroma counts as this much darkness, so that an edge between two colours of one lightness has a line too.
const CHROMA_DARKNESS = 0.5;
// A line's strength for each unit of the difference of Gaussians.
const LINE_GAIN = 24.0;
// How fast strong edges, and clutter, lessen that strength. In gravel and foliage, edges are many and run every way.
const STRONG_EDGE_DAMPING = 0.025;
const CLUTTER_DAMPING = 0.08;
// A contour is strong: the length of the edges' orientation is above this range.
const CONTOUR_STRENGTH = vec2f(3.0, 7.0);
// A contour runs one way for long: that length's share of the edges' whole strength is above this range.
const CONTOUR_COHERENCE = vec2f(0.45, 0.75);

// The lightness in which lines are found. What the footage does not cover counts as white.
fn line_lightness(position: vec2f, level: f32) -> f32 {
    let texel = sample_at(reference_image, position, level);
    return texel.x - CHROMA_DARKNESS * length(texel.yz) + (1.0 - texel.a);
}

// How much darker the picture is here than around, averaged along `tangent` with a triangle of weights.
fn line_darkness(position: vec2f, tangent: vec2f) -> f32 {
    let broad_level = mip_level_for(reference_image, BROAD_WIDTH);
    var darkness = 0.0;
    for (var tap = -LINE_TAPS; tap <= LINE_TAPS; tap++) {
        let along = position + tangent * (LINE_TAP_SPACING * f32(tap));
        let weight = f32(LINE_TAPS + 1 - abs(tap)) / f32((LINE_TAPS + 1) * (LINE_TAPS + 1));
        darkness += (line_lightness(along, broad_level) - line_lightness(along, broad_level - SHARP_LEVELS)) * weight;
    }
    return max(darkness, 0.0);
}

@fragment
fn video_edges(pixel: Pixel) -> @location(0) vec4f {
    let near = edges_at_uv(pixel.uv, TANGENT_WIDTH);
    let darkness = line_darkness(picture_from_uv(pixel.uv), halve_angle(near.orientation));
    let clutter = edge_clutter(edges_at_uv(pixel.uv, CLUTTER_WIDTH));
    let any_line = darkness * LINE_GAIN / (1.0 + STRONG_EDGE_DAMPING * near.strength + CLUTTER_DAMPING * clutter);

    let around = edges_at_uv(pixel.uv, CONTOUR_WIDTH);
    let oriented_strength = length(around.orientation);
    let is_strong = smooth_ramp(CONTOUR_STRENGTH, oriented_strength);
    let is_coherent = smooth_ramp(CONTOUR_COHERENCE, oriented_strength / (around.strength + 1e-3));
    let contour = any_line * is_strong * is_coherent;

    let sources = vec4u(channel_source(0), channel_source(1), channel_source(2), channel_source(3));
    return select(vec4f(any_line), vec4f(contour), sources == vec4u(FROM_CONTOURS));
}
