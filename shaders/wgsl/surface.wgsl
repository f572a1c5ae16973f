// Splats the cut into the surface buffers, as in Botsch et al. 2005, "High-Quality Surface
// Splatting on Today's GPUs": depth first, pushed back a little, then a weighted sum of all in front.

#import color
#import hash
#import regions
#import splat

// The layer whose borders are drawn.
override LAYER: u32;

@group(0) @binding(7) var<storage, read> splats: array<StoredSplat>;

// Only the middle of a disc hides what is behind it. Its faint rim would leave a dark halo.
const SOLID_RADIUS = 0.8;

fn clip_position(splat: Splat, corner: vec2f, push: f32) -> vec4f {
    let ray = normalize(splat.centre);
    let normal = normalize(splat.normal - ray * (splat.tilt + max(dot(splat.normal, ray), 0.0)));
    let u = normalize(cross(normal, select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), abs(normal.y) > 0.9)));
    let view = splat.centre + (u * corner.x + cross(normal, u) * corner.y) * splat.radius;
    let pushed = view * (1.0 + push * splat.radius / max(view.z, frame.near));
    // Depth is near / z, which is precise at any distance.
    return vec4f(pushed.xy * frame.focal / frame.reach, frame.near, pushed.z);
}

struct Solid {
    @builtin(position) position: vec4f,
    @location(0) corner: vec2f,
    @location(1) @interpolate(flat) zone: u32,
}

@vertex
fn solid(@builtin(vertex_index) vertex: u32) -> Solid {
    let corner = disc_corner(vertex);
    let splat = fetched(splats[vertex / 3u]);
    // A rough patch is thick, and blends through more depth than a smooth one.
    return Solid(clip_position(splat, corner * SOLID_RADIUS, 1.2 + 2.5 * (splat.tilt - TILT_MIN)), corner, splat.zone);
}

@fragment
fn round_off(disc: Solid) {
    if dot(disc.corner, disc.corner) > 1.0 {
        discard;
    }
}

// 0 is left for where there is no surface.
@fragment
fn round_off_with_zone(disc: Solid) -> @location(0) u32 {
    if dot(disc.corner, disc.corner) > 1.0 {
        discard;
    }
    return disc.zone + 1u;
}

struct Soft {
    @builtin(position) position: vec4f,
    @location(0) corner: vec2f,
    @location(1) @interpolate(flat) color: vec4f,
    @location(2) @interpolate(flat) normal: vec4f,
    @location(3) @interpolate(flat) guide: vec4f,
}

@vertex
fn soft(@builtin(vertex_index) vertex: u32) -> Soft {
    let splat = fetched(splats[vertex / 3u]);
    let corner = disc_corner(vertex);
    let color = unpack4x8unorm(splat.color_openness);
    let say = splat.weight * splat.say;
    return Soft(
        clip_position(splat, corner, 0.0),
        corner,
        vec4f(color.rgb, 1.0) * say,
        vec4f(splat.normal, color.a) * say,
        vec4f(splat.direction, min(splat.radius / world_per_picture(splat.centre.z), 100.0), 1.0) * splat.weight);
}

struct Sums {
    @location(0) color_weight: vec4f,
    @location(1) normal_openness: vec4f,
    // The doubled direction of strokes, the radius of splats in the picture, and the weight.
    @location(2) guide: vec4f,
}

@fragment
fn accumulate(disc: Soft) -> Sums {
    let inside = max(1.0 - dot(disc.corner, disc.corner), 0.0);
    // A sharp kernel keeps edges of colour. The guide takes a broad one, which does not dip between discs.
    let weight = inside * (0.02 + inside * inside * (0.3 + 0.7 * inside * inside));
    return Sums(disc.color * weight, disc.normal * weight, disc.guide * inside);
}

struct Signed {
    @builtin(position) position: vec4f,
    @location(0) corner: vec2f,
    @location(1) @interpolate(flat) signature: vec4f,
}

// Splats blend their regions' signatures, so a border is as smooth as an edge of colour. A signature is
// mostly the region's colour, so that a border is as strong as the change across it (Chi and Lee 2006, Fig. 15).
@vertex
fn signed(@builtin(vertex_index) vertex: u32) -> Signed {
    let splat = fetched(splats[vertex / 3u]);
    own_importance = f32(splat.region >> 24u) / 255.0;
    let region = region_of(splat.region & 0xffffffu, look.layers[LAYER].abstraction, picture_from_view(splat.centre));
    let chance = normalize(random4(region.number, 0u).xyz - 0.499) * select(0.16, 0.05, look.has_color != 0u);
    let signature = oklab_from_linear(linear_from_srgb(region.color)) * vec3f(2.6, 5.0, 5.0) + chance;
    return Signed(clip_position(splat, disc_corner(vertex), 0.0), disc_corner(vertex),
        vec4f(signature, 1.0) * (splat.weight * splat.say));
}

@fragment
fn sum_signatures(disc: Signed) -> @location(0) vec4f {
    let inside = max(1.0 - dot(disc.corner, disc.corner), 0.0);
    return disc.signature * (inside * inside);
}
