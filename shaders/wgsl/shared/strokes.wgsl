// A stroke, from the moment it is chosen to the moment it is drawn.

const SEGMENTS = 6u;
const BRUSHES = 24u;
// In texels.
const BRUSH_LENGTH = 192u;
const BRUSH_WIDTH = 64u;
// Each layer's strokes are sorted through this many buckets.
const BUCKETS = 4096u;

// A stroke that will be drawn, before it has a shape or a place in the order.
struct Seed {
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
}

struct Tally {
    indices: u32,
    instances: u32,
    first_index: u32,
    base_vertex: u32,
    first_instance: u32,
    // It may pass what the buffers hold; the rest are then dropped.
    seeds: atomic<u32>,
    // The budget, how much of it an earlier pass took, and the factor on spacings that keeps to it.
    room: u32,
    spent: u32,
    widening: f32,
    sifted: atomic<u32>,
    by_layer: array<atomic<u32>, 8>,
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
    // The Oklab colour of the picture that it stands for, and how far from that it may stray.
    aim: vec3f,
    tolerance: f32,
    // The two sRGB paints on the brush, with the opacity and the brush's number.
    paint_alpha: u32,
    streak_brush: u32,
    curvature_height: u32,
    // How far from `place` it lands.
    miss: u32,
}

// A splat of a painterly art map. It is stored as a stroke with no tolerance, and shares its shape.
struct Swatch {
    // The logarithm of its depth, or 0 on the backdrop.
    depth: f32,
    // A factor on the size of the map's strokes, and one on its weight.
    scale: f32,
    weight: f32,
    seed: u32,
    zone: u32,
}

fn with_swatch(shape: Stroke, swatch: Swatch) -> Stroke {
    var stroke = shape;
    stroke.aim = vec3f(swatch.depth, swatch.scale, swatch.weight);
    stroke.tolerance = 0.0;
    stroke.paint_alpha = swatch.seed;
    stroke.streak_brush = swatch.zone;
    return stroke;
}

fn is_swatch(stroke: Stroke) -> bool {
    return stroke.tolerance == 0.0;
}

fn swatch_of(stroke: Stroke) -> Swatch {
    return Swatch(stroke.aim.x, stroke.aim.y, stroke.aim.z, stroke.paint_alpha, stroke.streak_brush);
}

// The place that is `along` a stroke's arc and `across` it, and the arc's normal there.
fn on_stroke(stroke: Stroke, along: f32, across: f32) -> vec4f {
    let normal = vec2f(-stroke.tangent.y, stroke.tangent.x);
    let bend = unpack2x16float(stroke.curvature_height).x * along;
    let turned = normalize(normal - stroke.tangent * bend);
    return vec4f(stroke.place + (stroke.tangent + normal * (0.5 * bend)) * along + turned * across, turned);
}
