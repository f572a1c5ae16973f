// The canvas, on which paint is laid: premultiplied sRGB in one target, and the paint's height in the other.

#import samplers
#import style
#import view

// The grains across the paper's texture.
const PAPER_GRAINS = 64.0;
const PAPER_MIP_BIAS = 0.5;
// At a `grain` of 1, paper of middle height refuses this share of a dry medium, and each unit of height this much less.
const GRAIN_REFUSED = 0.75;
const GRAIN_CONTRAST = 1.7;

// The paper's tooth, as a texture that tiles. Its channels are the fields of `Tooth`.
@group(0) @binding(auto) var paper: texture_2d_array<f32>;

// What a fragment blends onto the canvas.
struct Paint {
    @location(0) color: vec4f,
    // The premultiplied height in x, and in w the share of the height beneath that it replaces.
    @location(1) height: vec4f,
}

// The paper's surface at one pixel. Each number is from -1 to 1.
struct Tooth {
    height: f32,
    // Rightwards and downwards.
    slope: vec2f,
    // A noise that is coarser than the grains.
    coarse_noise: f32,
}

fn premultiplied_paint(color: vec3f, height: f32, alpha: f32) -> Paint {
    var paint: Paint;
    paint.color = vec4f(color, 1.0) * alpha;
    paint.height = vec4f(height, 0.0, 0.0, 1.0) * alpha;
    return paint;
}

// `pixel` is a pixel of the tile.
fn tooth_at(pixel: vec2f) -> Tooth {
    let uv_per_pixel = view.tile.pixel_size / (style.thread_size * PAPER_GRAINS);
    let uv = (pixel + view.tile.corner_px) * uv_per_pixel;
    let level = log2(uv_per_pixel * f32(textureDimensions(paper).x)) - PAPER_MIP_BIAS;
    let texel = textureSampleLevel(paper, repeat_sampler, uv, 0, level);
    return Tooth(texel.x, texel.yz, texel.w);
}

// The share of a dry medium that the paper takes at a pixel of the tile. `grain` is the layer's key.
fn dry_coverage(pixel: vec2f, grain: f32) -> f32 {
    return saturate(1.0 - grain * (GRAIN_REFUSED - GRAIN_CONTRAST * tooth_at(pixel).height));
}
