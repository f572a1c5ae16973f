// Flattens the colours of footage, for a style with abstraction. Rounds of a bilateral filter stand for a model's
// regions: Winnemöller et al. 2006, "Real-Time Video Abstraction".
//
// Reads: `unfiltered` and `importance_map`.
// Writes: the same picture after one round.
// A fragment owns one texel.

#import camera
#import fullscreen
#import importance
#import math
#import samplers
#import style
#import view

// Which round this is, from 0.
override ROUND: i32;

const FILTER_TAPS = 10;
// The first round's radius in picture heights: with no abstraction, and what full abstraction adds.
const RADIUS_MIN = 0.002;
const RADIUS_PER_ABSTRACTION = 0.016;
// Each round reaches further, but the last has only this factor on the radius, and smooths what the sparse taps left.
const LAST_ROUND = 3;
const LAST_ROUND_RADIUS = 0.6;
// Each round turns its taps by this angle, so that their patterns do not add up.
const ROUND_TURN = 1.3;
// The difference of colour that is still blended at full abstraction, and the weights of Oklab and coverage in it.
const COLOR_TOLERANCE = 0.13;
const CHANNEL_WEIGHTS = vec4f(1.0, 2.0, 2.0, 1.0);

// Oklab and coverage, premultiplied.
@group(2) @binding(auto) var unfiltered: texture_2d<f32>;

@fragment
fn video_abstraction(pixel: Pixel) -> @location(0) vec4f {
    let abstraction = style.abstraction * (1.0 - true_color_share(picture_from_uv(pixel.uv), NO_PAINTED_IMPORTANCE));
    let round_factor = select(f32(1 + ROUND), LAST_ROUND_RADIUS, ROUND == LAST_ROUND);
    let radius = (RADIUS_MIN + RADIUS_PER_ABSTRACTION * abstraction) * round_factor;
    let tolerance = 1e-4 + COLOR_TOLERANCE * sqrt(abstraction);

    let middle = textureLoad(unfiltered, vec2i(pixel.position.xy), 0);
    var sum = middle;
    var weight_sum = 1.0;
    for (var tap = 0; tap < FILTER_TAPS; tap++) {
        let on_disc = rotate(spiral_point(tap, FILTER_TAPS), ROUND_TURN * f32(ROUND));
        let offset = on_disc * (0.5 * radius) / view.camera.guard_extent;
        let other = textureSampleLevel(unfiltered, linear_sampler, pixel.uv + offset, 0.0);
        let difference = (other - middle) * CHANNEL_WEIGHTS / tolerance;
        let weight = exp(-dot(difference, difference));
        sum += other * weight;
        weight_sum += weight;
    }
    return sum / weight_sum;
}
