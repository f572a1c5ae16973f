// Where the user wants detail: Chi and Lee 2006, §5.1. Importance runs from 0 to 1, and has two sources: a map that
// lies over the picture, and what was painted on a model's nodes.

#import camera
#import math
#import samplers
#import style

// The painted importance of what has no node: the backdrop, footage, particles and lines.
const NO_PAINTED_IMPORTANCE = 0.0;
// Abstraction gives way to the true colours as importance rises between these.
const TRUE_COLOR_IMPORTANCE = vec2f(0.7, 1.0);
// Each stroke draws from this range the importance that it needs, and fades in over this much to each side.
const IMPORTANCE_THRESHOLDS = vec2f(0.1, 0.9);
const IMPORTANCE_FADE = 0.1;

// The style's importance map in x, and 1 in y. Both are 0 if the style has none.
@group(1) @binding(auto) var importance_map: texture_2d<f32>;

struct Importance {
    // The greater of the two sources.
    value: f32,
    // 1 if the style has an importance map, and otherwise 0.
    has_map: f32,
}

fn importance_at(position: vec2f, painted_importance: f32) -> Importance {
    let texel = textureSampleLevel(importance_map, linear_sampler, unguarded_uv_from_picture(position), 0.0);
    return Importance(max(texel.x, painted_importance), max(texel.y, 0.0));
}

// From 0 to 1: how far a position is kept from abstraction.
fn true_color_share(position: vec2f, painted_importance: f32) -> f32 {
    return smooth_ramp(TRUE_COLOR_IMPORTANCE, importance_at(position, painted_importance).value);
}

// The share of a stroke that its layer's `importance` leaves. `random`, from 0 to 1, differs between strokes, so that
// they thin out rather than fade together.
fn importance_share(layer: u32, position: vec2f, painted_importance: f32, random: f32) -> f32 {
    let importance = importance_at(position, painted_importance);
    let felt = mix(1.0, importance.value, importance.has_map * style.layers[layer].importance);
    return smoothstep(-IMPORTANCE_FADE, IMPORTANCE_FADE, felt - mix_range(IMPORTANCE_THRESHOLDS, random));
}
