// Turns a splat into a triangle, for the passes that draw the LOD cut.

#import disc
#import splat
#import view

// The splats that `lod_cut` wrote.
@group(2) @binding(auto) var<storage, read> splats: array<PackedSplat>;

fn splat_of_vertex(vertex: u32) -> Splat {
    return unpack_splat(splats[vertex / DISC_VERTICES]);
}

// The clip position of a point of a splat's disc, pushed away from the camera by `depth_bias` radii.
fn splat_clip_position(splat: Splat, disc_point: vec2f, depth_bias: f32) -> vec4f {
    let ray = normalize(splat.centre);
    let turn_to_camera = splat.tilt + max(dot(splat.normal, ray), 0.0);
    let normal = normalize(splat.normal - ray * turn_to_camera);
    let any_other_axis = select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), abs(normal.y) > 0.9);
    let tangent = normalize(cross(normal, any_other_axis));
    let bitangent = cross(normal, tangent);
    let in_view = splat.centre + (tangent * disc_point.x + bitangent * disc_point.y) * splat.radius;
    let biased = in_view * (1.0 + depth_bias * splat.radius / max(in_view.z, view.camera.near));
    // The stored depth is near / z, which is precise at any distance.
    return vec4f(biased.xy * view.camera.focal / view.camera.guard_extent, view.camera.near, biased.z);
}
