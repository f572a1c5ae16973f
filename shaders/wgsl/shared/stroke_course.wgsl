// Which way a stroke runs and bends, when it follows the direction field and the edges of the reference image.

#import edges
#import math
#import pyramid
#import strokes

// The field is blurred over this many stroke widths.
const FIELD_BLUR_WIDTHS = 2.2;
// An edge of this contrast pulls a stroke as hard as the direction field does.
const EDGE_CONTRAST_AS_FIELD = 0.05;
// How fast the pull of edges falls with their clutter.
const CLUTTER_PULL_DAMPING = 2.5;
// The pull of the stroke's own axis, which decides where the field is weak.
const AXIS_PULL = 0.3;
// A field as strong as this bends a stroke half as much as a very strong one.
const HALF_BEND_STRENGTH = 0.4;
// The field is probed at this share of the way to each end, and the stroke takes this share of the bend found.
const BEND_PROBE_SHARE = 0.6;
const BEND_GAIN = 0.6;
// A stroke fades out before it swaps ends, as the cosine between its tangent and its axis falls through this range.
const STEADY_ALIGNMENT = vec2f(0.0, 0.25);
// A stroke fades out before it spins, as the field's strength falls through this range.
const STEADY_STRENGTH = vec2f(0.08, 0.4);
// How fast a strong field takes away a stroke's random turn.
const STRENGTH_JITTER_DAMPING = 0.7;

// A pyramid of the orientation of strokes (see `double_angle`), in xy.
@group(2) @binding(auto) var direction_field: texture_2d<f32>;

struct Course {
    tangent: vec2f,
    curvature: f32,
    // A factor on opacity, which is under 1 where the stroke is about to swap ends or to spin.
    stability: f32,
    // A factor on the stroke's random turn, which is under 1 along a strong edge.
    jitter_scale: f32,
}

// The orientation that a stroke of `width` wants to have at a position. Its length is the strength of the pull.
fn wanted_orientation(position: vec2f, width: f32, follow_edges: f32) -> vec2f {
    let level = mip_level_for(edge_tensor, FIELD_BLUR_WIDTHS * width);
    let edge_gain = follow_edges * width / EDGE_CONTRAST_AS_FIELD;
    let edges = unpack_edges(sample_bicubic(edge_tensor, position, level) * edge_gain);
    // In foliage, strong edges run every way. What is left of their sum is chance, and would make strokes twitch.
    let clutter = edge_clutter(edges);
    let along_edges = edges.orientation / (1.0 + CLUTTER_PULL_DAMPING * clutter * clutter);
    return sample_bicubic(direction_field, position, level).xy + along_edges;
}

// The sine of the angle from `tangent` to an orientation, for small angles. It is 0 again at a right angle, where the
// orientation could be taken either way.
fn turn_towards(tangent: vec2f, orientation: vec2f) -> f32 {
    let doubled_sine = dot(perpendicular(double_angle(tangent)), orientation);
    return 0.5 * doubled_sine / (length(orientation) + HALF_BEND_STRENGTH);
}

fn course_along_field(stroke: SelectedStroke, width: f32, half_length: f32, follow_edges: f32) -> Course {
    let orientation = wanted_orientation(stroke.position, width, follow_edges) + AXIS_PULL * double_angle(stroke.axis);
    let strength = length(orientation);
    // The axis says which end is the head.
    let either_way = halve_angle(orientation);
    let alignment = dot(either_way, stroke.axis);
    let tangent = either_way * select(1.0, -1.0, alignment < 0.0);

    let probe = BEND_PROBE_SHARE * half_length;
    let turn_ahead = turn_towards(tangent, wanted_orientation(stroke.position + tangent * probe, width, follow_edges));
    let turn_behind = turn_towards(tangent, wanted_orientation(stroke.position - tangent * probe, width, follow_edges));

    var course: Course;
    course.tangent = tangent;
    course.curvature = BEND_GAIN * (turn_ahead - turn_behind) / probe;
    course.stability = smooth_ramp(STEADY_ALIGNMENT, abs(alignment)) * smooth_ramp(STEADY_STRENGTH, strength);
    course.jitter_scale = 1.0 / max(1.0, STRENGTH_JITTER_DAMPING * strength);
    return course;
}

// A course that does not depend on the field, and so never fades.
fn fixed_course(tangent: vec2f, curvature: f32) -> Course {
    var course: Course;
    course.tangent = tangent;
    course.curvature = curvature;
    course.stability = 1.0;
    course.jitter_scale = 1.0;
    return course;
}
