// The lives of particles: Lu et al. 2010, §5.
//
// `advect` moves them and sums their density, `thin` ends those that are crowded, and `sow` fills the gaps. As in the
// paper, each decision is local and by chance. The paper admits to clusters and holes, and so we depart in three
// ways. The density buffer has a cell for each stroke, whose eldest never dies of crowding. Between too few and too
// many there is a range in which nothing happens, so a still picture settles. And the cells slide with the footage.

#import camera
#import constants
#import footage
#import history
#import motion
#import particles
#import rules
#import samplers
#import style
#import visibility

// Densities, in particles to a cell. Under the first, a place is bare, and gets a stroke at once.
const BARE = 0.3;
const SPARSE = 0.6;
const CROWDED = 1.7;
// The density of one particle, as it is summed. Sums of integers do not depend on their order.
const UNIT = 4096.0;
const JITTER = 0.85;
const RANK_NOISE = 0.35;
// A layer with a trail sheds a stroke about once in this many spacings of travel.
const SHED_SPACINGS = 3.0;

struct Cell {
    density: atomic<u32>,
    eldest: atomic<u32>,
}

@group(2) @binding(auto) var<storage, read_write> advected_particles: array<Particle>;
@group(2) @binding(auto) var<storage, read_write> density_cells: array<Cell>;

fn earlier_count() -> u32 {
    return select(min(particle_counts.previous_count, arrayLength(&particles)), 0u, generation() == 0u);
}

// The cell in a grid's lower left corner, counted from a point of the footage.
fn corner_of(grid: ParticleGrid) -> vec2f {
    return floor((-camera.guard_extent - drift()) / grid.cell_size);
}

fn in_cells(grid: ParticleGrid, place: vec2f) -> vec2f {
    return (place - drift()) / grid.cell_size - corner_of(grid);
}

fn cell_at(grid: ParticleGrid, at: vec2f) -> u32 {
    let cell = vec2u(clamp(at, vec2f(0.0), vec2f(grid.size - 1u)));
    return grid.first_cell + cell.y * grid.size.x + cell.x;
}

fn seniority(particle: Particle) -> u32 {
    return ((min(history.generation - particle.born, 254u) + 1u) << 24u) | (particle.seed >> 8u);
}

// A quick bound on `need` and `by_tone`. At 1, a stroke of this rank is about to show.
fn wish(layer: u32, place: vec2f, rank: f32) -> f32 {
    let width = stroke_width(layer, particle_counts.grids[layer].cell_size / CELL_SPACINGS);
    let uv = uv_from_picture(place);
    let level = level_for(reference_image, width);
    let sharp = unmultiplied(textureSampleLevel(reference_image, linear_sampler, uv, level - 0.2));
    let broad = unmultiplied(textureSampleLevel(reference_image, linear_sampler, uv, level + 1.5));
    let contrast = textureSampleLevel(edge_tensor, linear_sampler, uv, level_for(edge_tensor, 1.5 * width)).z * width;
    var wish = min(sharp.a / select(0.6, 0.12, IS_FOOTAGE),
        (missed(place, sharp, broad, contrast) + 1e-5) / max(0.5 * style.layers[layer].detail, 1e-6));
    if HAS_GRADIENT_RANGES {
        let range = style.layers[layer].gradient;
        let gradient = gradient_at(place) + 1e-5;
        let under_most = select(1.2 * range.y / gradient, 2.0, range.y == 1.0);
        wish = min(wish, min(gradient / max(0.8 * range.x, 1e-6), under_most));
    }
    if HAS_STROKE_FILTERS {
        let channel = style.layers[layer].edge_channel;
        let on_edge = (band_at(place, channel % 4u) + 1e-5) / max(0.35 * style.layers[layer].edge.x, 1e-6);
        let by_tone = select(1.1 * age_of(rank) * showing(layer, sharp.x).x, 2.0, style.layers[layer].mark == MARK_TAM);
        wish = min(wish, min(by_tone, select(on_edge, 2.0, channel == NO_EDGE_CHANNEL)));
    }
    return wish;
}

// §4.3. `motion` holds how far the skin has moved, in this frame's view space.
fn reprojected(particle: Particle) -> vec3f {
    let before = vec3f(particle.place / history.previous_focal, 1.0) * particle.depth;
    let skin = textureSampleLevel(motion_vectors, linear_sampler, uv_from_picture(particle.place), 0.0);
    let own = select(skin.xyz / max(skin.w, 1e-3), vec3f(0.0), is_shed(particle));
    let in_view = (history.view_from_previous_view * vec4f(before, 1.0)).xyz + own;
    return vec3f(in_view.xy / max(in_view.z, camera.near) * camera.focal, in_view.z);
}

// Whether the surface that it lay on is behind another, or is gone.
fn is_hidden(particle: Particle) -> bool {
    let slack = (style.layers[layer_of(particle)].spacing + 0.015) * world_per_picture(particle.depth);
    let behind = depth_at(uv_from_picture(particle.place)) - particle.depth;
    return behind > 4.0 * slack || visibility(particle.place, 0.003, particle.depth, slack) < 0.2;
}

@compute @workgroup_size(64)
fn advect(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    for (var number = id.x; number < earlier_count(); number += 64u * groups.x) {
        var particle = particles[number];
        let layer = layer_of(particle);
        let before = particle.place;
        var is_over = false;
        var travel = 0.0;
        if IS_FOOTAGE {
            let shift = tracking.shift * f32(history.has_footage_moved);
            particle.place += select(motion_from(before), shift, is_shed(particle));
            travel = distance(particle.place, before + shift);
        } else {
            let found = reprojected(particle);
            particle.place = found.xy;
            particle.depth = found.z;
            is_over = is_hidden(particle);
            travel = distance(particle.place, before);
        }
        let grid = particle_counts.grids[layer];
        let sheds = style.layers[layer].trail > 0.0
            && random4(particle.seed, generation()).y + 0.004 < travel / (SHED_SPACINGS * grid.cell_size);
        if is_over || sheds || wish(layer, particle.place, particle.rank) < 0.65 {
            particle.layer_dying |= 1u;
        }
        advected_particles[number] = particle;

        if !is_dying(particle) && all(abs(particle.place) <= camera.guard_extent) {
            let at = in_cells(grid, particle.place);
            atomicMax(&density_cells[cell_at(grid, at)].eldest, seniority(particle));
            // A quadratic B-spline, whose weights sum to 1 wherever the particle is.
            let t = fract(at);
            let weights = mat3x2f(0.5 * (1.0 - t) * (1.0 - t), 0.5 + t * (1.0 - t), 0.5 * t * t);
            for (var tap = 0; tap < 9; tap++) {
                let weight = UNIT * weights[tap % 3].x * weights[tap / 3].y;
                atomicAdd(&density_cells[cell_at(grid, at + vec2f(vec2i(tap % 3, tap / 3) - 1))].density, u32(weight));
            }
        }
    }
}

fn keep(particle: Particle) {
    let slot = atomicAdd(&particle_counts.count, 1u);
    if slot < arrayLength(&particles) {
        particles[slot] = particle;
    }
}

// §5.3.
@compute @workgroup_size(64)
fn remove_crowded(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    for (var number = id.x; number < earlier_count(); number += 64u * groups.x) {
        var particle = advected_particles[number];
        let grid = particle_counts.grids[layer_of(particle)];
        let cell = cell_at(grid, in_cells(grid, particle.place));
        let density = f32(atomicLoad(&density_cells[cell].density)) / UNIT;
        let is_crowded = density > CROWDED && seniority(particle) < atomicLoad(&density_cells[cell].eldest);
        if is_crowded && random4(particle.seed, generation()).x < 1.0 - 0.6 * CROWDED / density {
            particle.layer_dying |= 1u;
        }
        // When the buffer is short, the dying make room for the living.
        let has_room = earlier_count() < arrayLength(&particles) - arrayLength(&particles) / 16u
            || random4(particle.seed, generation()).z < 0.5;
        if all(abs(particle.place) <= camera.guard_extent) && (!is_dying(particle) || (was_shown(particle) && has_room)) {
            keep(particle);
        }
    }
}

// §5.2.
@compute @workgroup_size(64)
fn spawn(@builtin(global_invocation_id) id: vec3u) {
    var layer = 0u;
    for (var later = 1u; later < style.layer_count; later++) {
        layer = select(layer, later, id.x >= particle_counts.grids[later].first_cell);
    }
    if id.x >= particle_counts.cell_count || atomicLoad(&density_cells[id.x].eldest) != 0u {
        return;
    }
    let grid = particle_counts.grids[layer];
    let cell = corner_of(grid) + vec2f(vec2u((id.x - grid.first_cell) % grid.size.x, (id.x - grid.first_cell) / grid.size.x));
    let whole = bitcast<vec2u>(vec2i(cell));
    let site = derive(derive(whole.x, whole.y), layer ^ history.shuffle);
    let chance = random4(site, 0u);
    let place = (cell + 0.5 + JITTER * (chance.xy - 0.5)) * grid.cell_size + drift();
    // Roberts's R2 dither spreads the low ranks evenly too. Alone, it would show as a lattice.
    let dither = f32(whole.x * 3242174889u + whole.y * 2447445414u + scramble(layer ^ history.shuffle)) / 4294967296.0;
    let rank = fract(dither + RANK_NOISE * random4(derive(whole.x >> 2u, whole.y >> 2u), layer).x + 0.08 * chance.z);
    let seed = derive(site, generation());
    let density = f32(atomicLoad(&density_cells[id.x].density)) / UNIT;
    let is_due = density < BARE || (density < SPARSE && random4(seed, 9u).x < 0.5);
    if !is_due || any(abs(place) > camera.guard_extent) || wish(layer, place, rank) < 1.0 {
        return;
    }
    var particle = Particle();
    particle.place = place;
    // The depth buffer is pushed back by about a splat.
    particle.depth = select(depth_at(uv_from_picture(place)) * (1.0 - 1.2 * camera.splat_spacing / camera.focal),
        camera.focus_distance, IS_FOOTAGE);
    particle.seed = seed;
    particle.layer_dying = layer << 1u;
    particle.rank = rank;
    particle.born = history.generation;
    // A stroke fades in, unless that would leave a hole meanwhile. A layer of detail is bare in most places anyway.
    let has_wash = style.subject_wash > 0.5 && density > 0.02;
    let leaves_hole = density < BARE && !has_wash
        && (style.layers[layer].detail == 0.0 || any(abs(place) > camera.extent));
    particle.alpha = select(0.0, NOT_YET_SHOWN, leaves_hole || generation() == 0u);
    if IS_FOOTAGE || !is_empty(particle.depth) {
        keep(particle);
    }
}
