// Finds which way strokes run over footage: Lu et al. 2010, §4.1. We depart in that the nearest edges decide, however
// faint. Only where there are none does the colour.
//
// Reads: `edge_tensor` and `reference_image`.
// Writes: the finest level of `direction_field`.
// A fragment owns one texel.

#import camera
#import edges
#import fullscreen
#import math
#import pyramid
#import reference_image

// The width over which near edges are read, in picture heights, and the contrast under which they pull less.
const NEAR_WIDTH = 0.018;
const NEAR_CONTRAST_MIN = 0.01;
// The same for far edges.
const FAR_WIDTH = 0.1;
const FAR_CONTRAST_MIN = 0.03;
// Strong edges that all agree pull by one over this.
const AGREEMENT_DIVISOR = 0.6;
// The pulls of the far edges and of the colour. The near edges have 1.
const FAR_PULL = 0.55;
const COLOR_PULL = 0.16;
// The angle of strokes in a plain grey of GREY_LIGHTNESS.
const GREY_ANGLE = 0.45;
const GREY_LIGHTNESS = 0.6;
// How far that angle turns with each unit of lightness, of a and of b.
const ANGLE_PER_OKLAB = vec3f(0.5, 4.0, 2.5);
// The field has half its full length where the sum of the pulls is this long.
const HALF_LENGTH_PULL = 0.12;
// The field weakens this fast with the strength of edges, so that there each stroke goes by edges of its own size.
const STRONG_EDGE_DAMPING = 0.15;

// The orientation of the edges over `width`, whose length says how well they agree.
fn edge_pull(position: vec2f, width: f32, contrast_min: f32) -> vec2f {
    let edges = edges_bicubic(position, width);
    return edges.orientation / (AGREEMENT_DIVISOR * edges.strength + contrast_min / width);
}

// An orientation that differs from one plain colour to the next.
fn color_orientation(position: vec2f) -> vec2f {
    let oklab = reference_bicubic(position, mip_level_for(reference_image, FAR_WIDTH));
    let angle = GREY_ANGLE
        + ANGLE_PER_OKLAB.y * oklab.y
        + ANGLE_PER_OKLAB.z * oklab.z
        + ANGLE_PER_OKLAB.x * (oklab.x - GREY_LIGHTNESS);
    return double_angle(unit_vector(angle));
}

@fragment
fn video_direction_field(pixel: Pixel) -> @location(0) vec4f {
    let position = picture_from_uv(pixel.uv);
    let near = edge_pull(position, NEAR_WIDTH, NEAR_CONTRAST_MIN);
    let far = edge_pull(position, FAR_WIDTH, FAR_CONTRAST_MIN);
    let pull = near + FAR_PULL * far + COLOR_PULL * color_orientation(position);
    let damping = 1.0 + STRONG_EDGE_DAMPING * edges_at_uv(pixel.uv, NEAR_WIDTH).strength;
    return vec4f(pull / ((HALF_LENGTH_PULL + length(pull)) * damping), 0.0, 0.0);
}
