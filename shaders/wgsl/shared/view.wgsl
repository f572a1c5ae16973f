// Bind group 0's uniform: what all drawables in a frame share. `camera` and `tile` have the functions that go with it.

#import constants

// `camera` explains the spaces.
struct Camera {
    view_from_world: mat3x3f,
    // Half the size of the picture.
    extent: vec2f,
    // Half the size of the G-buffer and the reference image, which reach past the picture so that strokes enter whole.
    guard_extent: vec2f,
    // Picture heights per unit of x / z.
    focal: f32,
    near: f32,
    // The distance to what the camera looks at.
    focus_distance: f32,
    // The greatest distance between the G-buffer's splats, in picture heights.
    splat_spacing: f32,
}

// What the caller asked of this frame, beside its camera.
struct Shot {
    // The colour under all paint, in premultiplied sRGB.
    background: vec4f,
    // The time since the start.
    seconds: f32,
    // What the frame shows: one of the `VIEW_` constants.
    view: u32,
    padding: vec2u,
}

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

// The lights and the ground.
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

// The part of the picture that the canvas holds.
struct Tile {
    // From the whole picture's clip space to the tile's.
    scale: vec2f,
    offset: vec2f,
    // The pixel of the whole picture at the tile's top left.
    corner_px: vec2f,
    // How far around a pixel its relief is found, in pixels.
    relief_radius_px: f32,
    // The size of a pixel, in picture heights.
    pixel_size: f32,
}

// Each member is written by itself, when it changes. They share a buffer because a shader may have only three
// uniform buffers; see `UNIFORM_BUFFERS_MAX` in the tests of `shaders/src`.
struct View {
    camera: Camera,
    shot: Shot,
    lighting: Lighting,
    tile: Tile,
}

@group(0) @binding(auto) var<uniform> view: View;
