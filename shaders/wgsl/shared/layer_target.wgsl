// Writes finished paint with its distance, for `depth_composite`.

#import camera
#import hash
#import model
#import surface_depth
#import tile

// False for the background, which has no G-buffer and lies behind every model.
override HAS_DEPTH: bool;

// Where two models meet, the thicker paint lies on top, by up to about this much of the picture.
const HEIGHT_LEAD = 0.012;

const SPILL_TAPS = 40;

const SPILL_MAX = 0.05;

struct LayerTarget {
    @location(0) color: vec4f,
    // It rises by 1 for each height of the picture that the paint is further away.
    @location(1) distance: f32,
}

// Paint that spills past its model is as far away as the nearest of that.
fn depth_of_paint(place: vec2f) -> f32 {
    let size = vec2f(textureDimensions(gbuffer_depth));
    let texel = uv_from_picture(place) * size - 0.5;
    var sum = vec2f(0.0);
    for (var tap = 0; tap < 4; tap++) {
        let step = vec2f(f32(tap & 1), f32(tap >> 1u));
        let depth = depth_at((floor(texel) + step + 0.5) / size);
        let weights = mix(1.0 - fract(texel), fract(texel), step) + 1e-4;
        sum += select(vec2f(depth, 1.0), vec2f(0.0), is_empty(depth)) * (weights.x * weights.y);
    }
    for (var tap = 0; tap < SPILL_TAPS && sum.y == 0.0; tap++) {
        let offset = spiral(tap, SPILL_TAPS);
        let depth = depth_at(uv_from_picture(place + offset * (dot(offset, offset) * SPILL_MAX)));
        sum = select(vec2f(depth, 1.0), vec2f(0.0), is_empty(depth));
    }
    return select(length(model.centre), sum.x / sum.y, sum.y > 0.0);
}

fn on_sheet(painted: vec4f, height: f32, uv: vec2f) -> LayerTarget {
    if painted.a == 0.0 || !HAS_DEPTH {
        return LayerTarget(painted, 1e20);
    }
    return LayerTarget(painted, log(depth_of_paint(on_canvas(uv)) / camera.focus_distance) * camera.focal - HEIGHT_LEAD * height);
}
