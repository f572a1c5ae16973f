// Lights the surface buffers into the picture that the model's strokes copy.

#import camera
#import color
#import fullscreen
#import gbuffer
#import hash
#import lamps
#import lighting
#import math
#import model
#import perlin
#import pigment
#import shadow_map
#import style
#import surface_depth
#import tones

override HAS_FLAT_LIGHT: bool;

@group(2) @binding(auto) var color_sums: texture_2d<f32>;
@group(2) @binding(auto) var normal_sums: texture_2d<f32>;
@group(2) @binding(auto) var direction_sums: texture_2d<f32>;
@group(2) @binding(auto) var gbuffer_zones: texture_2d<u32>;

const CONTOUR_TAPS = 8;
const CONTOUR_WIDTH = 0.009;
const SMOOTHING_TAPS = 14;
const OUTLINE_TAPS = 8;
const OUTLINE_WIDTH = 0.0105;
// Stretches that pulse apart in one radius of the model.
const TWINKLE_GRAIN = 4.0;

// The depths at four corners, a little inside a splat's radius.
fn depths_around(uv: vec2f, splat_radius: f32) -> vec4f {
    let step = 0.5 * max(0.35 * splat_radius, 0.4 * camera.splat_spacing) / camera.guard_extent;
    let across = vec2f(step.x, -step.y);
    return vec4f(depth_at(uv - step), depth_at(uv + step), depth_at(uv - across), depth_at(uv + across));
}

// How much nearer surface passes in front, beyond what the slope explains. Darkening there keeps
// overlapping forms apart (Luft et al. 2006, "Image Enhancement by Unsharp Masking the Depth Buffer").
fn overlap(uv: vec2f, depth: f32, facing: f32, splat_radius: f32) -> f32 {
    // Magnified splats overlap like slates, which is no contour.
    let width = max(CONTOUR_WIDTH, splat_radius) * world_per_picture(depth) / max(facing, 0.2);
    var sum = 0.0;
    for (var tap = 0; tap < CONTOUR_TAPS; tap++) {
        let gap = depth - depth_at(uv + spiral(tap, CONTOUR_TAPS) * (0.5 * CONTOUR_WIDTH) / camera.guard_extent);
        sum += smoothstep(1.5 * width, 5.0 * width, gap);
    }
    return saturate(2.0 * sum / f32(CONTOUR_TAPS));
}

// The edge of a band of light would show every step of the stored normals. Sharp edges are kept.
fn smoothed(texel: vec2i, own: vec4f) -> vec4f {
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var tap = 0; tap < SMOOTHING_TAPS; tap++) {
        let other = clamp(texel + vec2i(round(5.5 * spiral(tap, SMOOTHING_TAPS))), vec2i(0),
            vec2i(textureDimensions(color_sums)) - 1);
        let value = textureLoad(normal_sums, other, 0) / max(textureLoad(color_sums, other, 0).a, 1e-6);
        let weight = smoothstep(0.6, 0.92, dot(value.xyz, normalize(own.xyz + 1e-6)));
        sum += value * weight;
        total += weight;
    }
    return (sum + own) / (total + 1.0);
}

struct Shaded {
    oklab: vec3f,
    albedo: vec3f,
    coverage: f32,
    world: vec3f,
    depth: f32,
    // The least gap in depth that is a contour.
    gap: f32,
}

fn shaded(screen: Screen) -> Shaded {
    let texel = vec2i(screen.position.xy);
    let sums = textureLoad(color_sums, texel, 0);
    let guided = textureLoad(direction_sums, texel, 0);
    if sums.a == 0.0 || guided.w == 0.0 {
        return Shaded();
    }
    let splat_radius = guided.z / guided.w;
    let around = depths_around(screen.uv, splat_radius);
    // Where the rim of a near surface hides a far one, few splats are summed, but it is no hole.
    let coverage = select(1.0, coverage_of(guided), is_empty(max(peak(around.xyz), around.w)));
    var normal_openness = textureLoad(normal_sums, texel, 0) / sums.a;
    if HAS_FLAT_LIGHT {
        normal_openness = smoothed(texel, normal_openness);
    }
    let normal = normalize(normal_openness.xyz * camera.view_from_world + 1e-6);
    let ray = world_ray(picture_from_uv(screen.uv));
    let eye = -normalize(ray);
    // The outer rim has colour but no depth, and borrows its neighbours'.
    var depth = depth_at(screen.uv);
    if is_empty(depth) {
        depth = min(min(min(around.x, around.y), min(around.z, around.w)), 1e6 * camera.near);
    }
    let world = ray * depth;
    let facing = saturate(dot(normal, eye));

    let height = (world.y - lighting.floor_height) / model.radius;
    let near_ground = lighting.ground_visibility * (1.0 - smoothstep(0.0, 0.35, height)) * saturate(0.6 - 0.6 * normal.y);
    let open = pow(normal_openness.w, 1.9) * (1.0 - 0.6 * near_ground);
    let sun = sunlit(world, normal);
    // The light wraps a little, and then climbs almost evenly, so that lit forms keep their modelling.
    var direct = pow(saturate((dot(normal, lighting.direction) + 0.12) / 1.12), 1.45) * sun;
    let away = saturate(0.5 - 0.5 * dot(normal, lighting.direction));
    var light = style.key_light * (1.25 * direct * mix(0.55, 1.0, open))
        + style.fill_light * (open * (0.24 + 0.2 * normal.y + 0.24 * facing) * (1.0 - 0.6 * direct))
        + style.bounce_light * (0.04 + 0.75 * open * away * saturate(0.45 - 0.65 * normal.y));
    var noise = vec4f(0.0);
    if HAS_MOTTLE {
        noise = (surface_noise(world - model.centre, 0.11)
            + 0.4 * surface_noise(world - model.centre, 0.03)) * style.subject_mottle;
    }
    // Bands, whose steps fall closer together in the shade, where the form turns.
    let level = saturate(sqrt(direct * mix(0.55, 1.0, open)) + 0.3 * (open - 0.8) + 0.07 * noise.w)
        * (style.light_steps + 0.6);
    let banded = min(floor(level) + smoothstep(0.86, 1.0, fract(level)), style.light_steps) / style.light_steps;
    light = mix(light, style.key_light * (0.95 * banded * (0.3 + 0.7 * banded)) + style.fill_light * (0.5 - 0.25 * banded)
        + style.bounce_light * 0.16, style.flatness);
    light += lamplight(world, normal) * mix(0.55, 1.0, open);
    direct = mix(direct, 0.8 * banded * banded, style.flatness);

    let albedo = exposed(linear_from_srgb(sums.rgb / sums.a) * style.tint);
    let sheen = pow(saturate(dot(normal, normalize(lighting.direction + eye))), 90.0) * sun * open * (1.0 - style.flatness);
    // A strong colour lights its own shadows, which the sky's blue alone would turn to mud.
    let hue = (albedo - min(albedo.r, min(albedo.g, albedo.b))) / (peak(albedo) + 0.05);
    let strength = peak(hue) * peak(hue);
    let bled = hue * strength * (0.3 * (1.0 - direct) * mix(0.35 + 0.65 * open, 0.8, style.flatness));
    // Too much light dims all channels alike, where clipping one would bleach the colour.
    let diffuse = albedo * mix(vec3f(select(0.9, 1.0, style.is_picture != 0u)), light + bled * style.key_light, style.relight)
        * lighting.footage_tint;
    let excess = max(peak(diffuse) - 0.75, 0.0);
    let lit = diffuse / (1.0 + mix(0.3, 0.9, strength) * excess)
        + style.key_light * (sheen * (0.08 + 0.2 * peak(albedo)) * style.relight * style.relight);
    var oklab = oklab_from_linear(lit * (1.0 - style.contour_darkening * overlap(screen.uv, depth, facing, splat_radius)));

    oklab = in_paint(vec3f(oklab.x, oklab.yz * style.chroma), 1.0);
    // Pale colours take the temperature of their light more than physics says: warm in it, cool out of it.
    let warmth = (smoothstep(0.0, 0.55, direct) - 0.65) * (1.0 - strength) * style.relight * oklab.x;
    let cast_of_light = (oklab_from_linear(style.key_light).yz - oklab_from_linear(style.fill_light).yz) * (0.3 * warmth);
    oklab = vec3f(oklab.x, oklab.yz + cast_of_light);
    oklab += mottling(noise);
    return Shaded(oklab, albedo, coverage, world, depth,
        max(CONTOUR_WIDTH, splat_radius) * world_per_picture(depth) / max(facing, 0.35));
}

@fragment
fn model_reference_image(screen: Screen) -> @location(0) vec4f {
    let found = shaded(screen);
    return vec4f(found.oklab, 1.0) * found.coverage;
}

// 1 along the edge of a form, on the side that is nearer.
fn outline(uv: vec2f, depth: f32, gap: f32) -> f32 {
    var sum = 0.0;
    for (var tap = 0; tap < OUTLINE_TAPS; tap++) {
        let angle = 2.0 * PI * f32(tap) / f32(OUTLINE_TAPS);
        let step = vec2f(cos(angle), sin(angle)) * (0.5 * OUTLINE_WIDTH) / camera.guard_extent;
        sum += smoothstep(2.5 * gap, 7.0 * gap, depth_at(uv + step) - depth);
    }
    return smoothstep(0.0, 2.2, sum);
}

// The rim of a splat has no zone, and borrows a neighbour's.
fn zone_at(texel: vec2i) -> u32 {
    var zone = 0u;
    for (var tap = 0; tap < 5; tap++) {
        let other = texel + 2 * vec2i(round(1.4 * spiral(tap, 5))) * min(tap, 1);
        zone = select(zone, textureLoad(gbuffer_zones, clamp(other, vec2i(0), vec2i(textureDimensions(gbuffer_zones)) - 1), 0).r,
            zone == 0u);
    }
    return max(zone, 1u) - 1u;
}

@fragment
fn model_reference_image_with_tones(screen: Screen) -> Toned {
    let found = shaded(screen);
    if found.coverage == 0.0 {
        return Toned();
    }
    let zone = zone_at(vec2i(screen.position.xy));
    let noise = noise4((found.world - model.centre) * (TWINKLE_GRAIN / model.radius));
    let spark = noise4((found.world - model.centre) * (4.0 * TWINKLE_GRAIN / model.radius));
    let pulse = twinkling(zone, spark.xy);
    // A painter's line swells in the shade, and is lost here and there in the light.
    let pressure = saturate(1.15 - 0.6 * smoothstep(0.6, 0.9, found.oklab.x) + 0.45 * noise.y);
    let line = style.pam_outline * f32(style.is_picture == 0u) * pressure * outline(screen.uv, found.depth, found.gap);
    let lightness = mix(found.oklab.x * (1.0 + pulse), min(found.oklab.x, TONE_LIGHTNESS.x), line);
    // The painting says what colour light and shade have, so the style's light gives only their value.
    let own = oklab_from_linear(found.albedo);
    let oklab = vec3f(lightness, own.yz * (style.chroma * sqrt(lightness / max(own.x, 0.1))));
    let palette = style.pam_params[zone].palette_share;
    return toned(oklab, tone_of(lightness, palette), zone, max(palette, line), log_depth(found.depth), found.coverage);
}
