// Where a stroke gets its colour. `fit_strokes` reads the reference image under the stroke, and then calls in turn:
//
// 1. `boost_contrast`, which overstates how that colour differs from its surroundings.
// 2. `light_stroke`, if any layer has a colour or a light of its own, which may replace it.
// 3. `load_brush`, which varies it from stroke to stroke, and adds a second colour for streaks.
//
// Colours are in Oklab, unless they are said to be linear.

#import camera
#import color
#import constants
#import footage
#import lamps
#import math
#import reference_image
#import samplers
#import shadow_map
#import stroke_light
#import stroke_variation
#import strokes
#import style

// A stroke's lightness is compared with a blur that is this many mip levels broader.
const CONTRAST_SURROUND_LEVELS = 2.0;
// A small difference from that blur is added again, with this gain.
const CONTRAST_BOOST = 0.95;
// How fast the gain falls as the difference grows, so that strong edges get no halo.
const CONTRAST_BOOST_ROLLOFF = 12.0;

// The G-buffer is averaged over this many taps, within this many spacings of a stroke.
const SURFACE_TAPS = 5;
const SURFACE_TAP_SPACINGS = 0.4;
// The gains of the style's lights on a stroke that is lit alone.
const STROKE_KEY_GAIN = 1.15;
const STROKE_FILL_GAIN = 0.55;
const STROKE_BOUNCE_GAIN = 0.3;
const STROKE_SPECULAR_GAIN = 0.5;
// Full key light takes away this share of the ambient light, so that lit colours stay pure.
const STROKE_AMBIENT_LOSS = 0.6;

// Factors on a layer's `vary_hue`, for Oklab's a and b.
const HUE_VARIETY = vec2f(0.8, 1.2);
// The factor on the variety of a black stroke.
const VARIETY_AT_BLACK = 0.7;
// Light colours vary more: each unit of lightness adds this to the factor.
const VARIETY_PER_LIGHTNESS = 1.6;
// The change of colour at a shared noise of 1 and a `noise_color` of 1.
const NOISE_OKLAB = vec3f(0.2, 0.12, 0.16);
// A bristle brush's streaks vary more than its paint by these factors, and lean away from the paint by this share.
const STREAK_VARIETY = vec3f(3.0, 1.6, 1.6);
const STREAK_OPPOSITION = 0.5;
// Any other mark's streaks are its paint, made darker and stronger by these factors.
const STAMP_STREAK_FACTORS = vec3f(0.74, 1.15, 1.15);

// The G-buffer's sums: see gbuffer.wgsl.
@group(2) @binding(auto) var color_sums: texture_2d<f32>;
@group(2) @binding(auto) var normal_sums: texture_2d<f32>;

struct LitColor {
    color: vec3f,
    // The share of the main light that reaches the stroke.
    key_visibility: f32,
}

// The unlit surface under a stroke.
struct SurfaceSample {
    srgb: vec3f,
    // 1 under open sky.
    ambient_occlusion: f32,
}

// A brush is never clean: beside its paint it carries a second colour, which comes through in streaks.
struct BrushColors {
    paint: vec3f,
    streak: vec3f,
}

// A painter overstates small differences of lightness, which is what keeps the drawing. `color` was read at `level`.
fn boost_contrast(position: vec2f, color: vec3f, level: f32) -> vec3f {
    let contrast = color.x - reference_bicubic(position, level + CONTRAST_SURROUND_LEVELS).x;
    let boost = CONTRAST_BOOST * contrast / (1.0 + CONTRAST_BOOST_ROLLOFF * abs(contrast));
    return color + vec3f(boost, 0.0, 0.0);
}

fn surface_under(stroke: SelectedStroke) -> SurfaceSample {
    var color_sum = vec4f(0.0);
    var occlusion_sum = 0.0;
    for (var tap = 0; tap < SURFACE_TAPS; tap++) {
        let offset = spiral_point(tap, SURFACE_TAPS) * (SURFACE_TAP_SPACINGS * stroke.spacing);
        let uv = uv_from_picture(stroke.position + offset);
        color_sum += textureSampleLevel(color_sums, linear_sampler, uv, 0.0);
        occlusion_sum += textureSampleLevel(normal_sums, linear_sampler, uv, 0.0).a;
    }
    let weight = max(color_sum.a, 1e-6);
    return SurfaceSample(color_sum.rgb / weight, saturate(occlusion_sum / weight));
}

// The linear colour that a layer's `color_source` names, before any light.
fn stroke_albedo(stroke: SelectedStroke, surface_srgb: vec3f) -> vec3f {
    let layer = selected_layer(stroke);
    let source = style.layers[layer].color_source;
    let model_srgb = select(surface_srgb, unpack4x8unorm(stroke.region_color).rgb, source == COLOR_FROM_REGION);
    let model_color = apply_exposure(linear_from_srgb(model_srgb) * style.tint);
    return select(model_color, linear_from_srgb(style.layers[layer].color), source == COLOR_FLAT);
}

// Replaces the reference image's colour with the layer's choice (the surface around the stroke, its region, or a flat
// colour), lit at the stroke's anchor: Hanson and Todd, §2.3.3. Unlike theirs, the light takes shadows.
// A stroke that copies the reference image keeps `reference_color`, and gains only a highlight.
fn light_stroke(stroke: SelectedStroke, reference_color: vec3f) -> LitColor {
    let layer = selected_layer(stroke);
    let is_on_model = !IS_FOOTAGE && style.layers[layer].support == ON_SUBJECT;
    let point = view_ray(stroke.position) * stroke.depth;
    let normal = normalize(unpack4x8snorm(stroke.normal).xyz);
    let world = world_from_view(point);
    let world_normal = world_from_view(normal);

    let key_visibility = select(1.0, key_light_visibility(world, world_normal), is_on_model);
    let unshadowed = phong(point, normal, style.layers[layer].shininess);
    let diffuse = unshadowed.diffuse * key_visibility;
    let specular = unshadowed.specular * select(key_visibility, 0.0, IS_FOOTAGE);

    let surface = surface_under(stroke);
    let occlusion = select(1.0, surface.ambient_occlusion, is_on_model);
    let key = style.key_light * (STROKE_KEY_GAIN * diffuse);
    let lamps = lamp_light(world, world_normal) * f32(is_on_model);
    let ambient_color = STROKE_FILL_GAIN * style.fill_light + STROKE_BOUNCE_GAIN * style.bounce_light;
    let ambient = ambient_color * (occlusion * occlusion * (1.0 - STROKE_AMBIENT_LOSS * diffuse));
    let light = mix(vec3f(1.0), key + lamps + ambient, style.layers[layer].shading);

    // The backdrop and footage have no surface and no regions, so there the reference image stands for both.
    let source = style.layers[layer].color_source;
    let copies_reference = source == COLOR_FROM_REFERENCE || (!is_on_model && source != COLOR_FLAT);
    let lit = select(stroke_albedo(stroke, surface.srgb) * light, linear_from_oklab(reference_color), copies_reference);
    let highlight = style.key_light * (STROKE_SPECULAR_GAIN * specular * style.layers[layer].specular);
    return LitColor(oklab_from_linear(lit + highlight), key_visibility);
}

// Hanson and Todd's ranges of hue, saturation and lightness (§2.2.2), here in Oklab and about the stroke's colour.
fn apply_color_ranges(color: vec3f, layer: u32, random: vec3f) -> vec3f {
    let hue_turn = mix_range(style.layers[layer].hue, random.x);
    let saturation = mix_range(style.layers[layer].saturation, random.y);
    let lightening = mix_range(style.layers[layer].lightness, random.z);
    return vec3f(color.x + lightening, rotate(color.yz, hue_turn) * saturation);
}

fn load_brush(layer: u32, color: vec3f, reference_lightness: f32, variation: Variation) -> BrushColors {
    let jitter = variation.jitter;
    let noise_offset = variation.noise.color * NOISE_OKLAB * style.layers[layer].noise_color;
    let base = apply_color_ranges(color, layer, jitter.color_ranges) + noise_offset;

    let layer_variety = vec3f(style.layers[layer].vary_lightness, HUE_VARIETY * style.layers[layer].vary_hue);
    let lightness_gain = VARIETY_AT_BLACK + VARIETY_PER_LIGHTNESS * reference_lightness;
    let variety = layer_variety * lightness_gain * variation.adaptation.color_variety;
    let paint_offset = jitter.color * variety;
    let paint = base + paint_offset;

    let streak_offset = (jitter.streak - 0.5) * variety * STREAK_VARIETY;
    let bristle_streak = base + streak_offset - paint_offset * STREAK_OPPOSITION;
    let streak = select(paint * STAMP_STREAK_FACTORS, bristle_streak, style.layers[layer].mark == MARK_BRISTLES);
    return BrushColors(paint, streak);
}
