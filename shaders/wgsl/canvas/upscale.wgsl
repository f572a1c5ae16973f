// Fills the caller's target with a picture that was painted smaller.
//
// Reads: `low_resolution`.
// Writes: the caller's target.
// A fragment owns one pixel.

#import fullscreen
#import samplers
#import view

// The picture fills the top left of this texture, to the share `tile.scale` of each side.
@group(2) @binding(auto) var low_resolution: texture_2d<f32>;

@fragment
fn upscale(pixel: Pixel) -> @location(0) vec4f {
    return textureSampleLevel(low_resolution, linear_sampler, pixel.uv * view.tile.scale, 0.0);
}
