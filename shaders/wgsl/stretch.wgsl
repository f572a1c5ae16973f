// Fills the target with a picture that was painted smaller.

#import frame
#import fullscreen

@group(0) @binding(13) var draft: texture_2d<f32>;

@fragment
fn stretch(screen: Screen) -> @location(0) vec4f {
    return textureSampleLevel(draft, smooth_sampler, screen.uv * frame.tile.scale, 0.0);
}
