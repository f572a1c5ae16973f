// The camera, and conversions between its spaces.
//
// World positions are relative to the camera. View space has x right, y up and z ahead.
// Picture positions are in heights of the picture, from its centre, with y up.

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

@group(0) @binding(auto) var<uniform> camera: Camera;

fn picture_from_view(in_view: vec3f) -> vec2f {
    return in_view.xy / in_view.z * camera.focal;
}

// The direction in the picture of a small step from a point, both in view space.
fn picture_direction(in_view: vec3f, step: vec3f) -> vec2f {
    return step.xy - in_view.xy * (step.z / in_view.z);
}

fn uv_from_picture(place: vec2f) -> vec2f {
    return 0.5 + place / camera.guard_extent * vec2f(0.5, -0.5);
}

fn picture_from_uv(uv: vec2f) -> vec2f {
    return (uv - 0.5) * vec2f(2.0, -2.0) * camera.guard_extent;
}

// The ray through a place in the picture, in the world, with a depth of 1.
fn world_ray(place: vec2f) -> vec3f {
    return vec3f(place / camera.focal, 1.0) * camera.view_from_world;
}

// The size in the world of one picture height, at a depth.
fn world_per_picture(depth: f32) -> f32 {
    return max(depth, camera.near) / camera.focal;
}
