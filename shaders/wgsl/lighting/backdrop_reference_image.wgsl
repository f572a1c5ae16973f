// The picture that the backdrop's strokes copy: a sky, and a ground that takes the model's shadow.
// It is a function of the ray alone, so it holds still through a zoom as the model does.

#import camera
#import constants
#import fullscreen
#import ground_shadows
#import hash
#import lamps
#import lighting
#import math
#import model
#import style
#import tones

const SHADOW_LIGHTNESS = 0.3;

fn mottled(oklab: vec3f, noise: vec4f) -> vec3f {
    return oklab + noise.xyz * vec3f(0.035, 0.014, 0.02) * style.backdrop_mottle;
}

struct Backdrop {
    @location(0) color: vec4f,
    // The doubled direction of strokes, the share of ground, and the weight.
    @location(1) guide: vec4f,
}

struct Behind {
    color: vec3f,
    guide: vec4f,
    // The share of its glow that the sky has, and the share of the full light that the ground has.
    lights: vec2f,
    coverage: f32,
}

fn behind(screen: Screen) -> Behind {
    let ray = normalize(world_ray(picture_from_uv(screen.uv)));
    // Where the ray passes the model, in its radii, with x to the right and y up.
    let radii_away = max(length(model.centre) / model.radius, 3.0);
    let beside = (camera.view_from_world * (ray - normalize(model.centre))).xy * radii_away;
    let noise = noise4(ray * 7.0) + 0.6 * noise4(ray * 17.0);

    // The sky is lightest behind the model's shaded side, so that both sides stand out from it.
    let from_glow = beside + (camera.view_from_world * lighting.direction).xy * vec2f(0.8, 0.0) - vec2f(0.0, 0.1);
    let glow = exp(-0.85 * dot(from_glow, from_glow)) * (1.0 + 0.35 * noise.w * style.backdrop_mottle);
    var color = mottled(mix(style.sky_color, style.glow_color, saturate(glow)), noise);
    let sweep = 0.55 + 0.7 * noise.w;
    var direction = doubled(vec2f(cos(sweep), sin(sweep)))
        + 0.7 * doubled(perpendicular(beside)) * exp(-0.5 * dot(beside, beside));

    var coverage = saturate(0.5 + 2.2
        * (style.backdrop_extent * (1.0 + 0.13 * noise.y + 0.04 * noise4(ray * 43.0).y) - length(beside * vec2f(0.78, 1.15))));
    var ground = 0.0;
    var lights = vec2f(saturate(glow) + 0.35 * noise.x * style.backdrop_mottle, 0.0);
    if lighting.ground_visibility > 0.0 && ray.y < 0.0 {
        let world = ray * (lighting.floor_height / ray.y);
        let offset = (world - model.centre).xz / model.radius;
        let beyond = dot(offset, normalize(model.centre.xz + 1e-9 * model.radius));
        let grain = noise4(vec3f(offset * 1.6, 0.5)) + 0.5 * noise4(vec3f(offset * 4.1, 7.5));
        ground = lighting.ground_visibility * (1.0 - smoothstep(0.9, 2.3, beyond + 0.25 * grain.w))
            * (1.0 - smoothstep(3.0, 5.0, length(offset)));

        let pool = mix(1.0, exp(-0.3 * dot(offset, offset)), style.vignette);
        let lit = mottled(mix(mix(style.ground_color, style.sky_color, 0.45) * 0.86, style.ground_color, pool), grain);
        let shaded = vec3f(0.58 * lit.x, 0.4 * lit.yz + vec2f(0.008, -0.03));
        let soft = vec2f(cast_shadow(world), contact(world));
        let shadows = mix(soft, vec2f(0.62 * smoothstep(0.2, 0.36, max(soft.x, 0.8 * soft.y)), 0.0), style.flatness)
            * style.shadow_strength;
        var floor_color = mix(lit, shaded, shadows.x) * (1.0 - 0.45 * shadows.y);
        coverage = max(coverage, saturate(2.5 * shadows.x) * ground);
        // Through the gaps in a scan, all the ground is in shadow, and black there would read as holes.
        floor_color.x = max(floor_color.x, mix(floor_color.x, min(lit.x, SHADOW_LIGHTNESS), 0.75));
        if lighting.lamp_count > 0u {
            floor_color = oklab_from_linear(linear_from_oklab(floor_color)
                + linear_from_oklab(style.ground_color) * lamplight(world, vec3f(0.0, 1.0, 0.0)));
        }
        color = mix(color, floor_color, mix(ground, smoothstep(0.46, 0.54, ground), style.flatness));
        lights.y = floor_color.x / style.ground_color.x;
        direction = mix(direction, doubled(vec2f(1.0, 0.16 * grain.w)), smoothstep(0.0, 0.6, ground));
    }
    return Behind(color, vec4f(direction, ground, 1.0), lights, select(coverage, 1.0, style.backdrop_extent == 0.0));
}

@fragment
fn backdrop_reference_image(screen: Screen) -> Backdrop {
    let found = behind(screen);
    return Backdrop(vec4f(found.color, 1.0) * found.coverage, found.guide);
}

struct TonedBackdrop {
    @location(0) color: vec4f,
    @location(1) guide: vec4f,
    @location(2) tone: vec4f,
}

// The map gives all the colour: its sky to the sky, and its darker tones to the ground, unless that is land.
@fragment
fn backdrop_reference_image_with_tones(screen: Screen) -> TonedBackdrop {
    let found = behind(screen);
    let is_ground = found.guide.z > 0.5;
    // A map's darkest tones would make mud of a whole picture of land, so it is evenly lit.
    let land = style.land_share * found.guide.z;
    let tone = saturate(select(0.1 + 0.85 * found.lights.x,
        mix(1.65, 1.15, style.pam_params[0].body) * mix(found.lights.y, 1.0, land) - 0.55, is_ground));
    let painted = toned(mix(found.color, style.ground_color, land), tone, select(SKY_ZONE, 0u, is_ground), 1.0 - land, 0.0, 1.0);
    return TonedBackdrop(painted.color, found.guide, painted.tone);
}
