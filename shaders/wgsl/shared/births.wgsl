// What `sift` and `place` must agree on: which strokes a sphere has, at the spacing that a layer wants.

#import nodes
#import strokes

// Past this many strokes on one leaf, they grow instead.
const LEAF_STROKES_MAX = 6000.0;
// A sifted sphere is its number among the frame's pages, under a bit for each of its layers.
const LAYERS_SHIFT = 24u;

@group(0) @binding(6) var<storage, read_write> sifted: array<u32>;
@group(0) @binding(18) var<storage, read_write> tally: Tally;

// The spacing that a layer wants in the world, at a depth. Without transitions it is a level's own.
fn wanted_spacing(layer: u32, depth: f32) -> f32 {
    let wanted = look.layers[layer].spacing * tally.widening * world_per_picture(depth);
    if look.transition == 0u {
        return 1.001 * frame.finest_spacing * exp2(round(log2(wanted / frame.finest_spacing)));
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
    return placed.is_heir && page.arrival < 1.0;
}
