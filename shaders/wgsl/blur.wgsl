// The next mip level, through a filter wide enough that a moving picture does not shimmer in it.

#import fullscreen

@group(0) @binding(2) var smooth_sampler: sampler;
@group(0) @binding(12) var finer: texture_2d<f32>;

@fragment
fn blur(screen: Screen) -> @location(0) vec4f {
    // Four bilinear taps make the binomial kernel 1 3 3 1 in both directions.
    let step = 0.75 / vec2f(textureDimensions(finer));
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 4; tap++) {
        let corner = vec2f(f32(tap & 1), f32(tap >> 1u)) * 2.0 - 1.0;
        sum += textureSampleLevel(finer, smooth_sampler, screen.uv + step * corner, 0.0);
    }
    return sum / 4.0;
}
