// Turns a splat into a triangle.

#import camera
#import splat

@group(2) @binding(auto) var<storage, read> splats: array<PackedSplat>;

fn clip_position(splat: Splat, corner: vec2f, push: f32) -> vec4f {
    let ray = normalize(splat.centre);
    let normal = normalize(splat.normal - ray * (splat.tilt + max(dot(splat.normal, ray), 0.0)));
    let u = normalize(cross(normal, select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), abs(normal.y) > 0.9)));
    let in_view = splat.centre + (u * corner.x + cross(normal, u) * corner.y) * splat.radius;
    let pushed = in_view * (1.0 + push * splat.radius / max(in_view.z, camera.near));
    // Depth is near / z, which is precise at any distance.
    return vec4f(pushed.xy * camera.focal / camera.guard_extent, camera.near, pushed.z);
}
