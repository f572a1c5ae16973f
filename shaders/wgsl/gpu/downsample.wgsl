// Makes the next mip level of a pyramid, through a filter wide enough that a moving picture does not shimmer in it.
//
// Reads: `finer_level`.
// Writes: the next level.
// A fragment owns one texel of that.

#import fullscreen
#import samplers
#import texels

// Three bilinear taps each way, this many texels apart and with these weights, make a Gaussian with a standard
// deviation of 1.4 texels, six texels wide.
const TAP_SPACING_TEXELS = 1.85;
const MIDDLE_WEIGHT = 0.49;
const OUTER_WEIGHT_LOSS = 0.235;

@group(2) @binding(auto) var finer_level: texture_2d<f32>;

@fragment
fn downsample(pixel: Pixel) -> @location(0) vec4f {
    let tap_uv = TAP_SPACING_TEXELS / vec2f(textureDimensions(finer_level));
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 9; tap++) {
        let offset = vec2f(tap_in_square(tap, 3)) - 1.0;
        let weights = MIDDLE_WEIGHT - OUTER_WEIGHT_LOSS * abs(offset);
        let texel = textureSampleLevel(finer_level, linear_sampler, pixel.uv + tap_uv * offset, 0.0);
        sum += texel * (weights.x * weights.y);
    }
    return sum;
}
