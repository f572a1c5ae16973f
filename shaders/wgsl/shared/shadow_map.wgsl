// Reads the depth maps that `shadow_maps` draws.

#import drawable
#import math
#import samplers
#import style
#import view

// The layers of `shadow_maps`.
const MAP_FROM_LIGHT = 0;
const MAP_FROM_BELOW = 1;

const SELF_SHADOW_TAPS = 5;
// The radius of the blur of shadows on a model, in widths of a typical model.
const SELF_SHADOW_BLUR = 0.007;
// A point is lifted along its normal by this many caster spacings, so that the surface does not shadow itself.
const SHADOW_NORMAL_BIAS = 2.2;

// The casters' depths from the main light, and from under the ground.
@group(2) @binding(auto) var shadow_maps: texture_depth_2d_array;

// The uv and the depth of a point in one of the maps. A unit of either is about the stage's width.
fn shadow_point_from_world(map: i32, world: vec3f) -> vec3f {
    let clip = view.lighting.shadow_from_world[map] * vec4f(world, 1.0);
    return vec3f(0.5 + clip.xy * vec2f(0.5, -0.5), clip.z);
}

// One tap of the light's map: 1 where lit, and 0 in shadow. All that lies outside the map is lit.
fn shadow_tap(shadow_point: vec3f, offset: vec2f) -> f32 {
    let uv = shadow_point.xy + offset;
    let lit = textureSampleCompareLevel(shadow_maps, compare_sampler, uv, MAP_FROM_LIGHT, min(shadow_point.z, 0.999));
    let is_outside = any(abs(uv - 0.5) > vec2f(0.495));
    return select(lit, 1.0, is_outside);
}

// The share of the main light that reaches a point of a model, in the world.
fn key_light_visibility(world: vec3f, normal: vec3f) -> f32 {
    let bias = (normal * SHADOW_NORMAL_BIAS + view.lighting.direction) * drawable.model.shadow_spacing;
    let shadow_point = shadow_point_from_world(MAP_FROM_LIGHT, world + bias);
    var lit_taps = 0.0;
    for (var tap = 0; tap < SELF_SHADOW_TAPS; tap++) {
        let offset = spiral_point(tap, SELF_SHADOW_TAPS) * SELF_SHADOW_BLUR * view.lighting.shadow_scale;
        lit_taps += shadow_tap(shadow_point, offset);
    }
    return mix(1.0, lit_taps / f32(SELF_SHADOW_TAPS), style.shadow_strength);
}
