// Samples a pyramid: a texture over the picture and its guard band, whose mip levels `downsample` has blurred.

#import camera
#import samplers
#import view

// A mip level blurs over this many octaves more than the size of its texels.
const PYRAMID_BLUR_OCTAVES = 1.75;
// A B-spline blurs a little more than its level, which a trilinear tap makes up for by this many levels.
const TRILINEAR_MIP_BIAS = 0.25;

// The mip level that blurs over `width`, in picture heights.
fn mip_level_for(pyramid: texture_2d<f32>, width: f32) -> f32 {
    let width_texels = width * f32(textureDimensions(pyramid).y) / (2.0 * view.camera.guard_extent.y);
    return log2(width_texels) - PYRAMID_BLUR_OCTAVES;
}

// One whole mip level through a cubic B-spline, in four bilinear taps (Sigg and Hadwiger 2005).
fn sample_bicubic_level(pyramid: texture_2d<f32>, uv: vec2f, level: f32) -> vec4f {
    let size = vec2f(max(textureDimensions(pyramid) >> vec2u(u32(level)), vec2u(1u)));
    let t = fract(uv * size - 0.5);
    let s = 1.0 - t;
    // On each axis, one tap stands for the lower two of four texels, and another for the higher two.
    let high_weight = (1.0 + t * (3.0 + t * (3.0 - 2.0 * t))) / 6.0;
    let low = uv - (t + s * s * s / (6.0 * (1.0 - high_weight))) / size;
    let high = uv + (s + t * t * t / (6.0 * high_weight)) / size;
    let top_left = textureSampleLevel(pyramid, linear_sampler, low, level);
    let top_right = textureSampleLevel(pyramid, linear_sampler, vec2f(high.x, low.y), level);
    let top = mix(top_left, top_right, high_weight.x);
    let bottom_left = textureSampleLevel(pyramid, linear_sampler, vec2f(low.x, high.y), level);
    let bottom_right = textureSampleLevel(pyramid, linear_sampler, high, level);
    let bottom = mix(bottom_left, bottom_right, high_weight.x);
    return mix(top, bottom, high_weight.y);
}

// A blurred value that does not ripple as the picture slides over the texels. A trilinear one does, by enough to make
// fine strokes blink.
fn sample_bicubic(pyramid: texture_2d<f32>, position: vec2f, level: f32) -> vec4f {
    let clamped_level = clamp(level, 0.0, f32(textureNumLevels(pyramid)) - 1.001);
    let uv = uv_from_picture(position);
    let finer = sample_bicubic_level(pyramid, uv, floor(clamped_level));
    let coarser = sample_bicubic_level(pyramid, uv, floor(clamped_level) + 1.0);
    return mix(finer, coarser, fract(clamped_level));
}

// About what `sample_bicubic` gives, from one tap in place of eight, for where the ripple does no harm.
fn sample_trilinear(pyramid: texture_2d<f32>, position: vec2f, level: f32) -> vec4f {
    return sample_at(pyramid, position, max(level, 0.0) + TRILINEAR_MIP_BIAS);
}

// One plain tap at a position in the picture, at exactly the level given.
fn sample_at(image: texture_2d<f32>, position: vec2f, level: f32) -> vec4f {
    return textureSampleLevel(image, linear_sampler, uv_from_picture(position), level);
}
