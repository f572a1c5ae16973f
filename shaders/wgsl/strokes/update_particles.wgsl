// Moves, removes and spawns particles: Lu et al. 2010, §5. Three entry points run in turn.
//
// `advect` moves the last frame's particles, and sums their density. Its threads stride over those particles.
//   Reads: `particles`, `motion_vectors`, `gbuffer_depth`, `reference_image`, `edge_tensor` and `edge_bands`.
//   Writes: `advected_particles` and `density_cells`.
// `remove_crowded` keeps the particles that live on. Its threads stride over the same particles.
//   Reads: `advected_particles` and `density_cells`.
//   Writes: `particles` and their count.
// `spawn` fills the gaps. A thread owns one cell of one layer.
//   Reads: `density_cells`, `gbuffer_depth`, `reference_image`, `edge_tensor` and `edge_bands`.
//   Writes: `particles` and their count.
//
// As in the paper, each decision is local and by chance. The paper admits to clusters and holes, and so we depart in
// three ways. The density buffer has a cell for each stroke, whose eldest never dies of crowding. Between too few and
// too many there is a range in which nothing happens, so a still picture settles. And the cells slide with the footage.

#import camera
#import color
#import constants
#import dispatch
#import drawable
#import edge_bands
#import edges
#import footage
#import gbuffer_depth
#import hash
#import motion_vectors
#import particles
#import pyramid
#import reference_image
#import stroke_demand
#import stroke_filters
#import strokes
#import style
#import view
#import visibility

// Densities are in particles to a cell. A cell with less than this is bare, and gets a particle at once.
const BARE_DENSITY = 0.3;
// A cell with less than this is sparse, and gets a particle by SPARSE_SPAWN_CHANCE in each frame.
const SPARSE_DENSITY = 0.6;
const SPARSE_SPAWN_CHANCE = 0.5;
// A cell with more than this is crowded, and is thinned towards THINNED_SHARE of it.
const CROWDED_DENSITY = 1.7;
const THINNED_SHARE = 0.6;
// Under this density no particle is near at all, and a wash alone would show as a hole.
const DESERTED_DENSITY = 0.02;
// A wash that covers better than this hides the gaps between strokes.
const COVERING_WASH = 0.5;
// The density of one particle, as it is summed. Sums of integers do not depend on their order.
const DENSITY_UNIT = 4096.0;

// A particle is spawned at random within this share of its cell's side.
const SPAWN_JITTER = 0.85;
// The noise in ranks: that of each block of 4 × 4 cells, and that of each cell.
const BLOCK_RANK_NOISE = 0.35;
const CELL_RANK_NOISE = 0.08;
// The G-buffer's depth is pushed back by about this many splat spacings.
const DEPTH_BIAS_SPLATS = 1.2;

// A layer with a trail sheds a stroke about once in this many cells of travel, and none for less than this share of
// that.
const SHED_CELLS = 3.0;
const SHED_TRAVEL_MIN = 0.004;
// When all but one in this many slots are taken, a dying particle is kept only by this chance.
const RESERVED_SLOTS_ONE_IN = 16u;
const DYING_KEEP_CHANCE = 0.5;

// A particle may lie its layer's spacing behind the surface, plus this many picture heights.
const DEPTH_TOLERANCE_MIN = 0.015;
// A particle's surface is gone when the particle floats this many tolerances in front of what is there.
const FLOATING_TOLERANCES = 4.0;
// A particle's visibility is tested within this radius, in picture heights.
const VISIBILITY_RADIUS = 0.003;
// A particle that is less visible than this is hidden.
const VISIBILITY_MIN = 0.2;

// A particle is spawned at a `demand_estimate` of 1, and dies under this, so that one on the verge does not flicker.
const DEMAND_TO_SURVIVE = 0.65;
// The estimate of a rule that does not apply. Any number over 1 would do.
const DEMAND_UNLIMITED = 2.0;
// The two blurs that the estimate compares, in mip levels from that of the stroke's width.
const ESTIMATE_SHARP_LEVELS = -0.2;
const ESTIMATE_BROAD_LEVELS = 1.5;
// The estimate is 1 at this coverage of a model, or of footage.
const ESTIMATE_MODEL_COVERAGE = 0.6;
const ESTIMATE_FOOTAGE_COVERAGE = 0.12;
// The estimate is 1 at these shares of a layer's `detail`, and of its faintest `edge`.
const ESTIMATE_DETAIL_SHARE = 0.5;
const ESTIMATE_EDGE_SHARE = 0.35;
// A factor on a stroke's age, so that its particle is there a little before the stroke is born.
const ESTIMATE_AGE_MARGIN = 1.1;

struct DensityCell {
    // In units of 1 / DENSITY_UNIT.
    density: atomic<u32>,
    // The greatest `seniority` in the cell, and 0 if it has no living particle.
    eldest: atomic<u32>,
}

// The last frame's particles, each at its old index, after `advect`.
@group(2) @binding(auto) var<storage, read_write> advected_particles: array<Particle>;
// The grids of all layers, each row by row. They are cleared before `advect`.
@group(2) @binding(auto) var<storage, read_write> density_cells: array<DensityCell>;

// How many particles come from the last frame.
fn carried_count() -> u32 {
    return select(min(particle_counts.previous_count, arrayLength(&particles)), 0u, frames_since_reset() == 0u);
}

// The cell in a grid's lower left corner, counted from a fixed point of the footage.
fn grid_corner(grid: ParticleGrid) -> vec2f {
    return floor((-view.camera.guard_extent - footage_drift()) / grid.cell_size);
}

// A position in cells from the grid's corner.
fn grid_from_picture(grid: ParticleGrid, position: vec2f) -> vec2f {
    return (position - footage_drift()) / grid.cell_size - grid_corner(grid);
}

// An index in `density_cells`.
fn cell_index(grid: ParticleGrid, grid_point: vec2f) -> u32 {
    let cell = vec2u(clamp(grid_point, vec2f(0.0), vec2f(grid.size - 1u)));
    return grid.first_cell + cell.y * grid.size.x + cell.x;
}

fn density_of(cell: u32) -> f32 {
    return f32(atomicLoad(&density_cells[cell].density)) / DENSITY_UNIT;
}

// Bits 24-31: the frames that a particle has lived, plus one. Bits 0-23: its seed, to break ties.
fn seniority(particle: Particle) -> u32 {
    let frames_lived = min(drawable.history.generation - particle.birth_generation, 254u);
    return ((frames_lived + 1u) << 24u) | (particle.seed >> 8u);
}

fn is_within_guard_band(position: vec2f) -> bool {
    return all(abs(position) <= view.camera.guard_extent);
}

// Random numbers that a particle draws anew in each frame.
fn frame_random(particle: Particle) -> vec4f {
    return random4(particle.seed, frames_since_reset());
}

// A quick bound on `stroke_demand` and `apply_age_and_tone`: the least of several ratios, each of which is 1 where its
// rule is about to let a stroke of this rank show.
fn demand_estimate(layer: u32, position: vec2f, rank: f32) -> f32 {
    let width = stroke_width(layer, particle_spacing(layer));
    let level = mip_level_for(reference_image, width);
    let sharp = reference_at(position, level + ESTIMATE_SHARP_LEVELS);
    let broad = reference_at(position, level + ESTIMATE_BROAD_LEVELS);
    let contrast = edges_at_uv(uv_from_picture(position), CONTRAST_WIDTHS * width).strength * width;
    let error = broad_brush_error(position, sharp, broad, contrast);
    let by_coverage = sharp.a / select(ESTIMATE_MODEL_COVERAGE, ESTIMATE_FOOTAGE_COVERAGE, IS_FOOTAGE);
    let by_detail = (error + 1e-5) / max(ESTIMATE_DETAIL_SHARE * style.layers[layer].detail, 1e-6);
    var estimate = min(by_coverage, by_detail);
    if HAS_GRADIENT_RANGES {
        let range = style.layers[layer].gradient;
        let gradient = color_gradient_at(position) + 1e-5;
        let by_start = gradient / max(GRADIENT_RANGE_FADE.x * range.x, 1e-6);
        let by_end = select(GRADIENT_RANGE_FADE.y * range.y / gradient, DEMAND_UNLIMITED, range.y == 1.0);
        estimate = min(estimate, min(by_start, by_end));
    }
    if HAS_STROKE_FILTERS {
        let age = ESTIMATE_AGE_MARGIN * age_from_rank(rank) * tone_factors(layer, sharp.x).age;
        let by_tone = select(age, DEMAND_UNLIMITED, style.layers[layer].mark == MARK_TAM);
        let channel = style.layers[layer].edge_channel;
        let band_min = max(ESTIMATE_EDGE_SHARE * style.layers[layer].edge.x, 1e-6);
        let band_ratio = (band_at(position, channel) + 1e-5) / band_min;
        let by_edge = select(band_ratio, DEMAND_UNLIMITED, channel == NO_EDGE_CHANNEL);
        estimate = min(estimate, min(by_tone, by_edge));
    }
    return estimate;
}

// Moves a particle with the camera and with the model's skin (§4.3). A shed one is left behind by the skin.
fn reproject(previous: Particle) -> Particle {
    let in_previous_view = vec3f(previous.position / drawable.history.previous_focal, 1.0) * previous.depth;
    let skin_texel = sample_at(motion_vectors, previous.position, 0.0);
    let skin_motion = select(unpremultiply(skin_texel).xyz, vec3f(0.0), is_shed(previous));
    let in_view = (drawable.history.view_from_previous_view * vec4f(in_previous_view, 1.0)).xyz + skin_motion;
    var particle = previous;
    particle.position = in_view.xy / max(in_view.z, view.camera.near) * view.camera.focal;
    particle.depth = in_view.z;
    return particle;
}

// Whether the surface that a particle lay on is behind another, or is gone.
fn has_lost_surface(particle: Particle) -> bool {
    let spacing = style.layers[particle_layer(particle)].spacing;
    let tolerance = (spacing + DEPTH_TOLERANCE_MIN) * world_per_picture(particle.depth);
    let gap_to_surface = depth_at(uv_from_picture(particle.position)) - particle.depth;
    return gap_to_surface > FLOATING_TOLERANCES * tolerance
        || visibility(particle.position, VISIBILITY_RADIUS, particle.depth, tolerance) < VISIBILITY_MIN;
}

// Spreads a particle over 3 × 3 cells by a quadratic B-spline, whose weights sum to 1 wherever the particle is.
fn add_density(grid: ParticleGrid, particle: Particle) {
    let grid_point = grid_from_picture(grid, particle.position);
    atomicMax(&density_cells[cell_index(grid, grid_point)].eldest, seniority(particle));
    let t = fract(grid_point);
    let weights = mat3x2f(0.5 * (1.0 - t) * (1.0 - t), 0.5 + t * (1.0 - t), 0.5 * t * t);
    for (var tap = 0; tap < 9; tap++) {
        let column = tap % 3;
        let row = tap / 3;
        let weight = DENSITY_UNIT * weights[column].x * weights[row].y;
        let cell = cell_index(grid, grid_point + vec2f(vec2i(column, row) - 1));
        atomicAdd(&density_cells[cell].density, u32(weight));
    }
}

fn advect_particle(index: u32) {
    var particle = particles[index];
    let layer = particle_layer(particle);
    let previous_position = particle.position;
    var is_lost = false;
    // How far the particle has moved, other than with the footage as a whole.
    var travel = 0.0;
    if IS_FOOTAGE {
        let slide = drawable.tracking.shift * f32(drawable.history.has_footage_moved);
        particle.position += select(footage_motion(previous_position), slide, is_shed(particle));
        travel = distance(particle.position, previous_position + slide);
    } else {
        particle = reproject(particle);
        is_lost = has_lost_surface(particle);
        travel = distance(particle.position, previous_position);
    }

    // §7.1. Strokes are shed by distance, so what stands still is not disturbed.
    let grid = particle_counts.grids[layer];
    let starts_trail = style.layers[layer].trail > 0.0
        && frame_random(particle).y + SHED_TRAVEL_MIN < travel / (SHED_CELLS * grid.cell_size);
    if is_lost || starts_trail || demand_estimate(layer, particle.position, particle.rank) < DEMAND_TO_SURVIVE {
        particle.flags_layer |= PARTICLE_IS_DYING;
    }
    advected_particles[index] = particle;
    if !is_dying(particle) && is_within_guard_band(particle.position) {
        add_density(grid, particle);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn advect(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
    for (var index = thread.x; index < carried_count(); index += WORKGROUP_SIZE * workgroups.x) {
        advect_particle(index);
    }
}

fn append_particle(particle: Particle) {
    let slot = atomicAdd(&particle_counts.count, 1u);
    if slot < arrayLength(&particles) {
        particles[slot] = particle;
    }
}

fn dies_of_crowding(particle: Particle) -> bool {
    let grid = particle_counts.grids[particle_layer(particle)];
    let cell = cell_index(grid, grid_from_picture(grid, particle.position));
    let density = density_of(cell);
    let is_crowded_out = density > CROWDED_DENSITY && seniority(particle) < atomicLoad(&density_cells[cell].eldest);
    return is_crowded_out && frame_random(particle).x < 1.0 - THINNED_SHARE * CROWDED_DENSITY / density;
}

// §5.3.
@compute @workgroup_size(WORKGROUP_SIZE)
fn remove_crowded(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
    for (var index = thread.x; index < carried_count(); index += WORKGROUP_SIZE * workgroups.x) {
        var particle = advected_particles[index];
        if dies_of_crowding(particle) {
            particle.flags_layer |= PARTICLE_IS_DYING;
        }
        // When the buffer is short, the dying make room for the living.
        let capacity = arrayLength(&particles);
        let has_room = carried_count() < capacity - capacity / RESERVED_SLOTS_ONE_IN
            || frame_random(particle).z < DYING_KEEP_CHANCE;
        let is_still_fading = was_drawn(particle) && has_room;
        if is_within_guard_band(particle.position) && (!is_dying(particle) || is_still_fading) {
            append_particle(particle);
        }
    }
}

fn layer_of_cell(cell: u32) -> u32 {
    var layer = 0u;
    for (var later = 1u; later < style.layer_count; later++) {
        layer = select(layer, later, cell >= particle_counts.grids[later].first_cell);
    }
    return layer;
}

// The R2 dither (Roberts 2018) spreads the low ranks evenly too. Without noise, it would show as a lattice.
fn rank_of_cell(footage_cell: vec2u, layer: u32, cell_random: f32) -> f32 {
    let layer_offset = scramble(layer ^ drawable.history.shuffle);
    let dither_bits = footage_cell.x * R2_STEPS.x + footage_cell.y * R2_STEPS.y + layer_offset;
    let dither = f32(dither_bits) / U32_RANGE;
    let block_random = random4(derive(footage_cell.x >> 2u, footage_cell.y >> 2u), layer).x;
    return fract(dither + BLOCK_RANK_NOISE * block_random + CELL_RANK_NOISE * cell_random);
}

// Whether a gap would show while a new stroke fades in. A layer of detail is bare in most of the picture anyway.
fn would_leave_hole(layer: u32, position: vec2f, density: f32) -> bool {
    let is_hidden_by_wash = style.subject_wash > COVERING_WASH && density > DESERTED_DENSITY;
    return density < BARE_DENSITY && !is_hidden_by_wash
        && (style.layers[layer].detail == 0.0 || any(abs(position) > view.camera.extent));
}

// §5.2.
@compute @workgroup_size(WORKGROUP_SIZE)
fn spawn(@builtin(global_invocation_id) thread: vec3u) {
    let cell = thread.x;
    let layer = layer_of_cell(cell);
    if cell >= particle_counts.cell_count || atomicLoad(&density_cells[cell].eldest) != 0u {
        return;
    }
    // A cell's random numbers go by where it lies on the footage, and so slide with that.
    let grid = particle_counts.grids[layer];
    let index_in_grid = cell - grid.first_cell;
    let footage_cell = grid_corner(grid) + vec2f(vec2u(index_in_grid % grid.size.x, index_in_grid / grid.size.x));
    let cell_key = bitcast<vec2u>(vec2i(footage_cell));
    let cell_seed = derive(derive(cell_key.x, cell_key.y), layer ^ drawable.history.shuffle);
    let random = random4(cell_seed, 0u);
    let position = (footage_cell + 0.5 + SPAWN_JITTER * (random.xy - 0.5)) * grid.cell_size + footage_drift();
    let rank = rank_of_cell(cell_key, layer, random.z);
    let seed = derive(cell_seed, frames_since_reset());

    let density = density_of(cell);
    let is_due = density < BARE_DENSITY
        || (density < SPARSE_DENSITY && random4(seed, STREAM_SPAWN).x < SPARSE_SPAWN_CHANCE);
    if !is_due || !is_within_guard_band(position) || demand_estimate(layer, position, rank) < 1.0 {
        return;
    }

    let unbias = 1.0 - DEPTH_BIAS_SPLATS * view.camera.splat_spacing / view.camera.focal;
    let surface_depth = depth_at(uv_from_picture(position)) * unbias;
    let skips_fade_in = would_leave_hole(layer, position, density) || frames_since_reset() == 0u;
    var particle: Particle;
    particle.position = position;
    particle.depth = select(surface_depth, view.camera.focus_distance, IS_FOOTAGE);
    particle.seed = seed;
    particle.flags_layer = (layer << PARTICLE_LAYER_SHIFT) | select(0u, PARTICLE_SKIPS_FADE_IN, skips_fade_in);
    particle.rank = rank;
    particle.birth_generation = drawable.history.generation;
    if IS_FOOTAGE || !is_empty_depth(particle.depth) {
        append_particle(particle);
    }
}
