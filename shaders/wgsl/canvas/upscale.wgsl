// Fills the target with a picture that was painted smaller.

#import fullscreen
#import samplers
#import tile

@group(2) @binding(auto) var low_resolution: texture_2d<f32>;

@fragment
fn upscale(screen: Screen) -> @location(0) vec4f {
    return textureSampleLevel(low_resolution, linear_sampler, screen.uv * tile.scale, 0.0);
}
