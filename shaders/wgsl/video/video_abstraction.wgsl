// Flattens the colours of footage, for a style with abstraction.

#import camera
#import fullscreen
#import hash
#import math
#import regions
#import samplers
#import style

// Which round of `flatten` this is.
override ROUND: i32;

const FLATTEN_TAPS = 10;

@group(2) @binding(auto) var unfiltered: texture_2d<f32>;

// One round of a bilateral filter, which stands for a model's regions (Winnemöller et al. 2006, "Real-Time Video
// Abstraction").
@fragment
fn video_abstraction(screen: Screen) -> @location(0) vec4f {
    let own = textureLoad(unfiltered, vec2i(screen.position.xy), 0);
    let amount = style.abstraction * (1.0 - smoothstep(0.7, 1.0, importance_at(picture_from_uv(screen.uv)).x));
    let radius = (0.002 + 0.016 * amount) * select(f32(1 + ROUND), 0.6, ROUND == 3);
    let tolerance = 1e-4 + 0.13 * sqrt(amount);
    var sum = own;
    var total = 1.0;
    for (var tap = 0; tap < FLATTEN_TAPS; tap++) {
        let offset = rotated(spiral(tap, FLATTEN_TAPS), 1.3 * f32(ROUND)) * (0.5 * radius) / camera.guard_extent;
        let other = textureSampleLevel(unfiltered, linear_sampler, screen.uv + offset, 0.0);
        let gap = (other - own) * vec4f(1.0, 2.0, 2.0, 1.0) / tolerance;
        let weight = exp(-dot(gap, gap));
        sum += other * weight;
        total += weight;
    }
    return sum / total;
}
