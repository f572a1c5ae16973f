// What strokes copy: a smooth picture in Oklab, premultiplied by coverage, with blurred mip levels.

#import camera
#import samplers

@group(2) @binding(auto) var reference_image: texture_2d<f32>;

// The mip level of `source` that blurs over `width` of the picture.
fn level_for(source: texture_2d<f32>, width: f32) -> f32 {
    return log2(width * f32(textureDimensions(source).y) / (2.0 * camera.guard_extent.y)) - 1.75;
}

// One mip level through a cubic B-spline, in four taps (Sigg and Hadwiger 2005).
fn spline_level(source: texture_2d<f32>, uv: vec2f, level: f32) -> vec4f {
    let size = vec2f(max(textureDimensions(source) >> vec2u(u32(level)), vec2u(1u)));
    let t = fract(uv * size - 0.5);
    let s = 1.0 - t;
    let upper = (1.0 + t * (3.0 + t * (3.0 - 2.0 * t))) / 6.0;
    let low = uv - (t + s * s * s / (6.0 * (1.0 - upper))) / size;
    let high = uv + (s + t * t * t / (6.0 * upper)) / size;
    let top = mix(
        textureSampleLevel(source, linear_sampler, low, level),
        textureSampleLevel(source, linear_sampler, vec2f(high.x, low.y), level), upper.x);
    let bottom = mix(
        textureSampleLevel(source, linear_sampler, vec2f(low.x, high.y), level),
        textureSampleLevel(source, linear_sampler, high, level), upper.x);
    return mix(top, bottom, upper.y);
}

// A blurred value that does not ripple as the picture slides over the texels. A trilinear one does,
// by enough to make fine strokes blink.
fn steady(source: texture_2d<f32>, place: vec2f, level: f32) -> vec4f {
    let held = clamp(level, 0.0, f32(textureNumLevels(source)) - 1.001);
    let uv = uv_from_picture(place);
    return mix(spline_level(source, uv, floor(held)), spline_level(source, uv, floor(held) + 1.0), fract(held));
}

// The same from one trilinear tap, where its ripple does no harm. The spline blurs a little more than its level.
fn rough(source: texture_2d<f32>, place: vec2f, level: f32) -> vec4f {
    return textureSampleLevel(source, linear_sampler, uv_from_picture(place), max(level, 0.0) + 0.25);
}

// Oklab and coverage, no longer premultiplied.
fn unmultiplied(sum: vec4f) -> vec4f {
    return vec4f(sum.rgb / max(sum.a, 1e-3), sum.a);
}

fn picture_at(place: vec2f, level: f32) -> vec4f {
    return unmultiplied(steady(reference_image, place, level));
}

// From 1 at the first lightness of a layer's `tone` to 0 at the second.
fn darkness_of(lightness: f32, tone: vec2f) -> f32 {
    return select(saturate((tone.y - lightness) / (tone.y - tone.x)), 1.0, tone.x == tone.y);
}
