// A particle is a stroke that lives in the picture, and is carried from frame to frame: Lu et al. 2010, §3.1.

#import constants
#import drawable
#import style

// The particle is fading out, and is removed once it is no longer drawn.
const PARTICLE_IS_DYING = 1u;
// The particle appears at once, in the frame of its birth.
const PARTICLE_SKIPS_FADE_IN = 2u;
const PARTICLE_LAYER_SHIFT = 2u;

// The age of the youngest particle, which has just finished fading in (see BIRTH_FADE_SPAN).
const PARTICLE_AGE_MIN = 1.28;
// Low ranks are made younger by up to this share of their rank.
const RANK_SKEW = 0.35;

struct Particle {
    position: vec2f,
    depth: f32,
    seed: u32,
    // Bit 0: PARTICLE_IS_DYING. Bit 1: PARTICLE_SKIPS_FADE_IN. Bits 2 and up: layer.
    flags_layer: u32,
    // From 0 to 1. Where few strokes are wanted, the low ranks stay.
    rank: f32,
    // `History::generation` of the frame in which the particle was born.
    birth_generation: u32,
    // The generation after that in which the particle was last drawn, and 0 until it has been.
    generation_after_drawn: u32,
    // The other fields say how it was last drawn.
    alpha: f32,
    angle: f32,
    // Four half floats: `Stroke::ends` and `Stroke::sides`.
    bounds: vec2u,
    // Four half floats: `Stroke::reference_color`, and the angle by which the stroke turns over its layer's length.
    reference_color_bend: vec2u,
    // Three half floats: the paint, in Oklab.
    paint: vec2u,
}

// The cells of one layer in `density_cells`. There is about one particle to a cell.
struct ParticleGrid {
    size: vec2u,
    first_cell: u32,
    // In picture heights.
    cell_size: f32,
}

struct ParticleCounts {
    // May exceed the length of `particles`. The rest are then dropped.
    count: atomic<u32>,
    // How many particles the last frame left.
    previous_count: u32,
    // The cells of all layers together.
    cell_count: u32,
    padding: u32,
    grids: array<ParticleGrid, LAYERS_MAX>,
}

// The particles of all layers, in no particular order.
@group(2) @binding(auto) var<storage, read_write> particles: array<Particle>;
@group(2) @binding(auto) var<storage, read_write> particle_counts: ParticleCounts;

fn particle_layer(particle: Particle) -> u32 {
    return particle.flags_layer >> PARTICLE_LAYER_SHIFT;
}

fn is_dying(particle: Particle) -> bool {
    return (particle.flags_layer & PARTICLE_IS_DYING) != 0u;
}

// Whether a particle has been left behind as a trail, and so no longer changes with the picture.
fn is_shed(particle: Particle) -> bool {
    return is_dying(particle) && style.layers[particle_layer(particle)].trail > 0.0;
}

// Whether a particle was drawn in the last frame.
fn was_drawn(particle: Particle) -> bool {
    return particle.generation_after_drawn != 0u && particle.generation_after_drawn == drawable.history.generation;
}

// The distance between a layer's strokes, before the budget widens it.
fn particle_spacing(layer: u32) -> f32 {
    return particle_counts.grids[layer].cell_size / CELL_SPACINGS;
}

// The age that stands for a rank. As among anchors, the share of strokes that are older goes with 1 / age², and at full
// density none is faint.
fn age_from_rank(rank: f32) -> f32 {
    let older_share = rank * (1.0 + RANK_SKEW - RANK_SKEW * rank);
    return PARTICLE_AGE_MIN * inverseSqrt(older_share + 1e-6);
}
