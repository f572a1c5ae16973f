// The wash: the reference image as a first coat under all strokes, so that gaps between them never show as holes.
//
// Reads: `reference_image` and `paper`.
// Writes: `wash` blends into the canvas's colour and height. `mask_backdrop` writes only depth.
// A fragment owns one pixel.
//
// It can also be a watercolour, whose edges wander and darken and whose pigment settles in the paper: Bousseau et al.
// 2006, "Interactive Watercolor Rendering with Temporal Coherence and Abstraction".

#import canvas
#import color
#import fullscreen
#import math
#import reference_image
#import style
#import tile

// Whether this is the wash of the backdrop, which fills the canvas, rather than that of a model or of footage.
override IS_BACKDROP: bool;
// Whether the wash is a watercolour.
override HAS_WET_WASH: bool;

// A crisp wash fades in over this much of the reference image's coverage, to each side of a half. The backdrop's image
// has fewer texels, and so needs less.
const CRISP_SUBJECT_FADE = 0.12;
const CRISP_BACKDROP_FADE = 0.025;
// A soft wash fades in between these. It stops short of the outline, which is left to the strokes.
const SOFT_COVERAGE = vec2f(0.75, 0.97);

// How far a watercolour wanders with the paper, in picture heights: rightwards with its coarse noise, upwards with its
// height, and with its slope.
const WANDER = vec2f(0.003, 0.0016);
const WANDER_WITH_SLOPE = 0.0007;
// Edges are found by a blur of this mip level.
const SUBJECT_EDGE_LEVEL = 2.2;
const BACKDROP_EDGE_LEVEL = 0.8;
// An edge has its full pigment where the wash is this much darker than that blur.
const EDGE_DARKNESS = 0.045;
// The wet paper ends where that blur's coverage falls from these to a half.
const SUBJECT_RIM_COVERAGE = 0.95;
const BACKDROP_RIM_COVERAGE = 0.66;
// The pigment that an edge adds, and the most that the two kinds of edge together count for.
const EDGE_PIGMENT = 0.6;
const EDGE_STRENGTH_MAX = 1.2;
// The pigment that settles in the hollows of the paper's grain, and of its coarse noise.
const GRAIN_PIGMENT = 0.26;
const COARSE_PIGMENT = 0.12;
// The paper is left bare as lightness rises between these. The tops of its grain count as this much lighter.
const RESERVE_LIGHTNESS = vec2f(0.72, 0.97);
const RESERVE_GRAIN = 0.03;

// What the wash finds at one pixel.
struct WashSample {
    // Where the reference image is read.
    position: vec2f,
    // All 0 unless the wash is a watercolour.
    tooth: Tooth,
    oklab: vec3f,
    coverage: f32,
}

fn sample_wash(pixel: Pixel) -> WashSample {
    var found: WashSample;
    found.position = picture_from_tile_uv(pixel.uv);
    if HAS_WET_WASH {
        let tooth = tooth_at(pixel.position.xy);
        let wander = vec2f(tooth.coarse_noise, tooth.height) * WANDER + tooth.slope * WANDER_WITH_SLOPE;
        found.position += wander * style.wash_grain;
        found.tooth = tooth;
    }
    let reference = reference_at(found.position, style.wash_blur);
    let crisp_fade = select(CRISP_SUBJECT_FADE, CRISP_BACKDROP_FADE, IS_BACKDROP);
    let crisp_coverage = vec2f(0.5 - crisp_fade, 0.5 + crisp_fade);
    found.oklab = reference.rgb;
    found.coverage = smooth_ramp(mix(crisp_coverage, SOFT_COVERAGE, style.wash_blur), reference.a);
    return found;
}

// The paper's eq. 1: more pigment makes an sRGB colour darker and stronger, but leaves white alone.
fn with_pigment_density(color: vec3f, density: f32) -> vec3f {
    return saturate(color - (color - color * color) * (density - 1.0));
}

// `color` and the result are sRGB.
fn watercolor(color: vec3f, found: WashSample) -> vec3f {
    // Pigment gathers on the darker side of an edge, and where the wet paper ends.
    let around = reference_at(found.position, select(SUBJECT_EDGE_LEVEL, BACKDROP_EDGE_LEVEL, IS_BACKDROP));
    let is_dark_side = smoothstep(0.0, EDGE_DARKNESS, around.x - found.oklab.x);
    let is_rim = 1.0 - smoothstep(0.5, select(SUBJECT_RIM_COVERAGE, BACKDROP_RIM_COVERAGE, IS_BACKDROP), around.a);
    let gathered = EDGE_PIGMENT * style.wash_edges * min(is_dark_side + is_rim, EDGE_STRENGTH_MAX);
    let settled = -(GRAIN_PIGMENT * found.tooth.height + COARSE_PIGMENT * found.tooth.coarse_noise) * style.wash_grain;
    let dried = with_pigment_density(color, 1.0 + gathered + settled);

    let is_light = smooth_ramp(RESERVE_LIGHTNESS, found.oklab.x + RESERVE_GRAIN * found.tooth.height);
    return mix(dried, style.canvas_color, style.wash_reserve * is_light);
}

// Writes depth where nothing will show through a model's wash, so that the backdrop's strokes are not drawn there.
@fragment
fn mask_backdrop(pixel: Pixel) {
    if sample_wash(pixel).coverage < 1.0 {
        discard;
    }
}

@fragment
fn wash(pixel: Pixel) -> Paint {
    let found = sample_wash(pixel);
    if !IS_BACKDROP && found.coverage == 0.0 {
        discard;
    }
    var color = srgb_from_oklab(found.oklab);
    if HAS_WET_WASH {
        color = watercolor(color, found);
    }
    // The backdrop's wash is opaque everywhere, and is bare canvas where the backdrop ends.
    let hiding = select(style.subject_wash, style.backdrop_wash * found.coverage, IS_BACKDROP);
    let alpha = select(found.coverage, 1.0, IS_BACKDROP);
    return premultiplied_paint(mix(style.canvas_color, color, hiding), 0.0, alpha);
}
