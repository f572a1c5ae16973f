// How much care a place of footage deserves, by the edges around it.

#import camera
#import constants
#import footage
#import picture
#import samplers
#import style

// The width over which a texture is told from a feature.
const SURROUND = 0.09;
const LINE_MIN = 0.0024;

@group(2) @binding(auto) var edge_tensor: texture_2d<f32>;

struct Surround {
    // A factor on detail. An eye needs drawing, and one pebble among many does not (Grigorescu et al. 2003, "Contour
    // Detection Based on Nonclassical Receptive Field Inhibition").
    interest: f32,
    // From 0 to 1: the colour of skin, with some features but no texture. No error is noticed sooner than in a face.
    delicacy: f32,
    // From 0 to 1: nothing is there, as in a clear sky, and the eye can rest.
    calm: f32,
}

fn surround(place: vec2f) -> Surround {
    if !IS_FOOTAGE {
        return Surround(1.0, 0.0, 0.0);
    }
    let around = textureSampleLevel(edge_tensor, linear_sampler, uv_from_picture(place), level_for(edge_tensor, SURROUND));
    // A face that fills the picture has features larger than the strokes, and needs no help.
    let wide = textureSampleLevel(edge_tensor, linear_sampler, uv_from_picture(place), level_for(edge_tensor, 4.0 * SURROUND));
    let delicacy = smoothstep(0.25, 0.6, around.w) * (1.0 - smoothstep(0.55, 0.8, wide.w))
        * smoothstep(3.0, 6.0, around.z) * (1.0 - smoothstep(13.0, 19.0, around.z));
    let clutter = around.z - length(around.xy);
    return Surround((1.05 + 1.5 * delicacy) / (1.0 + 0.03 * clutter), delicacy, 1.0 - smoothstep(0.7, 3.0, around.z));
}

// Factors on a layer's keys. On a model they are all 1.
struct Touch {
    width: f32,
    length: f32,
    tolerance: f32,
    emphasis: f32,
    variety: f32,
    load: f32,
    miss: f32,
}

// The hand is steadier in a face, and sweeps through what is calm.
fn touch_at(place: vec2f, layer: u32, spacing: f32) -> Touch {
    let around = surround(place);
    let boldness = 1.0 - around.delicacy;
    let sweep = select(0.0, around.calm, style.layers[layer].mark == MARK_BRISTLES);
    // A photo has far more lines than a model, and they must be neither bold nor faint.
    let line = max(mix(0.5, 0.75, boldness), min(LINE_MIN / stroke_width(layer, spacing), 1.4));
    let is_ink = style.layers[layer].color_source == COLOR_FLAT && style.layers[layer].mark < MARK_DOT;
    return Touch(
        select(1.0, line, IS_FOOTAGE && is_line(layer)) * (1.0 + 0.25 * sweep),
        select(1.0, mix(0.55, 1.0, boldness), is_ink) * (1.0 + 0.6 * sweep),
        select(1.0, mix(0.5, 0.85, boldness), IS_FOOTAGE),
        mix(0.45, 1.0, boldness),
        mix(0.55, 1.0, boldness) * (1.0 - 0.35 * sweep),
        mix(0.7, 1.0, boldness) * (1.0 - 0.3 * sweep),
        mix(0.2, 1.0, boldness));
}
