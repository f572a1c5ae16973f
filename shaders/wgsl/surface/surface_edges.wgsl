// Finds contours, creases and the borders of regions in the G-buffer: Nguyen et al. 2003, "INSPIRE", §3.3.
//
// Reads: `normal_sums`, `direction_sums`, `gbuffer_depth` and `signature_sums`.
// Writes: the edge bands, before they are blurred. Each layer that uses edges has a channel.
// A fragment owns one texel.
//
// The paper filters n·v alone, and so misses an edge between faces that lean equally, and one surface before a parallel
// one. We filter coverage, depth and the whole normal. An edge of strength s becomes a band whose cross-section sums to
// 3 s texels.

#import camera
#import constants
#import fullscreen
#import gbuffer
#import gbuffer_depth
#import math
#import samplers
#import style
#import texels
#import view

// Whether any layer draws the borders of regions.
override HAS_BORDERS: bool;

// A band's width, in texels. A texel counts as inside the model if there is surface this far to each side.
const BAND_TEXELS = 3.0;
// As in Sobel's filter, each side's normal is smoothed along that side, by taps that are this many texels away.
const SIDE_SMOOTHING_TEXELS = 1.5;

// A jump in depth is a contour as it rises between these multiples of a splat's radius, which counts as at least this
// many picture heights. Magnified splats overlap like slates, which is no contour.
const DEPTH_JUMP_RADII = vec2f(2.0, 6.0);
const DEPTH_JUMP_RADIUS_MIN = 0.006;
// The strength of a contour within the model. Its outline has 1.
const INNER_CONTOUR_STRENGTH = 0.8;

// A crease at which the normal turns by this much would be as strong as the outline.
const CREASE_FULL_TURN = 0.95;
// No crease is stronger than this, so that a layer's `edge` can tell creases from the outline.
const CREASE_STRENGTH_MAX = 0.85;
// Any surface turns fast where it is seen edge on, so creases fade in as the facing rises between these.
const CREASE_FACING = vec2f(0.08, 0.35);
// The strength of a border for each unit by which the signature changes.
const BORDER_GAIN = 1.5;

// The G-buffer's sums: see gbuffer.wgsl.
@group(2) @binding(auto) var normal_sums: texture_2d<f32>;
@group(2) @binding(auto) var direction_sums: texture_2d<f32>;
// What `region_signatures` drew, with an array layer for each channel of the edge bands.
@group(2) @binding(auto) var signature_sums: texture_2d_array<f32>;

// The edges of the surface's shape at a texel. Each is from 0 to about 1.
struct ShapeEdges {
    contour: f32,
    crease: f32,
    // How far the texel is inside the model. Only there are creases and borders drawn.
    interior: f32,
}

// The offset in uv of the texel to one side: see `side_offset`.
fn side_uv(side: i32) -> vec2f {
    return vec2f(side_offset(side)) / vec2f(textureDimensions(direction_sums));
}

// How much a value changes across a band, from its values one texel to each side, which are two texels apart.
fn change_across_band(sides: array<vec3f, 4>) -> f32 {
    let changes = vec2f(distance(sides[0], sides[1]), distance(sides[2], sides[3]));
    return 0.5 * BAND_TEXELS * length(changes);
}

fn normal_at(uv: vec2f) -> vec3f {
    return normalize(textureSampleLevel(normal_sums, linear_sampler, uv, 0.0).xyz + 1e-9);
}

// From 0 to 1: how far one surface passes in front of another. A second difference of 1 / depth is 0 on any plane.
fn depth_jump(uv: vec2f, splat_radius: f32) -> f32 {
    let middle = depth_at(uv);
    var greatest_jump = 0.0;
    for (var line = 0; line < 4; line++) {
        // In turn (2, 0), (0, 2), (1, -1) and (1, 1).
        let along_axis = 2.0 * vec2f(f32(1 - line), f32(line));
        let diagonal = vec2f(1.0, f32(2 * line - 5));
        let offset = select(diagonal, along_axis, line < 2) / vec2f(textureDimensions(direction_sums));
        let ahead = depth_at(uv + offset);
        let behind = depth_at(uv - offset);
        let jump = abs(middle / ahead + middle / behind - 2.0) * view.camera.focal;
        let is_on_outline = is_empty_depth(max(middle, max(ahead, behind)));
        greatest_jump = max(greatest_jump, select(jump, 0.0, is_on_outline));
    }
    return smooth_ramp(DEPTH_JUMP_RADII, greatest_jump / max(DEPTH_JUMP_RADIUS_MIN, splat_radius));
}

fn shape_edges(uv: vec2f) -> ShapeEdges {
    var normals: array<vec3f, 4>;
    // Each is repeated in all three components, to suit `change_across_band`.
    var coverages: array<vec3f, 4>;
    var least_coverage = 1.0;
    var is_inside = true;
    for (var side = 0; side < 4; side++) {
        let beside = uv + side_uv(side);
        let along = SIDE_SMOOTHING_TEXELS * side_uv(side ^ 2);
        normals[side] = normalize(normal_at(beside - along) + normal_at(beside) + normal_at(beside + along) + 1e-9);
        let coverage = surface_coverage(textureSampleLevel(direction_sums, linear_sampler, beside, 0.0));
        coverages[side] = vec3f(coverage);
        least_coverage = min(least_coverage, coverage);
        is_inside = is_inside && !is_empty_depth(depth_at(uv + BAND_TEXELS * side_uv(side)));
    }
    // Within the model, few splats may be summed where there is no hole.
    let outline = select(change_across_band(coverages) / sqrt(3.0), 0.0, is_inside);
    let direction_sum = textureSampleLevel(direction_sums, linear_sampler, uv, 0.0);
    let splat_radius = direction_sum.z / max(direction_sum.w, 1e-4);
    let facing = -dot(normalize(normals[0] + normals[1] + 1e-9), normalize(view_ray(picture_from_uv(uv))));
    let turn = min(change_across_band(normals) / CREASE_FULL_TURN, CREASE_STRENGTH_MAX);

    var edges: ShapeEdges;
    edges.contour = max(outline, INNER_CONTOUR_STRENGTH * depth_jump(uv, splat_radius));
    edges.interior = select(0.0, least_coverage, is_inside);
    edges.crease = turn * edges.interior * smooth_ramp(CREASE_FACING, facing);
    return edges;
}

fn border_strength(uv: vec2f, channel: i32) -> f32 {
    var signatures: array<vec3f, 4>;
    for (var side = 0; side < 4; side++) {
        let sum = textureSampleLevel(signature_sums, linear_sampler, uv + side_uv(side), channel, 0.0);
        signatures[side] = sum.xyz / max(sum.w, 1e-5);
    }
    return min(BORDER_GAIN * change_across_band(signatures), 1.0);
}

// The strength of the kind of edge that a channel's layer draws.
fn channel_strength(uv: vec2f, channel: i32, edges: ShapeEdges) -> f32 {
    let source = channel_source(channel);
    var strength = select(max(edges.contour, edges.crease), edges.contour, source == FROM_CONTOURS);
    if HAS_BORDERS && source == FROM_BORDERS {
        strength = border_strength(uv, channel) * edges.interior;
    }
    return strength;
}

@fragment
fn surface_edges(pixel: Pixel) -> @location(0) vec4f {
    let edges = shape_edges(pixel.uv);
    return vec4f(
        channel_strength(pixel.uv, 0, edges),
        channel_strength(pixel.uv, 1, edges),
        channel_strength(pixel.uv, 2, edges),
        channel_strength(pixel.uv, 3, edges));
}
