// The next mip level, through a filter wide enough that a moving picture does not shimmer in it.

#import fullscreen
#import samplers

@group(2) @binding(auto) var finer_level: texture_2d<f32>;

@fragment
fn downsample(screen: Screen) -> @location(0) vec4f {
    // Three bilinear taps each way make a Gaussian of 1.4 texels, six texels wide.
    let step = 1.85 / vec2f(textureDimensions(finer_level));
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 9; tap++) {
        let offset = vec2f(f32(tap % 3), f32(tap / 3)) - 1.0;
        let weight = 0.49 - 0.235 * abs(offset);
        sum += textureSampleLevel(finer_level, linear_sampler, screen.uv + step * offset, 0.0) * (weight.x * weight.y);
    }
    return sum;
}
