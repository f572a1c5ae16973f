// Splats the cut into the surface buffers, as in Botsch et al. 2005, "High-Quality Surface
// Splatting on Today's GPUs": depth first, pushed back a little, then a weighted sum of all in front.

#import camera
#import splat_raster

// Only the middle of a disc hides what is behind it. Its faint rim would leave a dark halo.
const SOLID_RADIUS = 0.8;

struct Solid {
    @builtin(position) position: vec4f,
    @location(0) corner: vec2f,
    @location(1) @interpolate(flat) zone: u32,
}

@vertex
fn depth_vertex(@builtin(vertex_index) vertex: u32) -> Solid {
    let corner = disc_corner(vertex);
    let splat = fetched(splats[vertex / 3u]);
    // A rough patch is thick, and blends through more depth than a smooth one.
    return Solid(clip_position(splat, corner * SOLID_RADIUS, 1.2 + 2.5 * (splat.tilt - TILT_MIN)), corner, splat.zone);
}

@fragment
fn write_depth(disc: Solid) {
    if dot(disc.corner, disc.corner) > 1.0 {
        discard;
    }
}

// 0 is left for where there is no surface.
@fragment
fn write_depth_and_zone(disc: Solid) -> @location(0) u32 {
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
fn attribute_vertex(@builtin(vertex_index) vertex: u32) -> Soft {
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
fn sum_attributes(disc: Soft) -> Sums {
    let inside = max(1.0 - dot(disc.corner, disc.corner), 0.0);
    // A sharp kernel keeps edges of colour. The guide takes a broad one, which does not dip between discs.
    let weight = inside * (0.02 + inside * inside * (0.3 + 0.7 * inside * inside));
    return Sums(disc.color * weight, disc.normal * weight, disc.guide * inside);
}
