// Draws one layer's tonal art map (TAM): Praun et al. 2001, "Real-Time Hatching", as in Chi and Lee 2006, §4.2.
//
// `find_strongest` finds the greatest strength of any swatch at each pixel. Four vertices own one swatch.
//   Reads: `strokes`, `swatches` and `gbuffer_depth`.
//   Writes: the maximum into `strongest_weights`.
// `sum_swatches` adds up the thresholds of the swatches that are about that strong. Four vertices own one swatch.
//   Reads: the same, `strongest_weights` and `tam_thresholds`.
//   Writes: adds into `threshold_sums`.
// `resolve` inks where the picture is darker than the threshold. A fragment owns one pixel.
//   Reads: `threshold_sums`, `reference_image` and `paper`.
//   Writes: blends into the canvas's colour and height.
//
// We depart from the papers in two ways. A texel holds the darkness at which it takes ink, so all tones are one map,
// and nest by construction. And swatches blend only along a narrow seam. So tone does not depend on how many overlap,
// and one that fades in spreads from its middle.

#import camera
#import canvas
#import color
#import constants
#import fullscreen
#import gbuffer_depth
#import math
#import reference_image
#import samplers
#import stroke_quad
#import strokes
#import style
#import swatches
#import tile
#import view

// The layer that is drawn.
override LAYER: u32;

// The map's size in picture heights, and the mip level that it is then drawn from. Each level has its own strokes.
const MAP_SIZE = 0.26;
const MAP_LEVEL = 2.0;
// The width of a seam in picture heights, over which a swatch's weight falls by this many octaves. A broad seam would
// be pale, since two patterns cancel.
const SEAM_WIDTH = 0.0035;
const SEAM_OCTAVES = 3.0;
// The share of its strength that a swatch loses on another surface.
const OTHER_SURFACE_LOSS = 0.8;
// A depth tolerance for the backdrop, which is all one surface.
const TOLERANCE_UNLIMITED = 1e3;
// Thresholds are summed as differences from their mean, and divided by √Σw², which keeps their variance.
const MEAN_THRESHOLD = 0.5;
// The weight of the strongest swatch at a pixel. It is a power of two, so it cancels exactly. It is large enough that
// the two limits below are normal half floats, and small enough that a thousand squares of it fit in one.
const FULL_WEIGHT = 8.0;
// Added to Σw², which is 0 where no swatch reaches.
const SQUARED_WEIGHT_GUARD = 1e-6 * FULL_WEIGHT * FULL_WEIGHT;
const_assert SQUARED_WEIGHT_GUARD >= HALF_FLOAT_NORMAL_MIN;
// Strokes fade in as Σw² rises through this range. Where no swatch reaches, the ink is plain grey.
const REACHED_SQUARED_WEIGHTS = vec2f(SQUARED_WEIGHT_GUARD, 10.0 * SQUARED_WEIGHT_GUARD);

// The edge of a stroke is blurred over this many pixels to each side.
const EDGE_BLUR_PX = 0.6;
// Added to that blur, as a darkness, for where the threshold is level.
const EDGE_BLUR_MIN = 0.004;
// The last strokes fade out under this darkness, so that white is left bare.
const INK_DARKNESS_MIN = 0.04;
// Strokes fade in as a texel of the map grows between these sizes, in pixels. Finer ones are drawn as plain grey.
const RESOLVED_TEXEL_PX = vec2f(0.2, 0.45);
// The ink fades in as the reference image's coverage rises between these.
const INK_COVERAGE = vec2f(0.38, 0.62);

// x: the weighted sum of differences from MEAN_THRESHOLD. y: the sum of the weights' squares.
@group(2) @binding(auto) var threshold_sums: texture_2d<f32>;
// The greatest `swatch_strength`.
@group(2) @binding(auto) var strongest_weights: texture_2d<f32>;
// The map: the darkness at which each texel takes ink.
@group(2) @binding(auto) var tam_thresholds: texture_2d<f32>;

// Values are packed together, since a rasteriser pays for each location.
struct SwatchVertex {
    @builtin(position) position: vec4f,
    @location(0) quad_point: vec2f,
    // x: the swatch's `log_depth`. y: the tolerance on that. z: the map's mip level. w: how far the swatch has faded
    // in.
    @location(1) @interpolate(flat) depth_tolerance_level_fade: vec4f,
    // xy: the swatch's half length and half width. z: the arc's curvature.
    @location(2) @interpolate(flat) half_size_curvature: vec3f,
    // From across and along the arc to the map's uv. xy: offset. z: scale.
    @location(3) @interpolate(flat) uv_from_arc: vec3f,
}

@vertex
fn swatch_vertex(@builtin(vertex_index) vertex: u32) -> SwatchVertex {
    let stroke = strokes[vertex / QUAD_VERTICES];
    let swatch = swatches[vertex / QUAD_VERTICES];
    let curvature = stroke_curvature(stroke);
    // A fixed layer's swatches grow with a zoom, and a finer level keeps their strokes as wide as before.
    let level = MAP_LEVEL - log2(swatch.scale / style.layers[LAYER].scale);
    let is_on_backdrop = style.layers[LAYER].support == ON_BACKDROP;
    let depth_tolerance = select(swatch_depth_tolerance(stroke), TOLERANCE_UNLIMITED, is_on_backdrop);
    // `fit_strokes` cubes the opacity, which suits a PAM.
    let fade = pow(swatch.weight, 1.0 / 3.0);

    var out: SwatchVertex;
    out.quad_point = quad_corner(vertex, stroke.ends, stroke.sides, curvature);
    out.position = clip_from_picture(picture_from_quad(stroke, out.quad_point), stroke_layer(stroke) == LAYER);
    out.depth_tolerance_level_fade = vec4f(swatch.log_depth, depth_tolerance, level, fade);
    out.half_size_curvature = vec3f(stroke.ends.y, stroke.sides.y, curvature);
    out.uv_from_arc = vec3f(swatch_random(swatch).xy, 1.0 / (MAP_SIZE * swatch.scale));
    return out;
}

fn arc_point_of(in: SwatchVertex) -> vec2f {
    return arc_from_quad(in.quad_point, in.half_size_curvature.z);
}

// How strongly a swatch claims a pixel: less towards its rim, while it fades, and on another surface. Discards a pixel
// that lies outside the swatch.
fn swatch_strength(in: SwatchVertex) -> f32 {
    let falloff = swatch_falloff(arc_point_of(in), in.half_size_curvature.xy);
    if falloff <= 0.0 {
        discard;
    }
    let swatch_depth = in.depth_tolerance_level_fade.x;
    let depth_tolerance = in.depth_tolerance_level_fade.y;
    let fade = in.depth_tolerance_level_fade.w;

    let picture_px = in.position.xy + view.tile.corner_px;
    let position = (picture_px * view.tile.pixel_size - view.camera.extent) * vec2f(1.0, -1.0);
    let depth = depth_at(uv_from_picture(position));
    let is_other_surface = other_surface_share(log_depth(depth), swatch_depth, depth_tolerance);
    let has_strayed = select(is_other_surface, 0.0, is_empty_depth(depth));
    return falloff * fade * (1.0 - OTHER_SURFACE_LOSS * has_strayed);
}

@fragment
fn find_strongest(in: SwatchVertex) -> @location(0) vec4f {
    return vec4f(swatch_strength(in));
}

@fragment
fn sum_swatches(in: SwatchVertex) -> @location(0) vec4f {
    let strength = swatch_strength(in);
    let strongest = textureLoad(strongest_weights, vec2i(in.position.xy), 0).x;
    // About how many spacings the pixel lies past the middle of the seam.
    let shortfall = max(1.0 - strength / max(strongest, 1e-3), 0.0);
    let weight = FULL_WEIGHT * exp2(-SEAM_OCTAVES * shortfall * style.layers[LAYER].spacing / SEAM_WIDTH);
    let uv = in.uv_from_arc.xy + arc_point_of(in).yx * in.uv_from_arc.z;
    let level = in.depth_tolerance_level_fade.z;
    let threshold = textureSampleLevel(tam_thresholds, repeat_sampler, uv, level).r;
    return vec4f((threshold - MEAN_THRESHOLD) * weight, weight * weight, 0.0, 0.0);
}

// From 0 to 1. A layer with no `tone` spans all lightnesses.
fn wanted_darkness(lightness: f32) -> f32 {
    let tone = style.layers[LAYER].tone;
    return falling_ramp(select(tone, vec2f(0.0, 1.0), tone.x == tone.y), lightness);
}

@fragment
fn resolve(pixel: Pixel) -> Paint {
    let sum = textureLoad(threshold_sums, vec2i(pixel.position.xy), 0);
    let squared_weights = sum.y;
    let threshold = MEAN_THRESHOLD + sum.x * inverseSqrt(squared_weights + SQUARED_WEIGHT_GUARD);
    let blur = EDGE_BLUR_PX * length(vec2f(dpdx(threshold), dpdy(threshold))) + EDGE_BLUR_MIN;
    let reference = reference_at(picture_from_tile_uv(pixel.uv), 0.0);
    let darkness = wanted_darkness(reference.x);
    let hatched = smoothstep(-blur, blur, darkness - threshold) * smoothstep(0.0, INK_DARKNESS_MIN, darkness);

    let texel_size = MAP_SIZE * style.layers[LAYER].scale * exp2(MAP_LEVEL) / f32(textureDimensions(tam_thresholds).x);
    let is_resolved = smooth_ramp(RESOLVED_TEXEL_PX, texel_size / view.tile.pixel_size);
    let is_reached = smooth_ramp(REACHED_SQUARED_WEIGHTS, squared_weights);
    let ink = mix(darkness, hatched, is_resolved * is_reached);

    let on_subject = smooth_ramp(INK_COVERAGE, reference.a);
    let on_paper = dry_coverage(pixel.position.xy, style.layers[LAYER].grain);
    let alpha = ink * on_subject * on_paper * style.layers[LAYER].opacity;
    let is_flat = style.layers[LAYER].color_source == COLOR_FLAT;
    let color = select(srgb_from_oklab(reference.rgb), style.layers[LAYER].color, is_flat);
    return premultiplied_paint(color, 0.0, alpha);
}
