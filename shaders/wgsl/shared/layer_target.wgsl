// Writes one drawable's finished paint with its distance, for `depth_composite` to sort.

#import camera
#import drawable
#import gbuffer_depth
#import math
#import tile
#import view

// False for the backdrop and footage, which have no G-buffer and lie behind every model.
override HAS_DEPTH: bool;

// The distance of the background, and of pixels that have no paint.
const BEHIND_EVERYTHING = 1e20;
// Where two models meet, the thicker paint lies on top. A unit of its height counts as this many picture heights.
const THICK_PAINT_LEAD = 0.012;
// The search for the model from paint that spills past it: its taps, and its radius in picture heights.
const SPILL_SEARCH_TAPS = 40;
const SPILL_SEARCH_RADIUS = 0.05;

struct LayerTarget {
    // Premultiplied sRGB.
    @location(0) color: vec4f,
    // Rises by 1 for each picture height that the paint is further away.
    @location(1) distance: f32,
}

// A depth and a weight of 1, or zeros where there is no surface.
fn weighted_depth_at(uv: vec2f) -> vec2f {
    let depth = depth_at(uv);
    return select(vec2f(depth, 1.0), vec2f(0.0), is_empty_depth(depth));
}

// The depth of the surface under the paint. Paint that spills past its model takes that of the nearest part of it.
fn paint_depth(position: vec2f) -> f32 {
    let size = vec2f(textureDimensions(gbuffer_depth));
    let texel = uv_from_picture(position) * size - 0.5;
    // A bilinear filter over those of the four texels that have a surface. The weight is summed in y.
    var sum = vec2f(0.0);
    for (var tap = 0; tap < 4; tap++) {
        let corner = vec2f(f32(tap & 1), f32(tap >> 1u));
        let weights = mix(1.0 - fract(texel), fract(texel), corner) + 1e-4;
        sum += weighted_depth_at((floor(texel) + corner + 0.5) / size) * (weights.x * weights.y);
    }
    for (var tap = 0; tap < SPILL_SEARCH_TAPS && sum.y == 0.0; tap++) {
        let on_disc = spiral_point(tap, SPILL_SEARCH_TAPS);
        let offset = on_disc * (dot(on_disc, on_disc) * SPILL_SEARCH_RADIUS);
        sum = weighted_depth_at(uv_from_picture(position + offset));
    }
    return select(length(drawable.model.centre), sum.x / sum.y, sum.y > 0.0);
}

// `color` is premultiplied sRGB, and `height` is the paint's.
fn to_layer_target(color: vec4f, height: f32, tile_uv: vec2f) -> LayerTarget {
    if color.a == 0.0 || !HAS_DEPTH {
        return LayerTarget(color, BEHIND_EVERYTHING);
    }
    let depth = paint_depth(picture_from_tile_uv(tile_uv));
    return LayerTarget(color, log_depth(depth) * view.camera.focal - THICK_PAINT_LEAD * height);
}
