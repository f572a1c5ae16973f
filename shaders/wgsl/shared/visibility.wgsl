// How far a stroke is in front of the surface: the zQuality of Hanson and Todd, §2.3.2. Several taps of the depth
// buffer take the place of their fattened mesh.

#import camera
#import gbuffer_depth
#import math
#import samplers
#import view

const VISIBILITY_TAPS = 8;
// A stroke fades in as the share of taps that see it rises between these.
const VISIBLE_TAP_SHARES = vec2f(0.1, 0.85);

// From 0 to 1: how far the surface within `radius` of `position` leaves a point at `depth` in sight. The point may lie
// about `depth_tolerance` behind the surface.
fn visibility(position: vec2f, radius: f32, depth: f32, depth_tolerance: f32) -> f32 {
    var hidden_taps = 0.0;
    for (var tap = 0; tap < VISIBILITY_TAPS; tap++) {
        // Each tap has another tolerance, so that a stroke sinks behind a surface gradually.
        let biased_depth = depth - depth_tolerance * (0.5 + f32(tap) / f32(VISIBILITY_TAPS));
        let stored_depth = view.camera.near / max(biased_depth, view.camera.near);
        let uv = uv_from_picture(position + spiral_point(tap, VISIBILITY_TAPS) * radius);
        hidden_taps += textureSampleCompareLevel(gbuffer_depth, compare_sampler, uv, stored_depth);
    }
    return smooth_ramp(VISIBLE_TAP_SHARES, 1.0 - hidden_taps / f32(VISIBILITY_TAPS));
}
