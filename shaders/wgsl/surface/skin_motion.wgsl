// Draws how far an animated model's skin has moved since the last frame, for its particles to follow: Lu et al. 2010,
// §4.3. The triangles are drawn as they were in the last frame, since that is where the particles are.
//
// Reads: `previous_vertices` and `vertices`.
// Writes: `motion_vectors`. xyz: the motion, in this frame's view space. w: 1.
// A vertex owns one vertex of the rig.

#import drawable
#import skin
#import view

// The vertices in the last frame's pose.
@group(2) @binding(auto) var<storage, read> previous_vertices: array<SkinVertex>;

struct MotionVertex {
    @builtin(position) position: vec4f,
    @location(0) motion: vec3f,
}

@vertex
fn previous_vertex(@builtin(vertex_index) vertex: u32) -> MotionVertex {
    let previous = previous_vertices[vertex];
    let previous_point = previous.rest_stretch.xyz + skin_displacement(previous);
    let in_previous_view = drawable.history.previous_view_from_model * vec4f(previous_point, 1.0);
    let motion_in_model = skin_displacement(vertices[vertex]) - skin_displacement(previous);
    let motion_in_previous_view = drawable.history.previous_view_from_model * vec4f(motion_in_model, 0.0);

    var out: MotionVertex;
    let clip_xy = in_previous_view.xy * drawable.history.previous_focal / view.camera.guard_extent;
    out.position = vec4f(clip_xy, view.camera.near, in_previous_view.z);
    out.motion = (drawable.history.view_from_previous_view * motion_in_previous_view).xyz;
    return out;
}

@fragment
fn skin_motion(in: MotionVertex) -> @location(0) vec4f {
    return vec4f(in.motion, 1.0);
}
