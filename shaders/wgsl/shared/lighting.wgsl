// The lights and the ground, which all drawables share.

#import constants

// A point light.
struct Lamp {
    // In the world.
    position: vec3f,
    // The distance at which its light has faded to nothing.
    reach: f32,
    // In linear light.
    color: vec3f,
    padding: f32,
}

struct Lighting {
    // The two shadow maps' projections: from the light, then from under the ground.
    shadow_from_world: array<mat4x4f, 2>,
    // The unit vector towards the main light, in the world.
    direction: vec3f,
    // The y of the ground, in the world.
    floor_height: f32,
    // A factor on a model's light, from the colour of the footage behind it.
    footage_tint: vec3f,
    // How much of the ground shows, from 0 to 1: none from beneath, or under a model that floats.
    ground_visibility: f32,
    // The width of a typical model in the shadow maps, as a share of the maps' width.
    shadow_scale: f32,
    lamp_count: u32,
    padding: vec2u,
    lamps: array<Lamp, LAMPS_MAX>,
}

// The lights of this frame.
@group(0) @binding(auto) var<uniform> lighting: Lighting;
