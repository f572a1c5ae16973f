// Whether the reference image calls for a stroke, by the layer's `detail`, `curvature`, `gradient` and `importance`.
//
// A fine stroke is needed where a brush twice as broad would blur the picture (Hertzmann 1998, "Painterly Rendering
// with Curved Brush Strokes of Multiple Sizes"), or where the surface turns too far under it (Yan et al. 2008, §6.3).

#import camera
#import drawable
#import edges
#import footage
#import hash
#import importance
#import math
#import pyramid
#import reference_image
#import saliency
#import strokes
#import style

// Whether any layer has a `gradient` range.
override HAS_GRADIENT_RANGES: bool;

// A stroke fades in as the reference image's coverage rises between these.
const DEMAND_COVERAGE = vec2f(0.15, 0.7);

// The width that Sobel's filter spans in a picture of 512 rows, so that the thresholds of Lu et al. hold.
const GRADIENT_SPAN = 0.0156;
// A stroke fades in, or out, between these factors on an end of its layer's `gradient`.
const GRADIENT_RANGE_FADE = vec2f(0.8, 1.2);

// The two blurs that are compared, in mip levels from that of the stroke's width.
const SHARP_BLUR_LEVELS = -0.5;
const BROAD_BLUR_LEVELS = 1.25;
// The weights of their differences in Oklab and in coverage.
const BLUR_ERROR_WEIGHTS = vec4f(1.0, 1.3, 1.3, 0.13);
// Edges within this many stroke widths add to the error, with this weight.
const CONTRAST_WIDTHS = 1.5;
const CONTRAST_WEIGHT = 0.3;

// Each stroke multiplies its layer's thresholds by a random factor, so that detail thins out rather than ends. These
// are that factor's least value, and the width of its range.
const THRESHOLD_FACTOR_MIN = 0.7;
const THRESHOLD_FACTOR_SPREAD = 0.6;
// A stroke fades in between these multiples of its threshold.
const THRESHOLD_FADE = vec2f(0.6, 1.6);
// Painted importance calls for a stroke too. Each stroke has a random threshold of up to this.
const PAINTED_THRESHOLD_MAX = 0.8;
// How fast the stroke fades in past that threshold.
const PAINTED_STEEPNESS = 5.0;
// The error that trilinear taps find may fall short of what bicubic ones do by this factor.
const TRILINEAR_ERROR_MARGIN = 1.15;

// A stroke that may be needed.
struct DemandQuery {
    layer: u32,
    position: vec2f,
    spacing: f32,
    seed: u32,
    // The angle by which the surface turns in one spacing.
    surface_turn: f32,
    painted_importance: f32,
}

// A query for a stroke that lies on no node, and so has no curvature and no painted importance.
fn flat_query(layer: u32, position: vec2f, spacing: f32, seed: u32) -> DemandQuery {
    var query: DemandQuery;
    query.layer = layer;
    query.position = position;
    query.spacing = spacing;
    query.seed = seed;
    return query;
}

// The share of the picture's detail that strokes see, by the style's `emphasis`: Lu et al. 2010, §7.1.
fn emphasis_at(position: vec2f) -> f32 {
    let point_of_interest = picture_from_unguarded_uv(style.emphasis.xy);
    let radius = style.emphasis.z;
    let share_outside = style.emphasis.w;
    let share = mix(1.0, share_outside, smoothstep(0.0, radius, distance(position, point_of_interest)));
    return share * select(1.0, drawable.footage.emphasis, IS_FOOTAGE);
}

// The change of colour that a layer's `gradient` is compared with: Lu et al. 2010, §3.1.
fn color_gradient_at(position: vec2f) -> f32 {
    let edges = unpack_edges(sample_at(edge_tensor, position, 0.0));
    return edges.strength * GRADIENT_SPAN * emphasis_at(position);
}

// The share of a stroke that its layer's `gradient` leaves. A range that ends at 1 has no end.
fn gradient_range_share(layer: u32, position: vec2f) -> f32 {
    let range = style.layers[layer].gradient;
    let multiples = (color_gradient_at(position) + 1e-5) / max(range, vec2f(1e-6));
    let past_start = smooth_ramp(GRADIENT_RANGE_FADE, multiples.x);
    let past_end = smooth_ramp(GRADIENT_RANGE_FADE, multiples.y);
    return past_start * select(1.0 - past_end, 1.0, range.y == 1.0);
}

// How far a broader brush would miss the reference image, from two blurs of it and the `contrast` across a stroke.
fn broad_brush_error(position: vec2f, sharp: vec4f, broad: vec4f, contrast: f32) -> f32 {
    let gain = emphasis_at(position) * saliency_at(position).detail_gain;
    let difference = length((sharp - broad) * BLUR_ERROR_WEIGHTS);
    // The two blurs agree along the very middle of an edge, where without the contrast a stroke would blink.
    return gain * length(vec2f(difference, CONTRAST_WEIGHT * contrast));
}

// The error, in x, and the turn of the surface, in y, that call for this stroke. A threshold of 0 is not used.
fn detail_thresholds(query: DemandQuery) -> vec2f {
    let factor = THRESHOLD_FACTOR_MIN + THRESHOLD_FACTOR_SPREAD * random4(query.seed, STREAM_SELECTION).x;
    return vec2f(style.layers[query.layer].detail, style.layers[query.layer].curvature) * factor;
}

// The share of a stroke that detail calls for, where a broader brush would miss by `error`.
fn detail_share(query: DemandQuery, thresholds: vec2f, error: f32) -> f32 {
    let multiples = select(vec2f(0.0), vec2f(error, query.surface_turn) / thresholds, thresholds > vec2f(0.0));
    let by_detail = smooth_ramp(THRESHOLD_FADE, max(multiples.x, multiples.y));
    let painted_threshold = PAINTED_THRESHOLD_MAX * random4(query.seed, STREAM_SELECTION).w;
    let by_painting = saturate(PAINTED_STEEPNESS * (query.painted_importance - painted_threshold));
    return max(by_detail, by_painting);
}

// From 0 to 1: how far a stroke is needed.
fn stroke_demand(query: DemandQuery) -> f32 {
    let position = query.position;
    let width = stroke_width(query.layer, query.spacing);
    let level = mip_level_for(reference_image, width);
    let sharp = reference_bicubic(position, level + SHARP_BLUR_LEVELS);
    let random = random4(query.seed, STREAM_SELECTION).w;
    var share = smooth_ramp(DEMAND_COVERAGE, sharp.a);
    share *= importance_share(query.layer, position, query.painted_importance, random);
    if HAS_GRADIENT_RANGES {
        share *= gradient_range_share(query.layer, position);
    }
    let thresholds = detail_thresholds(query);
    if all(thresholds == vec2f(0.0)) {
        return share;
    }
    let contrast = edges_bicubic(position, CONTRAST_WIDTHS * width).strength * width;
    let broad = reference_bicubic(position, level + BROAD_BLUR_LEVELS);
    return share * detail_share(query, thresholds, broad_brush_error(position, sharp, broad, contrast));
}

// Whether `stroke_demand` can be more than 0, from three taps in place of 24.
fn may_be_in_demand(query: DemandQuery) -> bool {
    let thresholds = detail_thresholds(query);
    if all(thresholds == vec2f(0.0)) {
        return true;
    }
    let position = query.position;
    let width = stroke_width(query.layer, query.spacing);
    let level = mip_level_for(reference_image, width);
    let contrast = edges_trilinear(position, CONTRAST_WIDTHS * width).strength * width;
    let sharp = reference_trilinear(position, level + SHARP_BLUR_LEVELS);
    let broad = reference_trilinear(position, level + BROAD_BLUR_LEVELS);
    let error_max = TRILINEAR_ERROR_MARGIN * broad_brush_error(position, sharp, broad, contrast);
    return detail_share(query, thresholds, error_max) > 0.0;
}
