// Splats a signature of each region, in which `surface_edges` finds borders.

#import camera
#import color
#import hash
#import regions
#import splat_raster
#import style

// The layer whose borders are drawn.
override LAYER: u32;

struct Signed {
    @builtin(position) position: vec4f,
    @location(0) corner: vec2f,
    @location(1) @interpolate(flat) signature: vec4f,
}

// Splats blend their regions' signatures, so a border is as smooth as an edge of colour. A signature is
// mostly the region's colour, so that a border is as strong as the change across it (Chi and Lee 2006, Fig. 15).
@vertex
fn signature_vertex(@builtin(vertex_index) vertex: u32) -> Signed {
    let splat = fetched(splats[vertex / 3u]);
    own_importance = f32(splat.region >> 24u) / 255.0;
    let region = region_of(splat.region & 0xffffffu, style.layers[LAYER].abstraction, picture_from_view(splat.centre));
    let chance = normalize(random4(region.number, 0u).xyz - 0.499) * select(0.16, 0.05, style.has_color != 0u);
    let signature = oklab_from_linear(linear_from_srgb(region.color)) * vec3f(2.6, 5.0, 5.0) + chance;
    return Signed(clip_position(splat, disc_corner(vertex), 0.0), disc_corner(vertex),
        vec4f(signature, 1.0) * (splat.weight * splat.say));
}

@fragment
fn region_signatures(disc: Signed) -> @location(0) vec4f {
    let inside = max(1.0 - dot(disc.corner, disc.corner), 0.0);
    return disc.signature * (inside * inside);
}
