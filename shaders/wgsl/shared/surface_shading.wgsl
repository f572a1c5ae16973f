// How a point of a model is lit for its reference image. The model is a painter's, not a physicist's: a warm key light,
// a cool fill from the sky and a bounce from the ground, each shaped to keep forms readable. Light is linear.
//
// `gather_light` finds what falls on a point, `reflect_light` what that makes of its colour, and `add_temperature`
// overstates the colour of the light.

#import color
#import drawable
#import lamps
#import math
#import shadow_map
#import style
#import view

// The baked ambient occlusion is deepened by this power.
const OCCLUSION_POWER = 1.9;
// The ground hides up to this share of the sky from a surface near it.
const GROUND_OCCLUSION = 0.6;
// Above this height, in the model's radii, the ground hides nothing.
const GROUND_OCCLUSION_HEIGHT = 0.35;
// An upright surface feels this share of the ground's occlusion, and one that faces down all of it.
const GROUND_OCCLUSION_OF_WALL = 0.6;
// The share of direct light that still reaches a wholly occluded point.
const OCCLUDED_DIRECT_SHARE = 0.55;

// With this power the key light climbs almost evenly, so that lit forms keep their modelling.
const KEY_POWER = 1.45;
const KEY_GAIN = 1.25;
// The fill light on an upright surface that is seen edge on.
const FILL_BASE = 0.24;
// What facing up adds to the fill.
const FILL_UPWARDS = 0.2;
// What facing the camera adds to the fill.
const FILL_FACING = 0.24;
// Full key light takes away this share of the fill, so that lit colours stay pure.
const FILL_LOSS_IN_KEY = 0.6;
// The bounce light on any surface, so that no hollow is black.
const BOUNCE_BASE = 0.04;
// What is added on an open surface that faces down and away from the key light.
const BOUNCE_GAIN = 0.75;
// An upright surface gets this share of that gain.
const BOUNCE_ON_WALL = 0.45;
// How fast the share rises as the normal turns down.
const BOUNCE_DOWNWARDS = 0.65;

// Flat light falls in bands. Each unit of sky visibility moves a point by this share of all the bands.
const BAND_OCCLUSION_SHIFT = 0.3;
// The sky visibility that moves a point neither way.
const BAND_NEUTRAL_OCCLUSION = 0.8;
// The share of all the bands by which a mottling noise of 1 moves a point.
const BAND_NOISE = 0.07;
// The brightest band is this share of a step wide, and each step takes this range of the band under it.
const BRIGHTEST_BAND_WIDTH = 0.6;
const BAND_EDGE = vec2f(0.86, 1.0);
// The key light in the brightest band, and the share of it that rises evenly with the band rather than with its square.
const FLAT_KEY_GAIN = 0.95;
const FLAT_KEY_LINEAR_SHARE = 0.3;
// The fill light in the darkest band, and how much less the brightest has.
const FLAT_FILL = 0.5;
const FLAT_FILL_LOSS = 0.25;
// The bounce light in every band.
const FLAT_BOUNCE = 0.16;
// `Light::key_share` in the brightest band.
const FLAT_KEY_SHARE = 0.8;

// Blinn's exponent for the sheen.
const SHEEN_SHININESS = 90.0;
// The sheen's strength on black, and how much more it has on white.
const SHEEN_ON_BLACK = 0.08;
const SHEEN_PER_ALBEDO = 0.2;
// Near black, a colour counts as less saturated than it is. It has half its saturation at this albedo.
const HALF_SATURATION_ALBEDO = 0.05;
// A strong colour lights its own shadows by this much, since the sky's blue alone would turn them to mud.
const COLOR_BLEED = 0.3;
// The share of that bleed which a wholly occluded point gets.
const OCCLUDED_BLEED_SHARE = 0.35;
// The share of that bleed which any point gets in flat light.
const FLAT_BLEED_SHARE = 0.8;
// The light on a scan that keeps its own. A model that was made from a picture has 1.
const UNLIT_SCAN_LIGHT = 0.9;
// Too much light dims all channels alike, where clipping one would bleach the colour. That starts at this brightness,
// and has these rates for a grey and for a vivid colour.
const ROLLOFF_START = 0.75;
const ROLLOFF_RATES = vec2f(0.3, 0.9);

// A point counts as fully lit at this share of the key light, and as neither warm nor cool at this share of that.
const WARM_KEY_SHARE = 0.55;
const NEUTRAL_WARMTH = 0.65;
// The share of the difference in chroma between the key and fill lights that a unit of warmth adds.
const TEMPERATURE_GAIN = 0.3;

// A point of a model. Vectors are in the world.
struct SurfacePoint {
    world: vec3f,
    normal: vec3f,
    // A unit vector.
    to_eye: vec3f,
    albedo: vec3f,
    // As it was baked: 1 under open sky.
    ambient_occlusion: f32,
}

// What falls on a point.
struct Light {
    color: vec3f,
    // From 0 to 1: how much of the key light the point takes, by its angle and its shadows.
    key_share: f32,
    // From 0 in a cast shadow to 1 outside.
    key_visibility: f32,
    // The share of the sky that the point sees.
    sky_visibility: f32,
}

// 1 on a surface that faces the camera, and 0 on one that is seen edge on.
fn facing_of(point: SurfacePoint) -> f32 {
    return saturate(dot(point.normal, point.to_eye));
}

fn sky_visibility_at(point: SurfacePoint) -> f32 {
    let height = (point.world.y - view.lighting.floor_height) / drawable.model.radius;
    let nearness = 1.0 - smoothstep(0.0, GROUND_OCCLUSION_HEIGHT, height);
    let faces_ground = saturate(GROUND_OCCLUSION_OF_WALL - GROUND_OCCLUSION_OF_WALL * point.normal.y);
    let by_ground = view.lighting.ground_visibility * nearness * faces_ground;
    return pow(point.ambient_occlusion, OCCLUSION_POWER) * (1.0 - GROUND_OCCLUSION * by_ground);
}

// The share of the key light and of lamps that occlusion leaves.
fn direct_visibility(sky_visibility: f32) -> f32 {
    return mix(OCCLUDED_DIRECT_SHARE, 1.0, sky_visibility);
}

// The style's three lights, varying smoothly over the form.
fn smooth_light(point: SurfacePoint, key_share: f32, sky_visibility: f32) -> vec3f {
    let key = KEY_GAIN * key_share * direct_visibility(sky_visibility);

    let fill_by_angle = FILL_BASE + FILL_UPWARDS * point.normal.y + FILL_FACING * facing_of(point);
    let fill = sky_visibility * fill_by_angle * (1.0 - FILL_LOSS_IN_KEY * key_share);

    let faces_away = saturate(0.5 - 0.5 * dot(point.normal, view.lighting.direction));
    let faces_down = saturate(BOUNCE_ON_WALL - BOUNCE_DOWNWARDS * point.normal.y);
    let bounce = BOUNCE_BASE + BOUNCE_GAIN * sky_visibility * faces_away * faces_down;
    return style.key_light * key + style.fill_light * fill + style.bounce_light * bounce;
}

// From 0 in the darkest band of flat light to 1 in the brightest.
fn light_band(key_share: f32, sky_visibility: f32, noise: f32) -> f32 {
    // With the root, steps fall closer together in the shade, where the form turns.
    let by_key = sqrt(key_share * direct_visibility(sky_visibility));
    let by_sky = BAND_OCCLUSION_SHIFT * (sky_visibility - BAND_NEUTRAL_OCCLUSION);
    let steps = saturate(by_key + by_sky + BAND_NOISE * noise) * (style.light_steps + BRIGHTEST_BAND_WIDTH);
    let whole_steps = floor(steps) + smooth_ramp(BAND_EDGE, fract(steps));
    return min(whole_steps, style.light_steps) / style.light_steps;
}

// The style's three lights, within one band.
fn flat_light(band: f32) -> vec3f {
    let key = FLAT_KEY_GAIN * band * (FLAT_KEY_LINEAR_SHARE + (1.0 - FLAT_KEY_LINEAR_SHARE) * band);
    let fill = FLAT_FILL - FLAT_FILL_LOSS * band;
    return style.key_light * key + style.fill_light * fill + style.bounce_light * FLAT_BOUNCE;
}

// `noise` makes the edges of flat light wander.
fn gather_light(point: SurfacePoint, noise: f32) -> Light {
    let sky_visibility = sky_visibility_at(point);
    let key_visibility = key_light_visibility(point.world, point.normal);
    let key_share = pow(wrapped_diffuse(point.normal, view.lighting.direction), KEY_POWER) * key_visibility;
    let band = light_band(key_share, sky_visibility, noise);
    let from_style = mix(smooth_light(point, key_share, sky_visibility), flat_light(band), style.flatness);
    let from_lamps = lamp_light(point.world, point.normal) * direct_visibility(sky_visibility);

    var light: Light;
    light.color = from_style + from_lamps;
    light.key_share = mix(key_share, FLAT_KEY_SHARE * band * band, style.flatness);
    light.key_visibility = key_visibility;
    light.sky_visibility = sky_visibility;
    return light;
}

// A colour less its grey, over its brightness.
fn pure_hue(albedo: vec3f) -> vec3f {
    return (albedo - min_component(albedo)) / (max_component(albedo) + HALF_SATURATION_ALBEDO);
}

// From 0 for a grey to nearly 1 for a pure, bright colour.
fn vividness(albedo: vec3f) -> f32 {
    let saturation = max_component(pure_hue(albedo));
    return saturation * saturation;
}

fn diffuse_reflection(albedo: vec3f, light: Light) -> vec3f {
    let smooth_bleed_share = OCCLUDED_BLEED_SHARE + (1.0 - OCCLUDED_BLEED_SHARE) * light.sky_visibility;
    let bleed_share = mix(smooth_bleed_share, FLAT_BLEED_SHARE, style.flatness);
    let bleed = pure_hue(albedo) * vividness(albedo) * (COLOR_BLEED * (1.0 - light.key_share) * bleed_share);

    let unlit = vec3f(select(UNLIT_SCAN_LIGHT, 1.0, style.is_baked_picture != 0u));
    let relit = light.color + bleed * style.key_light;
    let reflected = albedo * mix(unlit, relit, style.relight) * view.lighting.footage_tint;

    let excess = max(max_component(reflected) - ROLLOFF_START, 0.0);
    return reflected / (1.0 + mix_range(ROLLOFF_RATES, vividness(albedo)) * excess);
}

// Flat light has no sheen.
fn sheen_reflection(point: SurfacePoint, light: Light) -> vec3f {
    let halfway = normalize(view.lighting.direction + point.to_eye);
    let lobe = pow(saturate(dot(point.normal, halfway)), SHEEN_SHININESS);
    let sheen = lobe * light.key_visibility * light.sky_visibility * (1.0 - style.flatness);
    let strength = SHEEN_ON_BLACK + SHEEN_PER_ALBEDO * max_component(point.albedo);
    return style.key_light * (sheen * strength * style.relight * style.relight);
}

fn reflect_light(point: SurfacePoint, light: Light) -> vec3f {
    return diffuse_reflection(point.albedo, light) + sheen_reflection(point, light);
}

// Pale colours take the temperature of their light more than physics says: warm in the key light, and cool out of it.
fn add_temperature(oklab: vec3f, albedo: vec3f, light: Light) -> vec3f {
    let is_lit = smoothstep(0.0, WARM_KEY_SHARE, light.key_share);
    let warmth = (is_lit - NEUTRAL_WARMTH) * (1.0 - vividness(albedo)) * style.relight * oklab.x;
    let cool_to_warm = oklab_from_linear(style.key_light).yz - oklab_from_linear(style.fill_light).yz;
    return vec3f(oklab.x, oklab.yz + cool_to_warm * (TEMPERATURE_GAIN * warmth));
}
