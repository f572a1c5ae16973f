// Fits a stroke to the picture: its course through the field, and how far it reaches before an edge.

#import math
#import picture
#import strokes
#import style
#import surround

const LENGTH_STEPS = 5;
const WIDTH_STEPS = 3;
// An edge of this contrast pulls a stroke as hard as the model's own direction does.
const EDGE_CONTRAST = 0.05;

@group(2) @binding(auto) var direction_field: texture_2d<f32>;

// The doubled line that a stroke of `width` wants to follow at `place`.
fn field(place: vec2f, width: f32, follow_edges: f32) -> vec2f {
    let level = level_for(edge_tensor, 2.2 * width);
    let edge = steady(edge_tensor, place, level).xyz * (follow_edges * width / EDGE_CONTRAST);
    // In foliage, strong edges run every way. What is left of their sum is chance, and would make
    // strokes twitch.
    let clutter = edge.z - length(edge.xy);
    return steady(direction_field, place, level).xy + edge.xy / (1.0 + 2.5 * clutter * clutter);
}

// The sine of the angle from `tangent` to a doubled line, for small angles. It is 0 again at a
// right angle, where the line could be taken either way.
fn turn_towards(tangent: vec2f, line: vec2f) -> f32 {
    return 0.5 * dot(perpendicular(doubled(tangent)), line) / (length(line) + 0.4);
}

struct Arc {
    place: vec2f,
    tangent: vec2f,
    curvature: f32,
}

fn point_on(arc: Arc, along: f32, across: f32) -> vec2f {
    return arc.place + arc.tangent * along
        + perpendicular(arc.tangent) * (across + 0.5 * arc.curvature * along * along);
}

// 1 where the picture is close to `aim`, and 0 where it is another colour, or is empty and the stroke may not spill.
fn agreement(place: vec2f, aim: vec3f, tolerance: f32, spills: bool, level: f32) -> f32 {
    let found = unmultiplied(rough(reference_image, place, level));
    return (1.0 - smoothstep(0.4, 1.7, distance(found.rgb, aim) / tolerance))
        * max(smoothstep(0.1, 0.7, found.a), f32(spills));
}

// The share of the way to (along, across) on the arc that a stroke can go before it meets an edge.
fn reach(arc: Arc, goal: vec2f, steps: i32, aim: vec3f, tolerance: f32, spills: bool, level: f32) -> f32 {
    var alive = 1.0;
    var sum = 0.0;
    for (var step = 1; step <= steps; step++) {
        let point = goal * f32(step) / f32(steps);
        alive = min(alive, agreement(point_on(arc, point.x, point.y), aim, tolerance, spills, level));
        sum += alive;
    }
    return (sum + 0.6) / (f32(steps) + 0.6);
}

struct Course {
    tangent: vec2f,
    curvature: f32,
    // Under 1 where it is about to swap ends or to spin.
    sureness: f32,
    // Under 1 along a strong edge, where the hand is steadier.
    freedom: f32,
}

fn along_field(own: SelectedStroke, width: f32, half_length: f32, follow_edges: f32) -> Course {
    // The stroke's own axis decides where the field has no opinion, and which end is the head.
    let line = field(own.place, width, follow_edges) + 0.3 * doubled(own.axis);
    let heading = dot(undoubled(line), own.axis);
    let tangent = undoubled(line) * select(1.0, -1.0, heading < 0.0);
    let probe = 0.6 * half_length;
    let ahead = turn_towards(tangent, field(own.place + tangent * probe, width, follow_edges));
    let behind = turn_towards(tangent, field(own.place - tangent * probe, width, follow_edges));
    let sureness = smoothstep(0.0, 0.25, abs(heading)) * smoothstep(0.08, 0.4, length(line));
    return Course(tangent, 0.6 * (ahead - behind) / probe, sureness, 1.0 / max(1.0, 0.7 * length(line)));
}

// Where the ends of a stroke are along its arc, and its sides across it.
fn fitted(arc: Arc, half: vec2f, aim: vec3f, layer: u32, tolerance: f32, level: f32) -> vec4f {
    let spills = style.layers[layer].spills != 0u;
    return half.xxyy * vec4f(
        -reach(arc, vec2f(-half.x, 0.0), LENGTH_STEPS, aim, tolerance, spills, level),
        reach(arc, vec2f(half.x, 0.0), LENGTH_STEPS, aim, tolerance, spills, level),
        -reach(arc, vec2f(0.0, -half.y), WIDTH_STEPS, aim, 1.3 * tolerance, spills, level),
        reach(arc, vec2f(0.0, half.y), WIDTH_STEPS, aim, 1.3 * tolerance, spills, level));
}
