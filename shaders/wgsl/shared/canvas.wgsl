// What paint is laid on: premultiplied sRGB in one target, and its height in the other.

#import samplers
#import style
#import tile

// The grains across the paper's tile.
const PAPER_GRAINS = 64.0;

@group(0) @binding(auto) var paper: texture_2d_array<f32>;

struct Paint {
    @location(0) color: vec4f,
    @location(1) height: vec4f,
}

fn laid(color: vec3f, height: f32, alpha: f32) -> Paint {
    return Paint(vec4f(color, 1.0) * alpha, vec4f(height, 0.0, 0.0, 1.0) * alpha);
}

// From -1 to 1: the paper's height at a pixel, its slope rightwards and downwards, and a coarser noise.
fn tooth_at(pixel: vec2f) -> vec4f {
    let step = tile.pixel_size / (style.thread_size * PAPER_GRAINS);
    return textureSampleLevel(paper, repeat_sampler, (pixel + tile.corner_px) * step, 0,
        log2(step * f32(textureDimensions(paper).x)) - 0.5);
}

// The share of a dry medium that the paper takes, where its height is `tooth`.
fn caught(tooth: f32, grain: f32) -> f32 {
    return saturate(1.0 - grain * (0.75 - 1.7 * tooth));
}
