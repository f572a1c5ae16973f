// Each stroke as one straight quad with one small texture: the baseline that a frame is timed against.

#import math
#import samplers
#import strokes

// The height of the target over its width.
override INVERSE_ASPECT: f32;

@group(2) @binding(auto) var<storage, read> strokes: array<Stroke>;
@group(2) @binding(auto) var brush: texture_2d<f32>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) uv: vec2f,
}

@vertex
fn stroke_vertex(@builtin(vertex_index) vertex: u32) -> Corner {
    let stroke = strokes[vertex / 4u];
    let uv = vec2f(f32((vertex >> 1u) & 1u), f32(vertex & 1u));
    let place = stroke.place + stroke.tangent * mix(stroke.ends.x, stroke.ends.y, uv.x)
        + perpendicular(stroke.tangent) * mix(stroke.sides.x, stroke.sides.y, uv.y);
    return Corner(vec4f(place * vec2f(2.0 * INVERSE_ASPECT, 2.0), 0.0, 1.0), uv);
}

@fragment
fn bare_strokes(corner: Corner) -> @location(0) vec4f {
    return textureSample(brush, linear_sampler, corner.uv);
}
