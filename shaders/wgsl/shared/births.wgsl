// What `sift`, `bear` and `place` must agree on: which strokes a sphere has, at the spacing that a layer wants.

#import admission
#import camera
#import model
#import nodes
#import style

// A sphere with more strokes than one thread should make is shared among this many. Past all that they can
// make, its strokes grow instead.
const THREAD_STROKES = 6000.0;
const SHARES = 15u;
const LEAF_STROKES_MAX = THREAD_STROKES * f32(SHARES);
// About the height of a picture that frames the whole model, in its radii.
const FRAMED_RADII = 1.8;

struct StrokeNode {
    // Its number among the frame's pages.
    sphere: u32,
    // Its share from 1, or 0 for the whole, over a byte with a bit for each of its layers.
    share_layers: u32,
}

@group(2) @binding(auto) var<storage, read_write> stroke_nodes: array<StrokeNode>;

// The spacing that a layer wants in the world, at a depth. Without transitions it is a level's own.
fn wanted_spacing(layer: u32, depth: f32) -> f32 {
    // Chi and Lee 2006, eq. 6. Pages are loaded only as far as the surface needs them, which bounds it.
    let fixed = max(style.layers[layer].spacing * FRAMED_RADII * model.radius,
        camera.splat_spacing * world_per_picture(depth));
    let wanted = counters.spacing_scale
        * select(style.layers[layer].spacing * world_per_picture(depth), fixed, style.layers[layer].is_fixed != 0u);
    if style.has_transitions == 0u {
        return 1.001 * model.finest_spacing * exp2(round(log2(wanted / model.finest_spacing)));
    }
    return wanted;
}

fn spacing_min_of(size: f32) -> f32 {
    return size * inverseSqrt(LEAF_STROKES_MAX);
}

// How many strokes could fit on a sphere that has no children to bear them.
fn strokes_on(layer: u32, size: f32, depth: f32) -> f32 {
    let across = size / max(wanted_spacing(layer, depth - size), spacing_min_of(size));
    return across * across;
}

// While a page fades in, each heir also bears the strokes that stood in for its family.
fn bears_for_parent(page: Page, placed: Placed) -> bool {
    return placed.is_heir && page.fade_in < 1.0;
}
