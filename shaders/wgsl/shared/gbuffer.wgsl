// The layout of the G-buffer's three colour targets. Each holds a weighted sum over the splats at a texel.
//
//   color_sums      rgb: sRGB colour.                      a: the weight of this target and the next.
//   normal_sums     xyz: normal in view space.             w: ambient occlusion, which is 1 under open sky.
//   direction_sums  xy: orientation of strokes (see `double_angle`).
//                   z: splat radius, in picture heights.   w: the weight of this target.
//
// The backdrop has `direction_sums` alone, with a weight of 1 and the share of ground in z.

// A texel whose splats weigh this much is wholly covered.
const FULL_COVERAGE_WEIGHT = 0.7;
// `gbuffer_zones` holds each zone plus one, and this where there is no surface.
const NO_STORED_ZONE = 0u;

// How much of a texel the surface covers, from its `direction_sums`.
fn surface_coverage(direction_sum: vec4f) -> f32 {
    return smoothstep(0.0, FULL_COVERAGE_WEIGHT, direction_sum.w);
}

fn stored_from_zone(zone: u32) -> u32 {
    return zone + 1u;
}

// Where there is no surface, the result is the first zone.
fn zone_from_stored(stored: u32) -> u32 {
    return max(stored, 1u) - 1u;
}
