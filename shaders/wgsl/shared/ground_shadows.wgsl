// The shadows that models leave on the ground. Each function gives 0 for none and 1 for full shadow.

#import drawable
#import math
#import shadow_map
#import view

const CAST_SHADOW_TAPS = 16;
// The radius of the blur in widths of a typical model: under the model, and added for each squared radius from it.
const CAST_SHADOW_BLUR = 0.008;
const CAST_SHADOW_BLUR_GROWTH = 0.018;
// The shadow pales by this share between these distances from the model, in its radii.
const CAST_SHADOW_PALING = 0.45;
const CAST_SHADOW_PALING_RADII = vec2f(0.4, 1.8);

const CONTACT_SHADOW_TAPS = 32;
// In widths of a typical model: how far the shadow spreads, and the height from which a surface casts none.
const CONTACT_SHADOW_RADIUS = 0.07;
const CONTACT_SHADOW_HEIGHT = 0.16;

// Where a ray from the camera meets the ground, in the world.
fn ground_hit(ray: vec3f) -> vec3f {
    return ray * (view.lighting.floor_height / ray.y);
}

// The shadow from the main light, which blurs and pales with its distance from the model.
fn cast_shadow(world: vec3f) -> f32 {
    let shadow_point = shadow_point_from_world(MAP_FROM_LIGHT, world);
    let under_model = vec3f(drawable.model.centre.x, view.lighting.floor_height, drawable.model.centre.z);
    let radii_away = length(world - under_model) / drawable.model.radius;
    let blur = CAST_SHADOW_BLUR + CAST_SHADOW_BLUR_GROWTH * radii_away * radii_away;
    var lit_taps = 0.0;
    for (var tap = 0; tap < CAST_SHADOW_TAPS; tap++) {
        lit_taps += shadow_tap(shadow_point, spiral_point(tap, CAST_SHADOW_TAPS) * blur * view.lighting.shadow_scale);
    }
    let strength = 1.0 - CAST_SHADOW_PALING * smooth_ramp(CAST_SHADOW_PALING_RADII, radii_away);
    return (1.0 - lit_taps / f32(CAST_SHADOW_TAPS)) * strength;
}

// The depth of the lowest caster, in the map from under the ground. Outside the map it is the greatest, 1.
fn depth_from_below(uv: vec2f) -> f32 {
    let size = vec2f(textureDimensions(shadow_maps));
    let depth = textureLoad(shadow_maps, vec2i(saturate(uv) * (size - 1.0)), MAP_FROM_BELOW, 0);
    return select(depth, 1.0, any(uv != saturate(uv)));
}

// How closely a model hangs over a point of the ground.
fn contact_shadow(world: vec3f) -> f32 {
    let shadow_point = shadow_point_from_world(MAP_FROM_BELOW, world);
    var sum = 0.0;
    for (var tap = 0; tap < CONTACT_SHADOW_TAPS; tap++) {
        // Squaring the radius gathers the taps towards the middle.
        let on_disc = spiral_point(tap, CONTACT_SHADOW_TAPS);
        let offset = on_disc * length(on_disc) * CONTACT_SHADOW_RADIUS * view.lighting.shadow_scale;
        let clearance = depth_from_below(shadow_point.xy + offset) - shadow_point.z;
        sum += 1.0 - smoothstep(0.0, CONTACT_SHADOW_HEIGHT * view.lighting.shadow_scale, clearance);
    }
    return sum / f32(CONTACT_SHADOW_TAPS);
}
