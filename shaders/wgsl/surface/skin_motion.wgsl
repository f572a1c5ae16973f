// Draws how far the skin has moved since the last frame.

#import camera
#import history
#import skin

@group(2) @binding(auto) var<storage, read> previous_vertices: array<SkinVertex>;

struct Moving {
    @builtin(position) position: vec4f,
    @location(0) step: vec3f,
}

// Lu et al. 2010, §4.3: the last frame's triangles, each with where it goes in this one.
@vertex
fn previous_vertex(@builtin(vertex_index) vertex: u32) -> Moving {
    let before = previous_vertices[vertex];
    let in_view = (history.previous_view_from_model * vec4f(before.rest_stretch.xyz + shift_of(before), 1.0)).xyz;
    let step = history.previous_view_from_model * vec4f(shift_of(vertices[vertex]) - shift_of(before), 0.0);
    return Moving(vec4f(in_view.xy * history.previous_focal / camera.guard_extent, camera.near, in_view.z),
        (history.view_from_previous_view * step).xyz);
}

@fragment
fn skin_motion(moving: Moving) -> @location(0) vec4f {
    return vec4f(moving.step, 1.0);
}
