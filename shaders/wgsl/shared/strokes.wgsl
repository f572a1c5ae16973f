// The two forms of a stroke. A selecting pass writes a `SelectedStroke`, and `fit_strokes` makes of it the `Stroke`
// that is drawn. Lengths are in picture heights.

#import constants

// The distance between the strokes that make up a line along an edge.
const LINE_STROKE_SPACING = 0.0028;

// The streams of random numbers that are drawn from a stroke's seed, so that its choices are independent.
const STREAM_SELECTION = 0u;
const STREAM_SHAPE = 1u;
const STREAM_COLOR_A = 2u;
const STREAM_COLOR_B = 3u;
const STREAM_STREAK = 4u;
const STREAM_BRUSH = 5u;
const STREAM_LANDING = 6u;
const STREAM_SWATCH = 7u;
const STREAM_COLOR_RANGES = 8u;
const STREAM_SPAWN = 9u;

// A stroke that will be drawn, before it has a shape, a colour or a position in the draw order.
struct SelectedStroke {
    position: vec2f,
    // Which way the head points, as nearly as the layer's `direction` allows. A shorter axis makes a shorter stroke.
    axis: vec2f,
    // The distance to the neighbouring strokes of the layer.
    spacing: f32,
    alpha: f32,
    // These two are the stroke's identity, and so decide the draw order within its layer. `birth` is the birth
    // spacing, in the world.
    birth: f32,
    seed: u32,
    // The bucket of the sort. Each layer has BUCKETS_PER_LAYER in a row.
    bucket: u32,
    // How many strokes reached the bucket before this one, which differs from run to run.
    index_in_bucket: u32,
    depth: f32,
    zone: u32,
    // Three snorm8, in view space, and turned to the camera.
    normal: u32,
    // sRGB, as three unorm8.
    region_color: u32,
    // In the picture. Used where the stroke does not follow the direction field.
    curvature: f32,
    // A factor on the stroke's size.
    size_scale: f32,
    // Whether the stroke stands for a particle, and if so its index in `particles`.
    has_particle: u32,
    particle_index: u32,
}

// The counts of one drawable's strokes in this frame.
struct StrokeCounters {
    // The arguments of the indexed indirect draw of all strokes.
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: u32,
    first_instance: u32,
    // May exceed the length of `selected_strokes`. The rest are then dropped.
    selected_count: atomic<u32>,
    // The most strokes in the frame, and how many of those the background took.
    budget: u32,
    budget_spent: u32,
    // The factor on all spacings by which `fit_budget` keeps to the budget.
    spacing_scale: f32,
    // How many entries `cull_nodes` has put in `stroke_nodes`.
    node_count: atomic<u32>,
    // How many entries `generate_candidates` has put in `candidates`, and how many that buffer holds.
    candidate_count: atomic<u32>,
    candidate_capacity: u32,
    // How many anchors the backdrop has in this frame.
    anchor_count: u32,
    count_by_layer: array<atomic<u32>, LAYERS_MAX>,
}

// A stroke as it is drawn: an arc of paint through `position`.
struct Stroke {
    position: vec2f,
    tangent: vec2f,
    // Where the head and the tail are along the arc, and where the two sides are across it.
    ends: vec2f,
    sides: vec2f,
    // The Oklab colour of the reference image that the stroke stands for. Bristles lift where that image differs.
    reference_color: vec3f,
    // Bits 0-7: layer. Bit 8: STROKE_IGNORES_REFERENCE.
    layer_flags: u32,
    // Four unorm8. Bits 0-23: the paint, in sRGB. Bits 24-31: opacity.
    paint_alpha: u32,
    // Four unorm8. Bits 0-23: the second paint, which shows in streaks. Bits 24-31: the index in `brushes`.
    streak_brush: u32,
    // Two half floats: the arc's curvature, and the paint's height.
    curvature_height: u32,
    // Two half floats: how far from `position` the stroke lands.
    landing_offset: u32,
}

// The stroke is drawn whole, whatever the reference image holds under it.
const STROKE_IGNORES_REFERENCE = 0x100u;

// A patch of a painterly or tonal art map (PAM or TAM). Its shape is the `Stroke` with the same index.
struct Swatch {
    // The `log_depth` of its anchor, which is 0 on the backdrop.
    log_depth: f32,
    // A factor on the size of the map's strokes.
    scale: f32,
    // A factor on the swatch's weight where swatches overlap.
    weight: f32,
    seed: u32,
    zone: u32,
}

// A stroke of the usual size that faces the camera. All its other fields are 0.
fn new_selected_stroke() -> SelectedStroke {
    var stroke: SelectedStroke;
    stroke.normal = pack4x8snorm(vec4f(0.0, 0.0, -1.0, 0.0));
    stroke.size_scale = 1.0;
    return stroke;
}

fn selected_layer(stroke: SelectedStroke) -> u32 {
    return stroke.bucket / BUCKETS_PER_LAYER;
}

fn stroke_layer(stroke: Stroke) -> u32 {
    return stroke.layer_flags & 0xffu;
}

fn ignores_reference(stroke: Stroke) -> bool {
    return (stroke.layer_flags & STROKE_IGNORES_REFERENCE) != 0u;
}

fn stroke_curvature(stroke: Stroke) -> f32 {
    return unpack2x16float(stroke.curvature_height).x;
}

fn stroke_height(stroke: Stroke) -> f32 {
    return unpack2x16float(stroke.curvature_height).y;
}
