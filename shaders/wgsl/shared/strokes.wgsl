// A stroke, from the moment it is chosen to the moment it is drawn.

#import math

// The distance between the strokes of a line, in the picture.
const LINE_GRID = 0.0028;

// A stroke that will be drawn, before it has a shape or a place in the order.
struct SelectedStroke {
    place: vec2f,
    // Which way its head points, as nearly as its direction allows.
    axis: vec2f,
    // In the picture.
    spacing: f32,
    alpha: f32,
    // These two are its identity, and so its place in the order within its layer.
    birth: f32,
    seed: u32,
    bucket: u32,
    // How many reached the bucket before it, which differs from run to run.
    arrival: u32,
    depth: f32,
    zone: u32,
    // In view space, and turned to the camera.
    normal: u32,
    region_color: u32,
    // Its curvature in the picture, where its direction is not the field's.
    bend: f32,
    // A factor on its size.
    size: f32,
    // Its particle's number from 1, or 0 if it is none.
    particle: u32,
    padding: u32,
}

struct StrokeCounters {
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: u32,
    first_instance: u32,
    // It may pass what the buffers hold; the rest are then dropped.
    selected_count: atomic<u32>,
    // The budget, how much of it an earlier pass took, and the factor on spacings that keeps to it.
    budget: u32,
    budget_spent: u32,
    spacing_scale: f32,
    node_count: atomic<u32>,
    // How many strokes `bear` has listed for `place`, and how many the list holds.
    candidate_count: atomic<u32>,
    candidate_capacity: u32,
    // How many anchors the backdrop has in this frame.
    anchor_count: u32,
    count_by_layer: array<atomic<u32>, 8>,
}

// The workgroups of an indirect dispatch.
struct Dispatch {
    x: atomic<u32>,
    y: u32,
    z: u32,
}

// An arc of paint through `place`.
struct Stroke {
    place: vec2f,
    tangent: vec2f,
    // Where the head and the tail are along the arc, and the two sides across it.
    ends: vec2f,
    sides: vec2f,
    // The Oklab colour of the picture that it stands for. A shed stroke stands for none, and has -1.
    aim: vec3f,
    layer: u32,
    // The two sRGB paints on the brush, with the opacity and the brush's number.
    paint_alpha: u32,
    streak_brush: u32,
    curvature_height: u32,
    // How far from `place` it lands.
    miss: u32,
}

// A splat of a painterly or tonal art map. Its shape is the `Stroke` with the same index.
struct Swatch {
    // The logarithm of its depth, or 0 on the backdrop.
    depth: f32,
    // A factor on the size of the map's strokes, and one on its weight.
    scale: f32,
    weight: f32,
    seed: u32,
    zone: u32,
}

// A stroke is one quad, whose pixels each find their own place on its arc. A strip that followed the arc would
// have many thin triangles, and every GPU shades past the edges of each.
//
// This is a corner of the box around the arc between `ends` and `sides`, along its tangent and across it.
fn quad_corner(vertex: u32, ends: vec2f, sides: vec2f, curvature: f32) -> vec2f {
    let is_far = vec2(((vertex >> 1u) & 1u) != 0u, (vertex & 1u) != 0u);
    let end = select(ends.x, ends.y, is_far.x);
    let bend = curvature * end;
    let flare = max(-curvature * sides.x, -curvature * sides.y) * inverseSqrt(1.0 + bend * bend);
    let sag = 0.5 * curvature * max(ends.x * ends.x, ends.y * ends.y);
    return vec2f(end * (1.0 + flare), select(sides.x + min(sag, 0.0), sides.y + max(sag, 0.0), is_far.y));
}

fn picture_from_quad(stroke: Stroke, point: vec2f) -> vec2f {
    return stroke.place + stroke.tangent * point.x + perpendicular(stroke.tangent) * point.y;
}

// How far along the arc a point of its quad is, and how far across it. The arc is a parabola, and one of Newton's
// steps finds the nearest point of it.
fn on_arc(point: vec2f, curvature: f32) -> vec2f {
    let slope = curvature * point.x;
    let height = point.y - 0.5 * slope * point.x;
    let along = point.x + slope * height / max(1.0 - curvature * height + slope * slope, 0.3);
    let bend = curvature * along;
    return vec2f(along, (point.y - 0.5 * bend * along) * sqrt(1.0 + bend * bend));
}
