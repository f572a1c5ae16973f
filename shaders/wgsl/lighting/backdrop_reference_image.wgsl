// Makes the reference image of the backdrop: a sky, and a ground that takes the models' shadows.
//
// Reads: `shadow_maps`.
// Writes: the backdrop's reference image and `direction_sums`. `backdrop_reference_image_with_tones` also writes its
// tones, for a PAM.
// A fragment owns one texel.
//
// The backdrop is a function of the ray alone, so it holds still through a zoom as the model does. Colours are in
// Oklab, and lengths in radii of the model.

#import camera
#import color
#import constants
#import drawable
#import fullscreen
#import ground_shadows
#import lamps
#import math
#import noise
#import style
#import tones
#import view

// The change of colour at a noise of 1 and a `backdrop_mottle` of 1.
const BACKDROP_MOTTLE_OKLAB = vec3f(0.035, 0.014, 0.02);

// The sky is laid out as if the camera were at least this far from the model.
const SKY_DISTANCE_MIN = 3.0;
// The sky's two octaves of noise: their features in a radian, and the strength of the finer.
const SKY_NOISE_FREQUENCIES = vec2f(7.0, 17.0);
const SKY_FINE_NOISE = 0.6;
// The sky glows behind the model's shaded side, so that both sides stand out from it. The glow's middle is this far
// away from the light, and this far up.
const GLOW_AWAY_FROM_LIGHT = vec2f(0.8, 0.0);
const GLOW_RISE = vec2f(0.0, 0.1);
// The exponent of the glow's Gaussian at a distance of 1, and the share by which noise changes the glow.
const GLOW_FALLOFF = 0.85;
const GLOW_NOISE = 0.35;
// The sky's strokes rise to the right at this angle.
const SKY_STROKE_ANGLE = 0.55;
// The angle that a noise of 1 adds.
const SKY_STROKE_ANGLE_NOISE = 0.7;
// Near the model they circle it: with this pull, which falls off as a Gaussian with this exponent.
const SKY_SWIRL = 0.7;
const SKY_SWIRL_FALLOFF = 0.5;

// A backdrop with an extent is an oval, whose x and y count for this much. Its coverage falls this fast at its rim.
const EXTENT_OVAL = vec2f(0.78, 1.15);
const EXTENT_SHARPNESS = 2.2;
// The share by which the extent varies with the sky's noise.
const EXTENT_NOISE = 0.13;
// The share by which the extent varies with a finer noise, and that noise's features in a radian.
const EXTENT_FINE_NOISE = 0.04;
const EXTENT_FINE_FREQUENCY = 43.0;
// A cast shadow is painted beyond the extent too, and wholly so from a strength of one over this.
const SHADOW_COVERAGE = 2.5;

// The ground has two octaves of noise, with this many features in a radius of the model.
const GROUND_NOISE_FREQUENCIES = vec2f(1.6, 4.1);
// The planes of the 3D noise from which those octaves are cut.
const GROUND_NOISE_PLANES = vec2f(0.5, 7.5);
// The strength of the finer octave.
const GROUND_FINE_NOISE = 0.5;
// The ground fades into the sky between these distances behind the model.
const HORIZON_BEHIND = vec2f(0.9, 2.3);
// The distance by which a noise of 1 moves that horizon.
const HORIZON_NOISE = 0.25;
// The ground also fades out between these distances from the model in any direction.
const HORIZON_AROUND = vec2f(3.0, 5.0);
// A flat style's horizon is this narrower range of the share of ground.
const FLAT_HORIZON = vec2f(0.46, 0.54);
// The light on the ground is a pool around the model: a Gaussian with this exponent at a distance of 1.
const POOL_FALLOFF = 0.3;
// Outside the pool, the ground has this share of the sky's colour, and is dimmed by this factor.
const FAR_GROUND_SKY_SHARE = 0.45;
const FAR_GROUND_DIMMING = 0.86;
// The ground's strokes are level, give or take this slope. They replace the sky's by this share of ground.
const GROUND_STROKE_SLOPE_NOISE = 0.16;
const GROUND_STROKES_SHARE = 0.6;

// Ground in a cast shadow keeps these shares of its lightness and chroma, and leans this far to blue.
const SHADOW_LIGHTNESS_SHARE = 0.58;
const SHADOW_CHROMA_SHARE = 0.4;
const SHADOW_CHROMA = vec2f(0.008, -0.03);
// The share of its colour that the ground loses in a full contact shadow.
const CONTACT_DARKENING = 0.45;
// A flat style has one even shadow, of this strength.
const FLAT_SHADOW_STRENGTH = 0.62;
// That shadow's edge lies where the soft shadows rise through this range.
const FLAT_SHADOW_EDGE = vec2f(0.2, 0.36);
// The weight of the contact shadow in finding that edge.
const FLAT_CONTACT_WEIGHT = 0.8;
// Through the gaps in a scan all the ground is in shadow, and black there would read as holes. So shadowed ground is
// lifted towards this lightness.
const SHADOW_LIGHTNESS_FLOOR = 0.3;
// The share of the way that it is lifted.
const SHADOW_FLOOR_LIFT = 0.75;

// For a PAM, the sky's tone with no glow.
const SKY_TONE = 0.1;
// The tone that full glow adds.
const SKY_TONE_PER_GLOW = 0.85;
// The glow that a noise of 1 counts for in the sky's tone.
const SKY_TONE_NOISE = 0.35;
// The ground's tone rises this fast with its share of the full light: for a print, and for thick paint.
const GROUND_TONE_GAINS = vec2f(1.65, 1.15);
// Taken from the ground's tone, so that shadows reach the PAM's darkest maps.
const GROUND_TONE_OFFSET = 0.55;

// The backdrop along one ray.
struct Backdrop {
    color: vec3f,
    coverage: f32,
    // Of strokes: see `double_angle`.
    orientation: vec2f,
    // From 0 in the sky to 1 on the ground.
    ground_share: f32,
    // The share of its full glow that the sky has, and the share of its full lightness that the ground has.
    sky_light: f32,
    ground_light: f32,
}

// Each from 0 for none to 1 for full shadow.
struct GroundShadows {
    cast_by_light: f32,
    contact: f32,
}

struct BackdropTargets {
    // Oklab and coverage, premultiplied.
    @location(0) color: vec4f,
    // See gbuffer.wgsl.
    @location(1) direction_sum: vec4f,
}

struct TonedBackdropTargets {
    @location(0) color: vec4f,
    @location(1) direction_sum: vec4f,
    // See `TonedReference`.
    @location(2) tone: vec4f,
}

fn mottle(color: vec3f, noise: vec4f) -> vec3f {
    return color + noise.xyz * BACKDROP_MOTTLE_OKLAB * style.backdrop_mottle;
}

// The coverage of a backdrop that has an extent, with bare canvas beyond.
fn extent_coverage(ray: vec3f, from_model: vec2f, noise: f32) -> f32 {
    let fine_noise = value_noise(ray * EXTENT_FINE_FREQUENCY).y;
    let extent = style.backdrop_extent * (1.0 + EXTENT_NOISE * noise + EXTENT_FINE_NOISE * fine_noise);
    return saturate(0.5 + EXTENT_SHARPNESS * (extent - length(from_model * EXTENT_OVAL)));
}

fn sky_noise(ray: vec3f) -> vec4f {
    let coarse = value_noise(ray * SKY_NOISE_FREQUENCIES.x);
    let fine = value_noise(ray * SKY_NOISE_FREQUENCIES.y);
    return coarse + SKY_FINE_NOISE * fine;
}

// `ray` is a unit vector in the world.
fn sky_along(ray: vec3f) -> Backdrop {
    // Where the ray passes the model, with x to the right and y up.
    let model_distance = max(length(drawable.model.centre) / drawable.model.radius, SKY_DISTANCE_MIN);
    let from_model = (view.camera.view_from_world * (ray - normalize(drawable.model.centre))).xy * model_distance;
    let noise = sky_noise(ray);

    let to_light = (view.camera.view_from_world * view.lighting.direction).xy;
    let from_glow = from_model + to_light * GLOW_AWAY_FROM_LIGHT - GLOW_RISE;
    let even_glow = exp(-GLOW_FALLOFF * dot(from_glow, from_glow));
    let glow = saturate(even_glow * (1.0 + GLOW_NOISE * noise.w * style.backdrop_mottle));

    let sweep = double_angle(unit_vector(SKY_STROKE_ANGLE + SKY_STROKE_ANGLE_NOISE * noise.w));
    let nearness = exp(-SKY_SWIRL_FALLOFF * dot(from_model, from_model));
    let swirl = SKY_SWIRL * double_angle(perpendicular(from_model)) * nearness;

    var sky: Backdrop;
    sky.color = mottle(mix(style.sky_color, style.glow_color, glow), noise);
    sky.coverage = extent_coverage(ray, from_model, noise.y);
    sky.orientation = sweep + swirl;
    sky.sky_light = glow + SKY_TONE_NOISE * noise.x * style.backdrop_mottle;
    return sky;
}

// `from_model` is the x and z of a point of the ground, from the model's centre.
fn ground_noise(from_model: vec2f) -> vec4f {
    let coarse = value_noise(vec3f(from_model * GROUND_NOISE_FREQUENCIES.x, GROUND_NOISE_PLANES.x));
    let fine = value_noise(vec3f(from_model * GROUND_NOISE_FREQUENCIES.y, GROUND_NOISE_PLANES.y));
    return coarse + GROUND_FINE_NOISE * fine;
}

fn ground_share_at(from_model: vec2f, noise: f32) -> f32 {
    let away_from_camera = normalize(drawable.model.centre.xz + 1e-9 * drawable.model.radius);
    let is_behind = smooth_ramp(HORIZON_BEHIND, dot(from_model, away_from_camera) + HORIZON_NOISE * noise);
    let is_far = smooth_ramp(HORIZON_AROUND, length(from_model));
    return view.lighting.ground_visibility * (1.0 - is_behind) * (1.0 - is_far);
}

fn unshadowed_ground_color(from_model: vec2f, noise: vec4f) -> vec3f {
    let pool = mix(1.0, exp(-POOL_FALLOFF * dot(from_model, from_model)), style.vignette);
    let far_color = mix(style.ground_color, style.sky_color, FAR_GROUND_SKY_SHARE) * FAR_GROUND_DIMMING;
    return mottle(mix(far_color, style.ground_color, pool), noise);
}

fn styled_shadows(world: vec3f) -> GroundShadows {
    let soft_cast = cast_shadow(world);
    let soft_contact = contact_shadow(world);
    let soft_either = max(soft_cast, FLAT_CONTACT_WEIGHT * soft_contact);
    let flat_cast = FLAT_SHADOW_STRENGTH * smooth_ramp(FLAT_SHADOW_EDGE, soft_either);
    var shadows: GroundShadows;
    shadows.cast_by_light = mix(soft_cast, flat_cast, style.flatness) * style.shadow_strength;
    shadows.contact = mix(soft_contact, 0.0, style.flatness) * style.shadow_strength;
    return shadows;
}

fn apply_shadows(lit: vec3f, shadows: GroundShadows) -> vec3f {
    let shaded = vec3f(SHADOW_LIGHTNESS_SHARE * lit.x, SHADOW_CHROMA_SHARE * lit.yz + SHADOW_CHROMA);
    let color = mix(lit, shaded, shadows.cast_by_light) * (1.0 - CONTACT_DARKENING * shadows.contact);
    let lifted = mix(color.x, min(lit.x, SHADOW_LIGHTNESS_FLOOR), SHADOW_FLOOR_LIFT);
    return vec3f(max(color.x, lifted), color.yz);
}

// Puts the ground at a point in the world in front of the sky.
fn add_ground(sky: Backdrop, world: vec3f) -> Backdrop {
    let from_model = (world - drawable.model.centre).xz / drawable.model.radius;
    let noise = ground_noise(from_model);
    let share = ground_share_at(from_model, noise.w);
    let shadows = styled_shadows(world);
    var color = apply_shadows(unshadowed_ground_color(from_model, noise), shadows);
    if view.lighting.lamp_count > 0u {
        let from_lamps = linear_from_oklab(style.ground_color) * lamp_light(world, vec3f(0.0, 1.0, 0.0));
        color = oklab_from_linear(linear_from_oklab(color) + from_lamps);
    }
    let color_share = mix(share, smooth_ramp(FLAT_HORIZON, share), style.flatness);
    let orientation = double_angle(vec2f(1.0, GROUND_STROKE_SLOPE_NOISE * noise.w));

    var backdrop = sky;
    backdrop.color = mix(sky.color, color, color_share);
    backdrop.coverage = max(sky.coverage, saturate(SHADOW_COVERAGE * shadows.cast_by_light) * share);
    backdrop.orientation = mix(sky.orientation, orientation, smoothstep(0.0, GROUND_STROKES_SHARE, share));
    backdrop.ground_share = share;
    backdrop.ground_light = color.x / style.ground_color.x;
    return backdrop;
}

fn backdrop_at(uv: vec2f) -> Backdrop {
    let ray = normalize(world_ray(picture_from_uv(uv)));
    var backdrop = sky_along(ray);
    if view.lighting.ground_visibility > 0.0 && ray.y < 0.0 {
        backdrop = add_ground(backdrop, ground_hit(ray));
    }
    backdrop.coverage = select(backdrop.coverage, 1.0, style.backdrop_extent == 0.0);
    return backdrop;
}

fn direction_sum_of(backdrop: Backdrop) -> vec4f {
    return vec4f(backdrop.orientation, backdrop.ground_share, 1.0);
}

@fragment
fn backdrop_reference_image(pixel: Pixel) -> BackdropTargets {
    let backdrop = backdrop_at(pixel.uv);
    return BackdropTargets(vec4f(backdrop.color, 1.0) * backdrop.coverage, direction_sum_of(backdrop));
}

// The PAM gives all the colour: its sky to the sky, and its darker tones to the ground, unless that is scanned land.
@fragment
fn backdrop_reference_image_with_tones(pixel: Pixel) -> TonedBackdropTargets {
    let backdrop = backdrop_at(pixel.uv);
    let is_ground = backdrop.ground_share > 0.5;
    let zone = select(SKY_ZONE, DEFAULT_ZONE, is_ground);
    let land_share = style.land_share * backdrop.ground_share;

    // A PAM's darkest tones would make mud of a whole picture of land, so land is evenly lit.
    let ground_light = mix(backdrop.ground_light, 1.0, land_share);
    let ground_gain = mix_range(GROUND_TONE_GAINS, style.pam_params[DEFAULT_ZONE].body);
    let ground_tone = ground_gain * ground_light - GROUND_TONE_OFFSET;
    let sky_tone = SKY_TONE + SKY_TONE_PER_GLOW * backdrop.sky_light;

    var tones: ToneSample;
    tones.tone = saturate(select(sky_tone, ground_tone, is_ground));
    tones.log_depth = FLAT_LOG_DEPTH;
    tones.zone = f32(zone);
    tones.coverage = 1.0;
    let color = mix(backdrop.color, style.ground_color, land_share);
    let toned = toned_reference(mix_with_palette(color, zone, tones.tone, 1.0 - land_share), tones);
    return TonedBackdropTargets(toned.color, direction_sum_of(backdrop), toned.tone);
}
