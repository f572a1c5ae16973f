// A stroke that lives in the picture, and is carried from frame to frame: Lu et al. 2010, §3.1.

#import frame

const NOT_YET_SHOWN = -1.0;
// The side of a cell. Seeds lie closer, but the youngest of them are faint.
const CELL_SPACINGS = 1.14;

struct Particle {
    place: vec2f,
    depth: f32,
    seed: u32,
    // Its layer, over a bit which says that it is dying.
    layer_dying: u32,
    // From 0 to 1. Where few strokes are wanted, the low ranks stay.
    rank: f32,
    // The frame's generation when it was born, and one more than that when it was last drawn.
    born: u32,
    shown: u32,
    // The rest is how it was last drawn. With an alpha of NOT_YET_SHOWN, it does not fade in.
    alpha: f32,
    angle: f32,
    bounds: vec2u,
    aim_curvature: vec2u,
    paint: vec2u,
}

// The cells of one layer in the density buffer. There is about one particle to a cell.
struct Grid {
    size: vec2u,
    first: u32,
    side: f32,
}

struct Census {
    // It may pass what the buffer holds; the rest are then dropped.
    particles: atomic<u32>,
    // How many the last frame left.
    earlier: u32,
    cells: u32,
    padding: u32,
    grids: array<Grid, 8>,
}

@group(0) @binding(33) var<storage, read_write> particles: array<Particle>;
@group(0) @binding(35) var<storage, read_write> census: Census;

fn layer_of(particle: Particle) -> u32 {
    return particle.layer_dying >> 1u;
}

fn is_dying(particle: Particle) -> bool {
    return (particle.layer_dying & 1u) != 0u;
}

// Whether it has been left behind as a trail, and so no longer changes with the picture.
fn is_shed(particle: Particle) -> bool {
    return is_dying(particle) && look.layers[layer_of(particle)].trail > 0.0;
}

fn was_shown(particle: Particle) -> bool {
    return particle.shown != 0u && particle.shown == frame.generation;
}

// As a seed's age: a share of the strokes in proportion to 1 / age² is older, and at full density none is faint.
fn age_of(rank: f32) -> f32 {
    return 1.28 * inverseSqrt(rank * (1.35 - 0.35 * rank) + 1e-6);
}
