// How much care a part of footage deserves, judged by the edges around it. A model is treated evenly.

#import camera
#import edges
#import footage
#import math

// The width over which a texture is told from a feature, in picture heights.
const SALIENCY_WIDTH = 0.09;
// An area may be a face as its share of skin rises through this range.
const FACE_SKIN_SHARE = vec2f(0.25, 0.6);
// A face has features, so its edges are stronger than this range.
const FACE_EDGES_MIN = vec2f(3.0, 6.0);
// A face has no texture, so its edges are weaker than this range.
const FACE_EDGES_MAX = vec2f(13.0, 19.0);
// A face is a close-up if skin has this share of an area that is so many times wider.
const CLOSE_UP_SKIN_SHARE = vec2f(0.55, 0.8);
const CLOSE_UP_WIDTHS = 4.0;
// The factor on detail in plain footage.
const FOOTAGE_DETAIL = 1.05;
// What a face adds to that factor.
const FACE_DETAIL = 1.5;
// How fast clutter lessens that factor.
const CLUTTER_DETAIL_DAMPING = 0.03;
// An area stops being empty as its edges rise between these strengths.
const EMPTY_EDGES = vec2f(0.7, 3.0);

struct Saliency {
    // A factor on detail. An eye needs drawing, and one pebble among many does not (Grigorescu et al. 2003, "Contour
    // Detection Based on Nonclassical Receptive Field Inhibition").
    detail_gain: f32,
    // From 0 to 1: the colour of skin, with some features but no texture. No error is noticed sooner than in a face.
    face: f32,
    // From 0 to 1: nothing is there, as in a clear sky.
    emptiness: f32,
}

fn saliency_at(position: vec2f) -> Saliency {
    if !IS_FOOTAGE {
        return Saliency(1.0, 0.0, 0.0);
    }
    let uv = uv_from_picture(position);
    let around = edges_at_uv(uv, SALIENCY_WIDTH);
    let is_skin = smooth_ramp(FACE_SKIN_SHARE, around.skin_share);
    // A face that fills the picture has features larger than the strokes, and needs no help.
    let far_around = edges_at_uv(uv, CLOSE_UP_WIDTHS * SALIENCY_WIDTH);
    let is_close_up = smooth_ramp(CLOSE_UP_SKIN_SHARE, far_around.skin_share);
    let has_features = smooth_ramp(FACE_EDGES_MIN, around.strength);
    let has_texture = smooth_ramp(FACE_EDGES_MAX, around.strength);

    var saliency: Saliency;
    saliency.face = is_skin * (1.0 - is_close_up) * has_features * (1.0 - has_texture);
    let damping = 1.0 + CLUTTER_DETAIL_DAMPING * edge_clutter(around);
    saliency.detail_gain = (FOOTAGE_DETAIL + FACE_DETAIL * saliency.face) / damping;
    saliency.emptiness = 1.0 - smooth_ramp(EMPTY_EDGES, around.strength);
    return saliency;
}
