// Reads the depth maps that shadow.wgsl draws.

#import hash
#import lighting
#import model
#import samplers
#import style

const SUN_TAPS = 5;

@group(2) @binding(auto) var shadow_maps: texture_depth_2d_array;

// The uv and the depth of a point in one of the maps. A unit of either is about the stage's width.
fn in_shadow_map(map: i32, world: vec3f) -> vec3f {
    let clip = lighting.shadow_from_world[map] * vec4f(world, 1.0);
    return vec3f(0.5 + clip.xy * vec2f(0.5, -0.5), clip.z);
}

fn lit_at(place: vec3f, offset: vec2f) -> f32 {
    let lit = textureSampleCompareLevel(shadow_maps, compare_sampler, place.xy + offset, 0, min(place.z, 0.999));
    return select(lit, 1.0, any(abs(place.xy + offset - 0.5) > vec2f(0.495)));
}

fn sunlit(world: vec3f, normal: vec3f) -> f32 {
    let place = in_shadow_map(0, world + (normal * 2.2 + lighting.direction) * model.shadow_spacing);
    var sum = 0.0;
    for (var tap = 0; tap < SUN_TAPS; tap++) {
        sum += lit_at(place, spiral(tap, SUN_TAPS) * 0.007 * lighting.shadow_scale);
    }
    return mix(1.0, sum / f32(SUN_TAPS), style.shadow_strength);
}
