// The shadows that models leave on the ground.

#import hash
#import lighting
#import model
#import shadow_map

const SHADOW_TAPS = 16;

fn caster_depth(map: i32, uv: vec2f) -> f32 {
    let size = vec2f(textureDimensions(shadow_maps));
    return select(textureLoad(shadow_maps, vec2i(saturate(uv) * (size - 1.0)), map, 0), 1.0, any(uv != saturate(uv)));
}

// A shadow blurs and pales with its distance from what casts it.
fn cast_shadow(world: vec3f) -> f32 {
    let place = in_shadow_map(0, world);
    let distance = length(world - vec3f(model.centre.x, lighting.floor_height, model.centre.z)) / model.radius;
    var lit = 0.0;
    for (var tap = 0; tap < SHADOW_TAPS; tap++) {
        lit += lit_at(place, spiral(tap, SHADOW_TAPS) * (0.008 + 0.018 * distance * distance) * lighting.shadow_scale);
    }
    return (1.0 - lit / f32(SHADOW_TAPS)) * (1.0 - 0.45 * smoothstep(0.4, 1.8, distance));
}

// How closely the model hangs over the ground.
fn contact(world: vec3f) -> f32 {
    let place = in_shadow_map(1, world);
    var sum = 0.0;
    for (var tap = 0; tap < 2 * SHADOW_TAPS; tap++) {
        let offset = spiral(tap, 2 * SHADOW_TAPS);
        let clearance = caster_depth(1, place.xy + offset * length(offset) * 0.07 * lighting.shadow_scale) - place.z;
        sum += 1.0 - smoothstep(0.0, 0.16 * lighting.shadow_scale, clearance);
    }
    return sum / f32(2 * SHADOW_TAPS);
}
