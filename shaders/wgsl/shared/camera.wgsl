// The camera, and conversions between its spaces.
//
// - World positions are relative to the camera, with y up.
// - View space has x right, y up and z ahead. A depth is a z in view space.
// - Picture positions are in heights of the picture, from its centre, with y up. A 2D `position` is one of these.
// - A `uv` covers the G-buffer and the reference image, guard band included, with y down.

#import view

fn world_from_view(in_view: vec3f) -> vec3f {
    return in_view * view.camera.view_from_world;
}

fn picture_from_view(in_view: vec3f) -> vec2f {
    return in_view.xy / in_view.z * view.camera.focal;
}

// The direction in the picture of a small move from a point, both in view space. The result is not normalised.
fn picture_direction(point: vec3f, direction: vec3f) -> vec2f {
    return direction.xy - point.xy * (direction.z / point.z);
}

fn uv_from_picture(position: vec2f) -> vec2f {
    return 0.5 + position / view.camera.guard_extent * vec2f(0.5, -0.5);
}

fn picture_from_uv(uv: vec2f) -> vec2f {
    return (uv - 0.5) * vec2f(2.0, -2.0) * view.camera.guard_extent;
}

// For a texture that covers the picture alone, with no guard band.
fn unguarded_uv_from_picture(position: vec2f) -> vec2f {
    return 0.5 + position / view.camera.extent * vec2f(0.5, -0.5);
}

fn picture_from_unguarded_uv(uv: vec2f) -> vec2f {
    return (uv - 0.5) * vec2f(2.0, -2.0) * view.camera.extent;
}

// The ray through a position in the picture, in view space, with a depth of 1.
fn view_ray(position: vec2f) -> vec3f {
    return vec3f(position / view.camera.focal, 1.0);
}

// The ray through a position in the picture, in the world, with a depth of 1.
fn world_ray(position: vec2f) -> vec3f {
    return world_from_view(view_ray(position));
}

// The size in the world of one picture height, at a depth.
fn world_per_picture(depth: f32) -> f32 {
    return max(depth, view.camera.near) / view.camera.focal;
}

// A depth in a form for half floats, which are most precise near 0. That is where the camera looks.
fn log_depth(depth: f32) -> f32 {
    return log(depth / view.camera.focus_distance);
}
