// Splats the LOD cut into the G-buffer: Botsch et al. 2005, "High-Quality Surface Splatting on Today's GPUs". The first
// draw writes depth, pushed back a little. The second adds up all splats that lie in front of that.
//
// Reads: `splats`.
// Writes: first `gbuffer_depth`, and for a PAM `gbuffer_zones`. Then the three sums that gbuffer.wgsl describes.
// Three vertices own one splat.

#import camera
#import disc
#import gbuffer
#import splat
#import splat_raster

// Only this share of a disc's radius hides what is behind it. Its faint rim would leave a dark halo.
const SOLID_RADIUS = 0.8;
// Depth is pushed back by this many radii. A rough patch is thick, and blends through this many more for each unit of
// tilt.
const DEPTH_BIAS_RADII = 1.2;
const DEPTH_BIAS_PER_TILT = 2.5;
// Colour and normals take a sharp kernel, which keeps their edges. These are its shares of `disc_falloff` to the first,
// third and fifth power.
const SHARP_KERNEL = vec3f(0.02, 0.3, 0.7);
// The greatest radius that is summed, in picture heights, so that a splat at the camera does not overflow a half float.
const SUMMED_RADIUS_MAX = 100.0;

struct DepthVertex {
    @builtin(position) position: vec4f,
    @location(0) disc_point: vec2f,
    @location(1) @interpolate(flat) zone: u32,
}

// What a splat adds to each of `GbufferSums` in its middle.
struct AttributeVertex {
    @builtin(position) position: vec4f,
    @location(0) disc_point: vec2f,
    @location(1) @interpolate(flat) color: vec4f,
    @location(2) @interpolate(flat) normal: vec4f,
    @location(3) @interpolate(flat) direction: vec4f,
}

struct GbufferSums {
    @location(0) color: vec4f,
    @location(1) normal: vec4f,
    @location(2) direction: vec4f,
}

@vertex
fn depth_vertex(@builtin(vertex_index) vertex: u32) -> DepthVertex {
    let splat = splat_of_vertex(vertex);
    let depth_bias = DEPTH_BIAS_RADII + DEPTH_BIAS_PER_TILT * (splat.tilt - TILT_MIN);
    var out: DepthVertex;
    out.disc_point = disc_corner(vertex);
    out.position = splat_clip_position(splat, out.disc_point * SOLID_RADIUS, depth_bias);
    out.zone = splat.zone;
    return out;
}

@fragment
fn write_depth(in: DepthVertex) {
    if is_outside_disc(in.disc_point) {
        discard;
    }
}

@fragment
fn write_depth_and_zone(in: DepthVertex) -> @location(0) u32 {
    if is_outside_disc(in.disc_point) {
        discard;
    }
    return stored_from_zone(in.zone);
}

@vertex
fn attribute_vertex(@builtin(vertex_index) vertex: u32) -> AttributeVertex {
    let splat = splat_of_vertex(vertex);
    let color_ambient_occlusion = unpack4x8unorm(splat.color_ambient_occlusion);
    let color_weight = splat.weight * splat.color_weight;
    let radius_in_picture = min(splat.radius / world_per_picture(splat.centre.z), SUMMED_RADIUS_MAX);
    var out: AttributeVertex;
    out.disc_point = disc_corner(vertex);
    out.position = splat_clip_position(splat, out.disc_point, 0.0);
    out.color = vec4f(color_ambient_occlusion.rgb, 1.0) * color_weight;
    out.normal = vec4f(splat.normal, color_ambient_occlusion.a) * color_weight;
    out.direction = vec4f(splat.orientation, radius_in_picture, 1.0) * splat.weight;
    return out;
}

@fragment
fn sum_attributes(in: AttributeVertex) -> GbufferSums {
    // `direction_sums` gives the coverage, and so takes a broad kernel, which does not dip between discs.
    let broad = disc_falloff(in.disc_point);
    let sharp = broad * (SHARP_KERNEL.x + broad * broad * (SHARP_KERNEL.y + SHARP_KERNEL.z * broad * broad));
    return GbufferSums(in.color * sharp, in.normal * sharp, in.direction * broad);
}
