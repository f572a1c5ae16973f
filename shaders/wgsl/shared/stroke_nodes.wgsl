// How many strokes a node has at the spacing that a layer wants, on which `cull_nodes`, `generate_candidates` and
// `select_strokes` must agree.
//
// A node of the layer's cut has one stroke, at its anchor. A leaf, or a node whose children are not loaded, also has
// extra strokes, which stand for the finer nodes that it lacks.

#import camera
#import drawable
#import nodes
#import selection
#import style
#import view

// A node with more strokes than one thread should make is split into chunks, with a thread for each. Past all that
// those can make, its strokes grow instead.
const STROKES_PER_THREAD_MAX = 6000.0;
const CHUNK_COUNT = 15u;
const STROKES_PER_NODE_MAX = STROKES_PER_THREAD_MAX * f32(CHUNK_COUNT);
// The chunk number of a node that is not split. Chunks count from 1.
const WHOLE_NODE = 0u;
// About the height of a picture that frames the whole model, in its radii.
const FRAMED_HEIGHT_RADII = 1.8;
// A spacing that is snapped to a level is made a little wider, so that rounding cannot split that level's nodes.
const SNAPPED_SPACING_MARGIN = 1.001;

// A node that may have strokes.
struct StrokeNode {
    // See `node_id`.
    id: u32,
    // Bits 0-7: layer mask. Bits 8 and up: chunk number, or WHOLE_NODE.
    layers_chunk: u32,
}

// Written by `cull_nodes`, and read by `generate_candidates`.
@group(2) @binding(auto) var<storage, read_write> stroke_nodes: array<StrokeNode>;

// The distance between strokes that a layer wants at a depth, in the world.
fn wanted_spacing(layer: u32, depth: f32) -> f32 {
    let fixed_in_picture = style.layers[layer].spacing * world_per_picture(depth);
    // Chi and Lee 2006, eq. 6. Pages are loaded only as far as the G-buffer needs them, which bounds this spacing.
    let finest_loaded = view.camera.splat_spacing * world_per_picture(depth);
    let fixed_on_model = max(style.layers[layer].spacing * FRAMED_HEIGHT_RADII * drawable.model.radius, finest_loaded);
    let wanted = counters.spacing_scale * select(fixed_in_picture, fixed_on_model, style.layers[layer].is_fixed != 0u);
    if style.has_transitions == 0u {
        let nearest_level = round(log2(wanted / drawable.model.finest_spacing));
        return SNAPPED_SPACING_MARGIN * drawable.model.finest_spacing * exp2(nearest_level);
    }
    return wanted;
}

// The spacing at which a node of this size has STROKES_PER_NODE_MAX.
fn closest_spacing(node_size: f32) -> f32 {
    return node_size * inverseSqrt(STROKES_PER_NODE_MAX);
}

// How many of a layer's strokes could fit on a node, judged at its nearest point.
fn strokes_that_fit(layer: u32, node_size: f32, depth: f32) -> f32 {
    let spacing = max(wanted_spacing(layer, depth - node_size), closest_spacing(node_size));
    let across = node_size / spacing;
    return across * across;
}

// While a page fades in, each primary child also makes the extra strokes that its parent had, so that they fade out.
fn makes_parent_strokes(page: Page, node: ViewNode) -> bool {
    return node.is_primary_child && page.fade_in < 1.0;
}
