// Cuts a stroke short where the reference image changes colour, so that it stops at edges. Lu et al. 2010 (§6) scan
// from every pixel. We probe a few points for each stroke, and `draw_strokes` lifts single bristles.

#import math
#import reference_image

// The probes on the way to each end, and to each side.
const LENGTH_PROBES = 5;
const WIDTH_PROBES = 3;
// A stroke that fails its first probe still reaches this many steps.
const FREE_STEPS = 0.6;
// A probe fails as the colour's difference rises between these multiples of the tolerance.
const CLIP_TOLERANCES = vec2f(0.4, 1.7);
// A probe fails as coverage falls through this range, unless the stroke may spill.
const CLIP_COVERAGE = vec2f(0.1, 0.7);
// The sides are more tolerant than the ends by this factor.
const SIDE_TOLERANCE = 1.3;

// The parabola along which a stroke runs.
struct Arc {
    position: vec2f,
    tangent: vec2f,
    curvature: f32,
}

// What a stroke may cover.
struct ClipTest {
    // In Oklab: the colour that the stroke stands for, and how far the reference image may differ.
    color: vec3f,
    tolerance: f32,
    // Whether the stroke may pass the subject's outline.
    spills: bool,
    // The mip level at which the reference image is read.
    level: f32,
}

fn point_on_arc(arc: Arc, along: f32, across: f32) -> vec2f {
    let sag = 0.5 * arc.curvature * along * along;
    return arc.position + arc.tangent * along + perpendicular(arc.tangent) * (across + sag);
}

// From 0 where a stroke must stop to 1 where it may go on.
fn probe_reference(position: vec2f, test: ClipTest) -> f32 {
    let found = reference_trilinear(position, test.level);
    let is_other_color = smooth_ramp(CLIP_TOLERANCES, distance(found.rgb, test.color) / test.tolerance);
    let is_covered = smooth_ramp(CLIP_COVERAGE, found.a);
    return (1.0 - is_other_color) * max(is_covered, f32(test.spills));
}

// The share of the way to `goal`, which is along the arc and across it, that a stroke can go before it meets an edge.
fn reachable_share(arc: Arc, goal: vec2f, probe_count: i32, test: ClipTest) -> f32 {
    var passed = 1.0;
    var steps = 0.0;
    for (var probe = 1; probe <= probe_count; probe++) {
        let offset = goal * f32(probe) / f32(probe_count);
        passed = min(passed, probe_reference(point_on_arc(arc, offset.x, offset.y), test));
        steps += passed;
    }
    return (steps + FREE_STEPS) / (f32(probe_count) + FREE_STEPS);
}

// `Stroke::ends` in xy and `Stroke::sides` in zw, for a stroke that would like this half length and half width.
fn clipped_bounds(arc: Arc, half_size: vec2f, test: ClipTest) -> vec4f {
    var side_test = test;
    side_test.tolerance = SIDE_TOLERANCE * test.tolerance;
    let first_end = reachable_share(arc, vec2f(-half_size.x, 0.0), LENGTH_PROBES, test);
    let second_end = reachable_share(arc, vec2f(half_size.x, 0.0), LENGTH_PROBES, test);
    let first_side = reachable_share(arc, vec2f(0.0, -half_size.y), WIDTH_PROBES, side_test);
    let second_side = reachable_share(arc, vec2f(0.0, half_size.y), WIDTH_PROBES, side_test);
    return half_size.xxyy * vec4f(-first_end, second_end, -first_side, second_side);
}
