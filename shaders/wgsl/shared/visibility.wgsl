// Hanson and Todd's zQuality, §2.3.2.

#import camera
#import hash
#import samplers
#import surface_depth

const DEPTH_TAPS = 8;

// The share of the surface around `place` that does not hide a point at `depth`, give or take `slack`.
fn visibility(place: vec2f, spread: f32, depth: f32, slack: f32) -> f32 {
    var hidden = 0.0;
    for (var tap = 0; tap < DEPTH_TAPS; tap++) {
        // Each tap allows another slack, so that a stroke sinks behind a surface gradually.
        let nearer = depth - slack * (0.5 + f32(tap) / f32(DEPTH_TAPS));
        let uv = uv_from_picture(place + spiral(tap, DEPTH_TAPS) * spread);
        hidden += textureSampleCompareLevel(gbuffer_depth, compare_sampler, uv, camera.near / max(nearer, camera.near));
    }
    return smoothstep(0.1, 0.85, 1.0 - hidden / f32(DEPTH_TAPS));
}
