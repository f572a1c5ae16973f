// Mixes the paint for one stroke.

#import camera
#import color
#import constants
#import footage
#import gradient
#import hash
#import lamps
#import math
#import picture
#import samplers
#import shadow_map
#import strokes
#import style

const EMPHASIS = 0.95;

@group(2) @binding(auto) var color_sums: texture_2d<f32>;
@group(2) @binding(auto) var normal_sums: texture_2d<f32>;

struct Mixed {
    // In Oklab.
    paint: vec3f,
    // The share of the main light that reaches the stroke.
    sun: f32,
}

// A painter overstates small differences of value, which is what keeps the drawing.
fn emphasised(place: vec2f, aim: vec3f, level: f32) -> vec3f {
    let relief = aim.x - picture_at(place, level + 2.0).x;
    return aim + vec3f(EMPHASIS * relief / (1.0 + 12.0 * abs(relief)), 0.0, 0.0);
}

// A stroke that has a colour and a light of its own: Hanson and Todd, §2.3.3. It takes our shadows too.
fn lit_alone(own: SelectedStroke, layer: u32, copied: vec3f) -> Mixed {
    let position = vec3f(own.place / camera.focal, 1.0) * own.depth;
    let normal = normalize(unpack4x8snorm(own.normal).xyz);
    let is_on_model = !IS_FOOTAGE && style.layers[layer].support == ON_SUBJECT;
    let sun = select(1.0, sunlit(position * camera.view_from_world, normal * camera.view_from_world), is_on_model);
    let lights = phong(position, normal, style.layers[layer].shininess) * vec2f(sun, select(sun, 0.0, IS_FOOTAGE));

    var sums = vec4f(0.0);
    var openness = 0.0;
    for (var tap = 0; tap < 5; tap++) {
        let uv = uv_from_picture(own.place + spiral(tap, 5) * (0.4 * own.spacing));
        sums += textureSampleLevel(color_sums, linear_sampler, uv, 0.0);
        openness += textureSampleLevel(normal_sums, linear_sampler, uv, 0.0).a;
    }
    let paint = style.layers[layer].color_source;
    let model_color = linear_from_srgb(select(sums.rgb / max(sums.a, 1e-6), unpack4x8unorm(own.region_color).rgb,
        paint == COLOR_FROM_REGION)) * style.tint;
    let albedo = select(exposed(model_color), linear_from_srgb(style.layers[layer].color), paint == COLOR_FLAT);
    let open = select(1.0, saturate(openness / max(sums.a, 1e-6)), is_on_model);
    let light = style.key_light * (1.15 * lights.x)
        + lamplight(position * camera.view_from_world, normal * camera.view_from_world) * f32(is_on_model)
        + (0.55 * style.fill_light + 0.3 * style.bounce_light) * (open * open * (1.0 - 0.6 * lights.x));
    let is_copied = paint == COLOR_FROM_REFERENCE || (!is_on_model && paint != COLOR_FLAT);
    let diffuse = select(albedo * mix(vec3f(1.0), light, style.layers[layer].shading), linear_from_oklab(copied),
        is_copied);
    return Mixed(oklab_from_linear(diffuse + style.key_light * (0.5 * lights.y * style.layers[layer].specular)), sun);
}

// Hanson and Todd's ranges of hue, saturation and lightness, §2.2.2, here in Oklab and about the stroke's colour.
fn within_ranges(paint: vec3f, layer: u32, chance: vec3f) -> vec3f {
    let turn = mix(style.layers[layer].hue.x, style.layers[layer].hue.y, chance.x);
    let saturation = mix(style.layers[layer].saturation.x, style.layers[layer].saturation.y, chance.y);
    let lightness = mix(style.layers[layer].lightness.x, style.layers[layer].lightness.y, chance.z);
    return vec3f(paint.x + lightness, rotated(paint.yz, turn) * saturation);
}
