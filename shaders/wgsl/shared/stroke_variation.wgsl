// Why no two strokes of a layer are alike. Each has random numbers of its own, shares a smooth noise with its
// neighbours, and on footage adapts to what it paints.

#import camera
#import constants
#import drawable
#import footage
#import hash
#import math
#import saliency
#import strokes
#import style
#import surface_noise

// Whether any layer has noise.
override HAS_NOISE: bool;

// Strokes are more careful in a face. These are the factors on a layer's keys there, which rise to 1 elsewhere.
const FACE_INK_LENGTH = 0.55;
const FACE_CONTRAST_BOOST = 0.45;
const FACE_COLOR_VARIETY = 0.55;
const FACE_THICKNESS = 0.7;
const FACE_LANDING_OFFSET = 0.2;
// Factors for all footage: in a face, and elsewhere.
const FOOTAGE_TOLERANCE = vec2f(0.5, 0.85);
// A photo has far more lines than a model, and they must be neither bold nor faint. These are the factors on their
// width: in a face, and elsewhere.
const FOOTAGE_LINE_WIDTH = vec2f(0.5, 0.75);
// A thinner line than this, in picture heights, is widened towards it, by no more than FOOTAGE_LINE_WIDENING_MAX.
const FOOTAGE_LINE_WIDTH_MIN = 0.0024;
const FOOTAGE_LINE_WIDENING_MAX = 1.4;
// A bristle brush sweeps through what is empty. These are the shares that its keys gain or lose there.
const SWEEP_WIDTH_GAIN = 0.25;
const SWEEP_LENGTH_GAIN = 0.6;
const SWEEP_COLOR_VARIETY_LOSS = 0.35;
const SWEEP_THICKNESS_LOSS = 0.3;

// A stroke's own random numbers. The strokes of a line are fixed to the picture, so all their variety must come from
// the noise, and each of these is in the middle of its range.
struct Jitter {
    // Even, from -1 to 1.
    width: f32,
    length: f32,
    angle: f32,
    curvature: f32,
    // From -1 to 1, and most often near 0.
    color: vec3f,
    thickness: f32,
    // Even, from 0 to 1.
    reversal: f32,
    streak: vec3f,
    color_ranges: vec3f,
}

// A smooth noise, from about -1 to 1, which neighbouring strokes share. Some fields share a channel.
struct SharedNoise {
    width: f32,
    angle: f32,
    landing: vec2f,
    color: vec3f,
}

// Factors on a layer's keys, by the saliency of footage. On a model they are all 1.
struct Adaptation {
    width: f32,
    length: f32,
    tolerance: f32,
    contrast_boost: f32,
    color_variety: f32,
    thickness: f32,
    landing_offset: f32,
}

struct Variation {
    jitter: Jitter,
    noise: SharedNoise,
    adaptation: Adaptation,
}

fn jitter_of(seed: u32, is_line: bool) -> Jitter {
    let amount = f32(!is_line);
    let shape = (2.0 * random4(seed, STREAM_SHAPE) - 1.0) * amount;
    let paint = (random4(seed, STREAM_COLOR_A) + random4(seed, STREAM_COLOR_B) - 1.0) * amount;
    let brush = select(random4(seed, STREAM_STREAK), vec4f(0.5), is_line);
    var jitter: Jitter;
    jitter.width = shape.x;
    jitter.length = shape.y;
    jitter.angle = shape.z;
    jitter.curvature = shape.w;
    jitter.color = paint.xyz;
    jitter.thickness = paint.w;
    jitter.reversal = brush.x;
    jitter.streak = brush.yzw;
    jitter.color_ranges = select(random4(seed, STREAM_COLOR_RANGES).xyz, vec3f(0.5), is_line);
    return jitter;
}

fn shared_noise_of(stroke: SelectedStroke) -> SharedNoise {
    let layer = selected_layer(stroke);
    let size = style.layers[layer].noise_size;
    var channels = vec4f(0.0);
    if HAS_NOISE && IS_FOOTAGE {
        channels = footage_noise(stroke.position, size, f32(layer));
    } else if HAS_NOISE {
        let from_centre = world_ray(stroke.position) * stroke.depth - drawable.model.centre;
        // Each layer reads another part of the noise.
        channels = model_noise(from_centre + f32(layer) * drawable.model.radius, size);
    }
    var noise: SharedNoise;
    noise.width = channels.w;
    noise.angle = channels.z;
    noise.landing = channels.xy;
    noise.color = channels.wxy;
    return noise;
}

fn adaptation_of(stroke: SelectedStroke) -> Adaptation {
    let layer = selected_layer(stroke);
    let mark = style.layers[layer].mark;
    let saliency = saliency_at(stroke.position);
    let boldness = 1.0 - saliency.face;
    let sweep = select(0.0, saliency.emptiness, mark == MARK_BRISTLES);

    let line_widening = min(FOOTAGE_LINE_WIDTH_MIN / stroke_width(layer, stroke.spacing), FOOTAGE_LINE_WIDENING_MAX);
    let line_width = max(mix_range(FOOTAGE_LINE_WIDTH, boldness), line_widening);
    let is_footage_line = IS_FOOTAGE && is_line_layer(layer);
    let is_ink = style.layers[layer].color_source == COLOR_FLAT && mark < MARK_DOT;

    var factors: Adaptation;
    factors.width = select(1.0, line_width, is_footage_line) * (1.0 + SWEEP_WIDTH_GAIN * sweep);
    factors.length = select(1.0, mix(FACE_INK_LENGTH, 1.0, boldness), is_ink) * (1.0 + SWEEP_LENGTH_GAIN * sweep);
    factors.tolerance = select(1.0, mix_range(FOOTAGE_TOLERANCE, boldness), IS_FOOTAGE);
    factors.contrast_boost = mix(FACE_CONTRAST_BOOST, 1.0, boldness);
    factors.color_variety = mix(FACE_COLOR_VARIETY, 1.0, boldness) * (1.0 - SWEEP_COLOR_VARIETY_LOSS * sweep);
    factors.thickness = mix(FACE_THICKNESS, 1.0, boldness) * (1.0 - SWEEP_THICKNESS_LOSS * sweep);
    factors.landing_offset = mix(FACE_LANDING_OFFSET, 1.0, boldness);
    return factors;
}

fn variation_of(stroke: SelectedStroke, is_line: bool) -> Variation {
    return Variation(jitter_of(stroke.seed, is_line), shared_noise_of(stroke), adaptation_of(stroke));
}
