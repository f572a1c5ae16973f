// A stroke that lives in the picture, and is carried from frame to frame: Lu et al. 2010, §3.1.

#import history
#import style

const NOT_YET_SHOWN = -1.0;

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
struct ParticleGrid {
    size: vec2u,
    first_cell: u32,
    cell_size: f32,
}

struct ParticleCounts {
    // It may pass what the buffer holds; the rest are then dropped.
    count: atomic<u32>,
    // How many the last frame left.
    previous_count: u32,
    cell_count: u32,
    padding: u32,
    grids: array<ParticleGrid, 8>,
}

@group(2) @binding(auto) var<storage, read_write> particles: array<Particle>;
@group(2) @binding(auto) var<storage, read_write> particle_counts: ParticleCounts;

fn layer_of(particle: Particle) -> u32 {
    return particle.layer_dying >> 1u;
}

fn is_dying(particle: Particle) -> bool {
    return (particle.layer_dying & 1u) != 0u;
}

// Whether it has been left behind as a trail, and so no longer changes with the picture.
fn is_shed(particle: Particle) -> bool {
    return is_dying(particle) && style.layers[layer_of(particle)].trail > 0.0;
}

fn was_shown(particle: Particle) -> bool {
    return particle.shown != 0u && particle.shown == history.generation;
}

// As a seed's age: a share of the strokes in proportion to 1 / age² is older, and at full density none is faint.
fn age_of(rank: f32) -> f32 {
    return 1.28 * inverseSqrt(rank * (1.35 - 0.35 * rank) + 1e-6);
}
