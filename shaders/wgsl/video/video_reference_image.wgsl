// Grades footage into the reference image that strokes copy, as `model_reference_image` lights a model into one.
//
// Reads: `filtered_video` and `ground_shadow`.
// Writes: the finest level of the reference image. `video_reference_image_with_tones` also writes its tones, for a PAM.
// A fragment owns one texel.

#import camera
#import color
#import footage
#import fullscreen
#import math
#import noise
#import pigment
#import pyramid
#import samplers
#import style
#import surface_noise
#import tones

// Whether lightness falls in flat bands.
override HAS_FLAT_LIGHT: bool;
// Whether the style lifts the darks.
override HAS_LIFT: bool;

// The widths of the blurs that give the broad tone, and that detail is measured against, in picture heights.
const BROAD_TONE_WIDTH = 0.2;
const DETAIL_WIDTH = 0.025;
// At a `lift` of 1, any lightness gains this share.
const LIFT_OF_ALL = 0.1;
// Where the broad tone is dark, lightness gains this share too.
const LIFT_OF_DARKS = 0.5;
// A broad tone stops being dark as it rises through this range.
const DARK_TONES = vec2f(0.25, 0.8);
// A strong colour cannot be light as well, and would be bleached. So it loses this share of LIFT_OF_DARKS, as its
// chroma rises through LIFT_CHROMAS.
const LIFT_LOSS_BY_CHROMA = 0.8;
const LIFT_CHROMAS = vec2f(0.06, 0.18);
// Detail is added again by this share, within these bounds, which favour dark detail.
const LIFT_DETAIL_GAIN = 0.6;
const LIFT_DETAIL_RANGE = vec2f(-0.15, 0.04);
// Colours that are lifted over this lightness count as bright.
const LIFT_BRIGHT_LIGHTNESS = 0.9;
// At a `lift` of 1, a bright colour loses this share of its excess.
const LIFT_BRIGHT_COMPRESSION = 0.7;
// A wash that leaves the paper bare is too thin to be black, which it lifts by this much.
const THIN_WASH_LIFT = 0.26;

// Footage in a model's shadow keeps these shares of its lightness and chroma, and leans this far to blue.
const SHADOW_LIGHTNESS_SHARE = 0.5;
const SHADOW_CHROMA_SHARE = 0.55;
const SHADOW_CHROMA = vec2f(0.004, -0.015);

// A photo has many things at many lightnesses, where a model has one light, and so it has more bands: this many, and
// this many more for each of the style's steps.
const BAND_COUNT_MIN = 5.0;
const BANDS_PER_STEP = 1.5;
// The lightness by which mottling moves the edges of bands, and the range of a band over which each step is taken.
const BAND_NOISE = 0.015;
const BAND_EDGE = vec2f(0.42, 0.58);
// How far a `flatness` of 1 goes towards the bands.
const BAND_STRENGTH = 0.85;

// A colour gains no chroma once its own has risen through this range, or it would leave the gamut and lose its
// modelling.
const STRONG_CHROMA = vec2f(0.04, 0.22);
// Footage takes these shares of a model's `limit_to_paint_range` and of its mottling.
const PAINT_RANGE_STRENGTH = 0.75;
const MOTTLE_STRENGTH = 0.6;
// The noise by which the light twinkles: its features in a picture height, and its plane.
const TWINKLE_NOISE_FREQUENCY = 22.0;
const TWINKLE_NOISE_PLANE = 0.5;

// A pyramid of the footage in premultiplied Oklab, from `video_prefilter` or `video_abstraction`.
@group(2) @binding(auto) var filtered_video: texture_2d<f32>;
// What the pass of that name drew.
@group(2) @binding(auto) var ground_shadow: texture_2d<f32>;

fn blurred_lightness(position: vec2f, width: f32) -> f32 {
    return unpremultiply(sample_bicubic(filtered_video, position, mip_level_for(filtered_video, width))).x;
}

// A drawing leaves the lights bare, and finds the form in the darks. So broad tone is lifted, and detail is not lost.
fn lifted_lightness(oklab: vec3f, position: vec2f) -> f32 {
    let is_dark = 1.0 - smooth_ramp(DARK_TONES, blurred_lightness(position, BROAD_TONE_WIDTH));
    let room = is_dark * (1.0 - LIFT_LOSS_BY_CHROMA * smooth_ramp(LIFT_CHROMAS, length(oklab.yz)));
    let gain = 1.0 + style.lift * (LIFT_OF_ALL + LIFT_OF_DARKS * room);
    let detail = clamp(oklab.x - blurred_lightness(position, DETAIL_WIDTH), LIFT_DETAIL_RANGE.x, LIFT_DETAIL_RANGE.y);
    let lifted = oklab.x * gain + LIFT_DETAIL_GAIN * style.lift * detail;

    let darkness = 1.0 - saturate(lifted);
    let thinning = THIN_WASH_LIFT * style.wash_reserve * darkness * darkness;
    let compression = LIFT_BRIGHT_COMPRESSION * max(lifted - LIFT_BRIGHT_LIGHTNESS, 0.0) * style.lift;
    return lifted + thinning - compression;
}

fn apply_ground_shadow(oklab: vec3f, uv: vec2f) -> vec3f {
    let shaded = vec3f(SHADOW_LIGHTNESS_SHARE * oklab.x, SHADOW_CHROMA_SHARE * oklab.yz + SHADOW_CHROMA);
    return mix(oklab, shaded, textureSampleLevel(ground_shadow, linear_sampler, uv, 0.0).x);
}

fn mottle_noise(position: vec2f) -> vec4f {
    let coarse = footage_noise(position, MOTTLE_COARSE_SIZE, 0.0);
    let fine = footage_noise(position, MOTTLE_FINE_SIZE, 0.0);
    return (coarse + MOTTLE_FINE_STRENGTH * fine) * style.subject_mottle;
}

fn banded_lightness(lightness: f32, noise: f32) -> f32 {
    let band_count = BAND_COUNT_MIN + BANDS_PER_STEP * style.light_steps;
    let bands = (lightness + BAND_NOISE * noise) * band_count;
    let whole_bands = floor(bands) + smooth_ramp(BAND_EDGE, fract(bands));
    return mix(lightness, whole_bands / band_count, BAND_STRENGTH * style.flatness);
}

fn apply_chroma_gain(oklab: vec3f) -> vec3f {
    let is_strong = smooth_ramp(STRONG_CHROMA, length(oklab.yz));
    let gain = mix(style.footage_chroma, min(style.footage_chroma, 1.0), is_strong);
    return vec3f(oklab.x, oklab.yz * gain);
}

// Oklab and coverage, not premultiplied.
fn grade(pixel: Pixel) -> vec4f {
    let position = picture_from_uv(pixel.uv);
    let prefiltered = unpremultiply(textureLoad(filtered_video, vec2i(pixel.position.xy), 0));
    var oklab = prefiltered.xyz;
    if HAS_LIFT {
        oklab.x = lifted_lightness(oklab, position);
    }
    oklab = apply_ground_shadow(oklab, pixel.uv);
    var noise = vec4f(0.0);
    if HAS_MOTTLE {
        noise = mottle_noise(position);
    }
    if HAS_FLAT_LIGHT {
        oklab.x = banded_lightness(oklab.x, noise.w);
    }
    oklab = limit_to_paint_range(apply_chroma_gain(oklab), PAINT_RANGE_STRENGTH);
    oklab += MOTTLE_STRENGTH * mottle_offset(noise);
    return vec4f(oklab, prefiltered.a);
}

@fragment
fn video_reference_image(pixel: Pixel) -> @location(0) vec4f {
    let graded = grade(pixel);
    return vec4f(graded.xyz, 1.0) * graded.a;
}

@fragment
fn video_reference_image_with_tones(pixel: Pixel) -> TonedReference {
    let graded = grade(pixel);
    let on_footage = picture_from_uv(pixel.uv) - footage_drift();
    let twinkle_noise = value_noise(vec3f(on_footage * TWINKLE_NOISE_FREQUENCY, TWINKLE_NOISE_PLANE));
    let lightness = graded.x * (1.0 + twinkle_gain(DEFAULT_ZONE, twinkle_noise.xy));

    let palette_share = style.pam_params[DEFAULT_ZONE].palette_share;
    var tones: ToneSample;
    tones.tone = tone_from_lightness(lightness, palette_share);
    tones.log_depth = FLAT_LOG_DEPTH;
    tones.zone = f32(DEFAULT_ZONE);
    tones.coverage = graded.a;
    let oklab = mix_with_palette(vec3f(lightness, graded.yz), DEFAULT_ZONE, tones.tone, palette_share);
    return toned_reference(oklab, tones);
}
