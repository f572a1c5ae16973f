// Mixes the paint for one stroke.

#import color
#import gradient
#import hash
#import lamps
#import picture
#import shadow_map
#import strokes

const EMPHASIS = 0.95;

@group(0) @binding(13) var color_sums: texture_2d<f32>;
@group(0) @binding(14) var normal_sums: texture_2d<f32>;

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
fn lit_alone(own: Seed, layer: u32, copied: vec3f) -> Mixed {
    let position = vec3f(own.place / frame.focal, 1.0) * own.depth;
    let normal = normalize(unpack4x8snorm(own.normal).xyz);
    let is_on_model = !IS_FOOTAGE && look.layers[layer].support == ON_SUBJECT;
    let sun = select(1.0, sunlit(position * frame.view_from_world, normal * frame.view_from_world), is_on_model);
    let lights = phong(position, normal, look.layers[layer].shininess) * vec2f(sun, select(sun, 0.0, IS_FOOTAGE));

    var sums = vec4f(0.0);
    var openness = 0.0;
    for (var tap = 0; tap < 5; tap++) {
        let uv = uv_from_picture(own.place + spiral(tap, 5) * (0.4 * own.spacing));
        sums += textureSampleLevel(color_sums, smooth_sampler, uv, 0.0);
        openness += textureSampleLevel(normal_sums, smooth_sampler, uv, 0.0).a;
    }
    let paint = look.layers[layer].paint;
    let model = linear_from_srgb(select(sums.rgb / max(sums.a, 1e-6), unpack4x8unorm(own.region_color).rgb,
        paint == PAINT_REGION)) * look.tint;
    let albedo = select(exposed(model), linear_from_srgb(look.layers[layer].color), paint == PAINT_FLAT);
    let open = select(1.0, saturate(openness / max(sums.a, 1e-6)), is_on_model);
    let light = look.key * (1.15 * lights.x)
        + lamplight(position * frame.view_from_world, normal * frame.view_from_world) * f32(is_on_model)
        + (0.55 * look.fill + 0.3 * look.bounce) * (open * open * (1.0 - 0.6 * lights.x));
    let is_copied = paint == PAINT_PICTURE || (!is_on_model && paint != PAINT_FLAT);
    let diffuse = select(albedo * mix(vec3f(1.0), light, look.layers[layer].shading), linear_from_oklab(copied),
        is_copied);
    return Mixed(oklab_from_linear(diffuse + look.key * (0.5 * lights.y * look.layers[layer].specular)), sun);
}

// Hanson and Todd's ranges of hue, saturation and lightness, §2.2.2, here in Oklab and about the stroke's colour.
fn within_ranges(paint: vec3f, layer: u32, chance: vec3f) -> vec3f {
    let turn = mix(look.layers[layer].hue.x, look.layers[layer].hue.y, chance.x);
    let saturation = mix(look.layers[layer].saturation.x, look.layers[layer].saturation.y, chance.y);
    let lightness = mix(look.layers[layer].lightness.x, look.layers[layer].lightness.y, chance.z);
    return vec3f(paint.x + lightness, rotated(paint.yz, turn) * saturation);
}
