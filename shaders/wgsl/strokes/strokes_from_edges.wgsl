// Selects the strokes that make lines along edges: Nguyen et al. 2003, "INSPIRE", §3.4, with no read-back.
//
// Reads: `edge_bands` and `gbuffer_depth`.
// Writes: `selected_strokes`, `bucket_counts` and `counters`.
// The threads stride over the cells of a grid that covers the picture. Each tries its cell for every layer.
//
// The paper has a stroke on each pixel that passes a threshold, and so its lines sparkle. Here each cell slides its
// stroke onto the nearest edge, and fades it with the distance. The strokes overlap many times over, so their union is
// one line, which does not change as it crosses the grid.

#import camera
#import constants
#import dispatch
#import edge_bands
#import footage
#import gbuffer_depth
#import hash
#import importance
#import math
#import selection
#import strokes
#import style
#import view

// The most cells each way, which bounds the work on a very wide picture.
const GRID_CELLS_MAX = 4096.0;
// The grid is this much larger than the picture, in picture heights, so that lines run off its border.
const GRID_MARGIN = 0.03;
// A cell is tried only where the band is higher than this share of the faintest edge that the layer takes.
const BAND_SHARE_MIN = 0.18;

// The steps by which a stroke slides onto the middle of its band.
const RIDGE_STEPS = 3;
// A stroke fades out as it slides this many cells, or as its last step is this long in picture heights and so has not
// converged.
const SLIDE_FADE_CELLS = vec2f(0.3, 1.0);
const LAST_STEP_FADE = vec2f(0.0004, 0.0011);
// The least opacity times size that is worth a stroke.
const LINE_WEIGHT_MIN = 0.02;
// All strokes of a line have the same threshold of importance, in the middle of its range, so that it does not fray.
const LINE_IMPORTANCE_RANDOM = 0.5;

// The edge is probed at this share of a stroke's length to each side, within these bounds in picture heights.
const EDGE_PROBE_SHARE = 0.35;
const EDGE_PROBE_RANGE = vec2f(0.003, 0.008);
// The edge goes on as the probe's strength over the stroke's, and the cosine between their tangents, rise through
// these.
const CONTINUING_STRENGTH = vec2f(0.1, 0.45);
const CONTINUING_COSINE = vec2f(0.6, 0.92);
// The share of its length that a stroke keeps where its edge ends or turns a corner.
const CORNER_LENGTH = 0.45;

// The search for an edge's depth: its taps, and its radius in picture heights.
const DEPTH_TAPS = 6;
const DEPTH_TAP_RADIUS = 0.006;
// The depth of an edge that has no surface near it, in focus distances.
const DEPTH_MAX = 1e3;

// How an edge runs on to both sides of a point.
struct EdgeShape {
    curvature: f32,
    // From 0 where the edge ends or turns a corner, to 1 where it goes on both ways.
    continuity: f32,
}

// An edge belongs to the nearer of its two sides.
fn edge_depth(position: vec2f) -> f32 {
    var depth = DEPTH_MAX * view.camera.focus_distance;
    for (var tap = 0; tap < DEPTH_TAPS; tap++) {
        let offset = spiral_point(tap, DEPTH_TAPS) * DEPTH_TAP_RADIUS;
        depth = min(depth, depth_at(uv_from_picture(position + offset)));
    }
    return depth;
}

// `position` lies on `ridge`.
fn edge_shape(layer: u32, position: vec2f, ridge: Ridge) -> EdgeShape {
    let wanted_reach = EDGE_PROBE_SHARE * style.layers[layer].length * style.layers[layer].spacing;
    let reach = clamp(wanted_reach, EDGE_PROBE_RANGE.x, EDGE_PROBE_RANGE.y);
    let normal = perpendicular(ridge.tangent);
    var shape = EdgeShape(0.0, 1.0);
    for (var sense = -1.0; sense <= 1.0; sense += 2.0) {
        let probe = nearest_ridge(position + ridge.tangent * (sense * reach), style.layers[layer].edge_channel);
        let is_as_strong = smooth_ramp(CONTINUING_STRENGTH, probe.strength / ridge.strength);
        let is_parallel = smooth_ramp(CONTINUING_COSINE, abs(dot(probe.tangent, ridge.tangent)));
        let continuity = is_as_strong * is_parallel;
        shape.curvature += continuity * dot(probe.offset, normal) / (reach * reach);
        shape.continuity = min(shape.continuity, continuity);
    }
    return shape;
}

fn select_stroke_near(start: vec2f, seed: u32, layer: u32, cell_size: f32) {
    var ridge: Ridge;
    var position = start;
    for (var slide = 0; slide < RIDGE_STEPS; slide++) {
        position += ridge.offset;
        ridge = nearest_ridge(position, style.layers[layer].edge_channel);
    }
    // The last step is only across the edge.
    let normal = perpendicular(ridge.tangent);
    position += normal * dot(ridge.offset, normal);

    let is_near = 1.0 - smooth_ramp(SLIDE_FADE_CELLS, distance(position, start) / cell_size);
    let has_converged = 1.0 - smooth_ramp(LAST_STEP_FADE, length(ridge.offset));
    let alpha = is_near * has_converged;
    let by_importance = importance_share(layer, position, NO_PAINTED_IMPORTANCE, LINE_IMPORTANCE_RANDOM);
    let size_scale = edge_range_share(ridge.strength, style.layers[layer].edge) * by_importance;
    if alpha * size_scale < LINE_WEIGHT_MIN {
        return;
    }

    let shape = edge_shape(layer, position, ridge);
    // Over the budget there are fewer strokes, and they are longer.
    let length_scale = mix(CORNER_LENGTH, 1.0, shape.continuity) * counters.spacing_scale;
    var stroke = new_selected_stroke();
    stroke.position = position;
    stroke.axis = ridge.tangent * length_scale;
    stroke.spacing = style.layers[layer].spacing;
    stroke.alpha = alpha;
    stroke.birth = random_birth(layer, seed);
    stroke.seed = seed;
    stroke.depth = select(edge_depth(position), view.camera.focus_distance, IS_FOOTAGE);
    stroke.curvature = shape.curvature;
    stroke.size_scale = size_scale;
    append_selected(layer, stroke);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn strokes_from_edges(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
    let cell_size = LINE_STROKE_SPACING * counters.spacing_scale;
    let grid_size = vec2u(min((2.0 * view.camera.extent + GRID_MARGIN) / cell_size, vec2f(GRID_CELLS_MAX)));
    let threads_in_row = WORKGROUP_SIZE * workgroups.x;
    let thread_count = threads_in_row * workgroups.y;
    for (var cell = thread.x + threads_in_row * thread.y; cell < grid_size.x * grid_size.y; cell += thread_count) {
        let column = cell % grid_size.x;
        let row = cell / grid_size.x;
        // Odd rows are staggered, so that no line lies along the grid for long.
        let stagger = 0.5 * f32(row & 1u);
        let start = (vec2f(f32(column) + stagger, f32(row)) - 0.5 * vec2f(grid_size)) * cell_size;
        for (var layer = 0u; layer < style.layer_count; layer++) {
            let is_on_this_drawable = IS_FOOTAGE || style.layers[layer].support == ON_SUBJECT;
            let band_min = BAND_SHARE_MIN * max(style.layers[layer].edge.x, EDGE_STRENGTH_MIN);
            let is_near_edge = band_at(start, style.layers[layer].edge_channel) > band_min;
            if is_on_this_drawable && is_line_layer(layer) && style.layers[layer].opacity > 0.0 && is_near_edge {
                select_stroke_near(start, derive(cell, layer), layer, cell_size);
            }
        }
    }
}
