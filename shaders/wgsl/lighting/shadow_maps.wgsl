// Draws the shadow casters as discs into one depth map: that from the main light, or that from under the ground.
//
// Reads: `casters`.
// Writes: one layer of `shadow_maps`.
// Three vertices own one caster.

#import disc
#import view

// The layer that is drawn: 0 from the light, and 1 from under the ground.
override MAP: i32;

// A disc faces the light from the back of its sphere, so that it does not shade its neighbours. The maps' depth has
// half the scale of their clip x and y, so this is one radius.
const DISC_DEPTH_OFFSET = 0.5;

// xyz: a centre in the world. w: a radius.
@group(2) @binding(auto) var<storage, read> casters: array<vec4f>;

struct CasterVertex {
    @builtin(position) position: vec4f,
    @location(0) disc_point: vec2f,
}

@vertex
fn caster_vertex(@builtin(vertex_index) vertex: u32) -> CasterVertex {
    let caster = casters[vertex / DISC_VERTICES];
    let clip_from_world = view.lighting.shadow_from_world[MAP];
    let clip_per_world = length(vec3f(clip_from_world[0].x, clip_from_world[1].x, clip_from_world[2].x));
    let radius = caster.w * clip_per_world;
    let centre = clip_from_world * vec4f(caster.xyz, 1.0);
    let corner = disc_corner(vertex);
    return CasterVertex(centre + vec4f(corner, DISC_DEPTH_OFFSET, 0.0) * radius, corner);
}

@fragment
fn discard_outside_disc(in: CasterVertex) {
    if is_outside_disc(in.disc_point) {
        discard;
    }
}
