// Depth maps of the model: one from the light, and one from under the ground.

#import lighting
#import splat

override MAP: i32;

@group(2) @binding(auto) var<storage, read> casters: array<vec4f>;

struct Disc {
    @builtin(position) position: vec4f,
    @location(0) corner: vec2f,
}

@vertex
fn caster_vertex(@builtin(vertex_index) vertex: u32) -> Disc {
    let caster = casters[vertex / 3u];
    let clip_from_world = lighting.shadow_from_world[MAP];
    let radius = caster.w * length(vec3f(clip_from_world[0].x, clip_from_world[1].x, clip_from_world[2].x));
    let corner = disc_corner(vertex);
    // The disc faces the light from the back of its sphere, so that it does not shade its neighbours.
    return Disc(clip_from_world * vec4f(caster.xyz, 1.0) + vec4f(corner, 0.5, 0.0) * radius, corner);
}

@fragment
fn discard_outside_disc(disc: Disc) {
    if dot(disc.corner, disc.corner) > 1.0 {
        discard;
    }
}
