// Draws each stroke as one straight quad with one small texture: the baseline that a frame is timed against.
//
// Reads: `strokes` and `brush`.
// Writes: a colour target.
// Four vertices own one stroke.

#import math
#import samplers
#import stroke_quad

// The height of the target over its width.
override INVERSE_ASPECT: f32;

@group(2) @binding(auto) var brush: texture_2d<f32>;

struct BareVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) uv: vec2f,
}

@vertex
fn stroke_vertex(@builtin(vertex_index) vertex: u32) -> BareVertex {
    let stroke = strokes[vertex / QUAD_VERTICES];
    let uv = vec2f(f32((vertex >> 1u) & 1u), f32(vertex & 1u));
    let quad_point = vec2f(mix_range(stroke.ends, uv.x), mix_range(stroke.sides, uv.y));
    let clip = picture_from_quad(stroke, quad_point) * vec2f(2.0 * INVERSE_ASPECT, 2.0);
    return BareVertex(vec4f(clip, 0.0, 1.0), uv);
}

@fragment
fn bare_strokes(in: BareVertex) -> @location(0) vec4f {
    return textureSample(brush, linear_sampler, in.uv);
}
