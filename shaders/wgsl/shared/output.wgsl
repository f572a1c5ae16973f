// Where finished paint goes: into the caller's target, or into one of the sheets that `merge` joins.

#import color
#import hash
#import surface_depth

// Whether the target encodes sRGB itself, and so wants linear light.
override IS_LINEAR: bool;

// Where two models meet, the thicker paint lies on top, by up to about this much of the picture.
const HEIGHT_LEAD = 0.012;
const SPILL_TAPS = 40;
const SPILL_MAX = 0.05;

// `painted` is premultiplied sRGB.
fn on_background(painted: vec4f) -> vec4f {
    let composed = painted + frame.background * (1.0 - painted.a);
    return vec4f(select(composed.rgb, linear_from_srgb(composed.rgb), IS_LINEAR), composed.a);
}

struct Sheet {
    @location(0) color: vec4f,
    // It rises by 1 for each height of the picture that the paint is further away.
    @location(1) distance: f32,
}

// Paint that spills past its model is as far away as the nearest of that.
fn depth_of_paint(place: vec2f) -> f32 {
    let size = vec2f(textureDimensions(depths));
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
    return select(length(frame.model_centre), sum.x / sum.y, sum.y > 0.0);
}

fn on_sheet(painted: vec4f, height: f32, uv: vec2f) -> Sheet {
    // The backdrop has no depths.
    if painted.a == 0.0 || textureDimensions(depths).y == 1u {
        return Sheet(painted, 1e20);
    }
    return Sheet(painted, log(depth_of_paint(on_canvas(uv)) / frame.focus) * frame.focal - HEIGHT_LEAD * height);
}
