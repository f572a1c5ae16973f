// Draws strokes onto the canvas, in order.
//
// Reads: `strokes`, `brushes`, `reference_image` and `paper`.
// Writes: blends into the canvas's colour and height.
// Four vertices own one stroke. A swatch is given no area, since other passes draw those.

#import canvas
#import constants
#import math
#import pyramid
#import reference_image
#import samplers
#import stroke_quad
#import strokes
#import style
#import tile
#import view

// Whether any mark is other than a bristle brush.
override HAS_OTHER_MARKS: bool;
// Whether any layer has `grain`.
override HAS_GRAIN: bool;

// A brush's texture leaves a margin round its mark, so the quad is longer and wider than the stroke by these factors.
const BRUSH_MARGINS = vec2f(1.1, 1.2);
// The quad is this many pixels larger still, so that the edges of a fine stroke have room to be smooth.
const FRINGE_PX = 0.6;
// The stroke fades in over this many pixels from the quad's border.
const EDGE_FADE_PX = 1.4;
// A brush is streaked along its length, so that way it may have two texels to a pixel before a coarser mip level is
// used.
const LENGTHWISE_MIP_SHARE = 0.5;
// A stamp is drawn this many mip levels sharper.
const STAMP_MIP_BIAS = 0.6;

// A nearly dry bristle drags the paint beneath it along, and hides only this share of it. It hides all of it as its
// wetness rises between these.
const DRY_BRISTLE_HIDING = 0.55;
const HIDING_WETNESS = vec2f(0.1, 0.5);
// A fading stroke runs dry, bristle by bristle, so that it never looks like a ghost. The driest bristle is gone while
// the stroke still has about this opacity.
const DRY_OUT_SPREAD = 0.2;
// Added to a bristle's height, so that a low bristle holds some paint too.
const BRISTLE_LOAD_BASE = 0.4;

// A pen's half width goes with this power of a parabola, which tapers its ends.
const PEN_TAPER = 0.7;
// A dot is paler while its smaller radius is under one over this many pixels.
const DOT_FADE_PER_PX = 1.7;
// The height of a pen's line or a dot.
const ANALYTIC_MARK_HEIGHT = 0.4;

// A bristle reads the reference image this many picture heights nearer the stroke's middle, so that a stroke overruns
// an edge in its own shape.
const LOOK_BACK = 0.0055;
// Within this distance of the middle, a bristle looks back by less.
const LOOK_BACK_RADIUS = 0.012;
// The lift on a bristle for each tolerance by which the colour under it differs from the stroke's.
const LIFT_BY_COLOR = 0.4;
// The lift on a bristle that is wholly off the subject, if the stroke may not spill.
const LIFT_BY_SPILL = 1.5;
// The lift that a fully wet bristle withstands.
const HOLD_BY_WETNESS = 0.5;
// A bristle leaves the canvas as its lift rises through this range.
const LIFT_OFF = vec2f(0.7, 1.0);
// A tolerance that no difference of colour comes near.
const TOLERANCE_UNLIMITED = 1e3;

// A stroke flattens this share of the relief that it covers.
const RELIEF_FLATTENING = 0.75;

// A texture for each brush. Its channels are the fields of `Bristle`.
@group(2) @binding(auto) var brushes: texture_2d_array<f32>;

// Values are packed into fours, since a rasteriser pays for each location.
struct StrokeVertex {
    @builtin(position) position: vec4f,
    // xy: the quad point. zw: the offset from the stroke's middle, in the picture.
    @location(0) points: vec4f,
    // As in `Stroke`.
    @location(1) @interpolate(flat) paint_alpha: vec4f,
    @location(2) @interpolate(flat) streak_brush: vec4f,
    // xyz: the reference colour. w: how far the reference image may differ from it.
    @location(3) @interpolate(flat) reference_tolerance: vec4f,
    // xy: the brush's size in pixels. z: the paint's height. w: the brush's mip level.
    @location(4) @interpolate(flat) size_height_level: vec4f,
    // x: the layer's mark. y: its grain. z: 1 if the stroke must keep to the subject. w: the arc's curvature.
    @location(5) @interpolate(flat) mark_grain_confined_curvature: vec4f,
    // From an arc point to the brush's uv. xy: scale. zw: offset.
    @location(6) @interpolate(flat) uv_from_arc: vec4f,
    // `Stroke::position`.
    @location(7) @interpolate(flat) middle: vec2f,
}

// The mark at one pixel. Each field is from 0 to 1.
struct Bristle {
    coverage: f32,
    height: f32,
    // The share of the stroke's second colour.
    streak: f32,
    wetness: f32,
}

fn brush_mip_level(size_px: vec2f, mark: u32) -> f32 {
    let texels_per_pixel = vec2f(f32(BRUSH_LENGTH), f32(BRUSH_WIDTH)) / size_px;
    let level = log2(max(texels_per_pixel.y, LENGTHWISE_MIP_SHARE * texels_per_pixel.x));
    return level - select(0.0, STAMP_MIP_BIAS, mark == MARK_STAMP);
}

@vertex
fn stroke_vertex(@builtin(vertex_index) vertex: u32) -> StrokeVertex {
    let stroke = strokes[vertex / QUAD_VERTICES];
    let layer = stroke_layer(stroke);
    let mark = style.layers[layer].mark;
    let curvature = stroke_curvature(stroke);
    let tolerance = select(style.layers[layer].tolerance, TOLERANCE_UNLIMITED, ignores_reference(stroke));
    let is_confined = (style.layers[layer].spills == 0u) & !ignores_reference(stroke);

    let ends = stroke.ends * BRUSH_MARGINS.x;
    let sides = stroke.sides * BRUSH_MARGINS.y;
    let start = vec2f(ends.x, sides.x);
    let size = vec2f(ends.y, sides.y) - start;
    let size_px = size / view.tile.pixel_size;
    let fringe = vec2f(-FRINGE_PX, FRINGE_PX) * view.tile.pixel_size;
    let quad_point = quad_corner(vertex, ends + fringe, sides + fringe, curvature);
    let aimed_position = picture_from_quad(stroke, quad_point);

    var out: StrokeVertex;
    out.position = clip_from_picture(aimed_position + unpack2x16float(stroke.landing_offset), !is_swatch_mark(mark));
    out.points = vec4f(quad_point, aimed_position - stroke.position);
    out.paint_alpha = unpack4x8unorm(stroke.paint_alpha);
    out.streak_brush = unpack4x8unorm(stroke.streak_brush);
    out.reference_tolerance = vec4f(stroke.reference_color, tolerance);
    out.size_height_level = vec4f(size_px, stroke_height(stroke), brush_mip_level(size_px, mark));
    out.mark_grain_confined_curvature = vec4f(f32(mark), style.layers[layer].grain, f32(is_confined), curvature);
    out.uv_from_arc = vec4f(1.0 / size, -start / size);
    out.middle = stroke.position;
    return out;
}

// The share of a pixel that a pen's line covers, exact at any size. `offset_px` is from the line's middle.
fn pen_coverage(offset_px: vec2f, half_size_px: vec2f) -> f32 {
    let along = offset_px.x / half_size_px.x;
    let half_width = half_size_px.y * pow(saturate(1.0 - along * along), PEN_TAPER);
    let across = abs(offset_px.y);
    return saturate(0.5 + half_width - across) - saturate(0.5 - half_width - across);
}

// The share of a pixel that an elliptical dot covers.
fn dot_coverage(offset_px: vec2f, half_size_px: vec2f) -> f32 {
    let disc_point = offset_px / half_size_px;
    let radius = length(disc_point);
    // The distance to the rim, to first order.
    let outside_px = (radius - 1.0) * radius / max(length(disc_point / half_size_px), 1e-6);
    let tiny_dot_fade = min(DOT_FADE_PER_PX * min(half_size_px.x, half_size_px.y), 1.0);
    return saturate(0.5 - outside_px) * tiny_dot_fade;
}

fn sample_brush(in: StrokeVertex, uv: vec2f) -> Bristle {
    let brush = i32(in.streak_brush.w * 255.0 + 0.5);
    let level = in.size_height_level.w;
    let texel = textureSampleLevel(brushes, linear_sampler, uv, brush, level);
    // The outline of a magnified brush is sharpened again to the width of a pixel.
    let magnification = exp2(max(-level, 0.0));
    let coverage = saturate((texel.r - 0.5) * magnification + 0.5);
    return Bristle(coverage, texel.g, texel.b, texel.a);
}

// From 0 to 1: how far a bristle stays on the canvas. Where the reference image is plainly something else, bristles
// lift, the driest first.
fn bristle_contact(in: StrokeVertex, wetness: f32) -> f32 {
    let from_middle = in.points.zw;
    let looks_at = in.middle + from_middle * (1.0 - LOOK_BACK / max(length(from_middle), LOOK_BACK_RADIUS));
    // Premultiplied.
    let under = sample_at(reference_image, looks_at, 0.0);
    let tolerances_off = distance(under.rgb, in.reference_tolerance.xyz * under.a) / in.reference_tolerance.w;
    let is_confined = in.mark_grain_confined_curvature.z;
    let spill_lift = (LIFT_BY_SPILL - LIFT_BY_SPILL * under.a) * is_confined;
    let lift = max(LIFT_BY_COLOR * tolerances_off, spill_lift) - HOLD_BY_WETNESS * wetness;
    return 1.0 - smooth_ramp(LIFT_OFF, lift);
}

@fragment
fn draw_strokes(in: StrokeVertex) -> Paint {
    let size_px = in.size_height_level.xy;
    let curvature = in.mark_grain_confined_curvature.w;
    let uv = arc_from_quad(in.points.xy, curvature) * in.uv_from_arc.xy + in.uv_from_arc.zw;
    let inside_px = (0.5 - abs(uv - 0.5)) * size_px;
    let edge_fade = saturate((inside_px + FRINGE_PX) / EDGE_FADE_PX);
    if edge_fade.x * edge_fade.y == 0.0 {
        discard;
    }

    let stroke_alpha = in.paint_alpha.a;
    var bristle = sample_brush(in, uv);
    var coverage = bristle.coverage * edge_fade.x * edge_fade.y;
    var hiding = mix(DRY_BRISTLE_HIDING, 1.0, smooth_ramp(HIDING_WETNESS, bristle.wetness));
    let dryness = 1.0 - bristle.wetness * (BRISTLE_LOAD_BASE + bristle.height);
    var opacity = saturate(stroke_alpha * (1.0 + DRY_OUT_SPREAD) - DRY_OUT_SPREAD * dryness);
    if HAS_OTHER_MARKS {
        let mark = u32(in.mark_grain_confined_curvature.x);
        let is_analytic = mark >= MARK_PEN;
        let offset_px = (uv - 0.5) * size_px;
        let half_size_px = 0.5 * size_px / BRUSH_MARGINS;
        let of_pen = pen_coverage(offset_px, half_size_px);
        let of_dot = dot_coverage(offset_px, half_size_px);
        coverage = select(coverage, select(of_pen, of_dot, mark == MARK_DOT), is_analytic);
        bristle.height = select(bristle.height, ANALYTIC_MARK_HEIGHT, is_analytic);
        bristle.streak = select(bristle.streak, 0.0, is_analytic);
        bristle.wetness = select(bristle.wetness, 1.0, is_analytic);
        // Only bristles run dry. Any other mark hides as well as it is wet, and fades evenly.
        hiding = select(bristle.wetness, hiding, mark == MARK_BRISTLES);
        opacity = select(stroke_alpha, opacity, mark == MARK_BRISTLES);
    }
    if HAS_GRAIN {
        let grain = in.mark_grain_confined_curvature.y;
        coverage *= dry_coverage(in.position.xy, grain);
    }
    if coverage * opacity == 0.0 {
        discard;
    }

    let alpha = coverage * opacity * bristle_contact(in, bristle.wetness);
    let color = mix(in.paint_alpha.rgb, in.streak_brush.rgb, bristle.streak);
    let height = bristle.height * in.size_height_level.z;
    var paint: Paint;
    paint.color = vec4f(color, 1.0) * (alpha * hiding);
    paint.height = vec4f(height, 0.0, 0.0, RELIEF_FLATTENING) * alpha;
    return paint;
}
