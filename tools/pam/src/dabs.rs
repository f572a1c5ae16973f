//! Divides the map into dabs: stroke-shaped cells, which all tones share.
//!
//! Yan et al. 2008 blend wherever two things meet, and admit that this blurs. With dabs, two tones or two splats
//! meet along the edges of strokes instead. Dabs are superpixels (Achanta et al. 2012, SLIC). We draw them out
//! along the strokes, and pull their borders to the edges that the key maps have in common.

use std::ops::RangeInclusive;

use impasto_formats::hash::random;
use impasto_formats::pam::{Dab, SIDE};
use nalgebra::Matrix2;

use crate::grid::{Border, Grid};
use crate::math::{Vec2, Vec4, smoothstep};

/// A dab is a little wider than a stroke. Strokes count as at least this many texels wide.
const WIDTH_STROKES: f32 = 1.15;
const STROKE_TEXELS_MIN: f32 = 5.0;
/// A dab is shorter than a patch, beyond which no stroke goes on.
const LENGTH_TEXELS_MAX: f32 = 72.0;

/// The ranges of a seed's random shift across and along the strokes, in dabs; of its scale; and of its shear.
const JITTER_ACROSS: f32 = 0.5;
const JITTER_ALONG: f32 = 0.6;
const JITTER_SCALE: f32 = 0.5;
const JITTER_SHEAR: f32 = 0.3;
/// The random streams of a dab's rank, and of a column's offset. The four jitters above have streams 0 to 3.
const RANK_STREAM: u32 = 4;
const COLUMN_OFFSET_STREAM: u32 = 7;

/// How many times the texels are assigned to seeds.
const ROUNDS: usize = 3;
/// A seed competes for the texels within this many dabs of it.
const SEARCH_RADIUS_DABS: f32 = 1.3;
/// How hard the key maps' shared edges pull a border, against the dab's shape.
const EDGE_PULL: f32 = 0.45;
/// The most that an edge adds to a texel's cost, so that a dab stays in one piece.
const EDGE_COST_MAX: f32 = 0.8;

/// A dab stands on those of lower rank, which gives this share of its height. The step is smoothed by this σ.
const RANK_HEIGHT: f32 = 0.6;
const RANK_SIGMA: f32 = 0.8;
/// The rest of the height thins towards the dab's rim, over this σ in dab widths.
const RIM_HEIGHT: f32 = 0.4;
const RIM_SIGMA_WIDTHS: f32 = 0.14;

/// The centre of a superpixel.
#[derive(Clone, Copy)]
struct Seed {
    centre: Vec2,
    /// The mean of the shared edge response over the dab.
    response: f32,
    /// Takes an offset in texels to one in units of the dab's size, and shears it a little.
    dab_from_texels: Matrix2<f32>,
}

/// The seed that a texel belongs to.
#[derive(Clone, Copy, Default)]
struct Assignment {
    cost: f32,
    seed: usize,
    /// From the texel to the seed's centre.
    to_centre: Vec2,
}

/// The dab of each texel.
pub fn divide(key_maps: &[Grid<Vec4>], stroke_texels: f32) -> Grid<Dab> {
    let response = shared_edge_response(key_maps);
    let width = WIDTH_STROKES * stroke_texels.max(STROKE_TEXELS_MIN);
    let length = (width * elongation(&response)).min(LENGTH_TEXELS_MAX);
    // A whole number of dabs fits each way, so that the map tiles.
    let [columns, rows] = [width, length].map(|side| (SIDE as f32 / side).round() as usize);
    let dab_size = Vec2::new(SIDE as f32 / columns as f32, SIDE as f32 / rows as f32);
    let mut seeds: Vec<Seed> =
        (0..columns * rows).map(|index| place_seed(index, columns, dab_size, &response)).collect();

    let mut assignments = Grid::filled([SIDE; 2], Assignment::default());
    assign_texels(&mut assignments, &seeds, dab_size, &response);
    for _ in 1..ROUNDS {
        recentre_seeds(&mut seeds, &assignments, &response);
        assign_texels(&mut assignments, &seeds, dab_size, &response);
    }
    to_dabs(&assignments, width)
}

/// The sum of the key maps' edge responses, in which each map counts equally. Its root mean square is 1.
fn shared_edge_response(key_maps: &[Grid<Vec4>]) -> Grid<f32> {
    // The small term keeps a flat map from dividing by zero.
    let magnitude_of = |response: &Grid<f32>| response.map(|value| value * value).mean().sqrt() + 1e-6;
    let magnitudes: Vec<f32> = key_maps.iter().map(|key_map| magnitude_of(&key_map.map(|texel| texel.w))).collect();
    let sum = Grid::from_fn([SIDE; 2], |texel| {
        key_maps.iter().zip(&magnitudes).map(|(key_map, magnitude)| key_map[texel].w / magnitude).sum::<f32>()
    });
    let magnitude = magnitude_of(&sum);
    sum.map(|value| value / magnitude)
}

/// How many times as long as wide the strokes are: near 1 for a pointillist, and more for a long line.
fn elongation(response: &Grid<f32>) -> f32 {
    // Noise changes as fast along a stroke as across it, so the ratio of the changes understates the elongation.
    const EXPONENT: f32 = 1.5;
    const ELONGATION_MIN: f32 = 1.4;
    const ELONGATION_MAX: f32 = 7.0;
    let rms_change = |right: isize, down: isize| {
        let change_at = |texel: [usize; 2]| response.neighbour(texel, right, down, Border::Wrap) - response[texel];
        Grid::from_fn(response.size(), |texel| change_at(texel).powi(2)).mean().sqrt()
    };
    let across = rms_change(2, 0);
    let along = rms_change(0, 2);
    (across / (along + 1e-6)).powf(EXPONENT).clamp(ELONGATION_MIN, ELONGATION_MAX)
}

/// Seeds start on a jittered grid whose columns are staggered.
fn place_seed(index: usize, columns: usize, dab_size: Vec2, response: &Grid<f32>) -> Seed {
    let column = index % columns;
    let row = index / columns;
    let jitter = |stream: u32| random(index as u32, stream) - 0.5;
    let x = column as f32 + JITTER_ACROSS * jitter(0);
    let y = row as f32 + random(column as u32, COLUMN_OFFSET_STREAM) + JITTER_ALONG * jitter(1);
    let centre = Vec2::new(x, y).component_mul(&dab_size);

    let size = (1.0 + JITTER_SCALE * jitter(2)) * dab_size;
    let shear = JITTER_SHEAR * jitter(3);
    Seed {
        centre,
        response: response.get(centre.x as isize, centre.y as isize, Border::Wrap),
        dab_from_texels: Matrix2::new(1.0 / size.x, shear / size.x, 0.0, 1.0 / size.y),
    }
}

/// Gives each texel to its cheapest seed. A texel that no seed reaches keeps the seed that it had.
fn assign_texels(assignments: &mut Grid<Assignment>, seeds: &[Seed], dab_size: Vec2, response: &Grid<f32>) {
    for assignment in &mut assignments.values {
        assignment.cost = f32::MAX;
    }
    for (seed_index, seed) in seeds.iter().enumerate() {
        let search_range = |axis: usize| -> RangeInclusive<isize> {
            let radius = SEARCH_RADIUS_DABS * dab_size[axis];
            (seed.centre[axis] - radius) as isize..=(seed.centre[axis] + radius) as isize
        };
        for y in search_range(1) {
            for x in search_range(0) {
                let texel = [Border::Wrap.resolve(x, SIDE), Border::Wrap.resolve(y, SIDE)];
                let to_centre = seed.centre - Vec2::new(x as f32 + 0.5, y as f32 + 0.5);
                let distance_cost = (seed.dab_from_texels * to_centre).norm_squared();
                let edge_cost = (EDGE_PULL * (response[texel] - seed.response)).powi(2).min(EDGE_COST_MAX);
                let cost = distance_cost + edge_cost;
                if cost < assignments[texel].cost {
                    assignments[texel] = Assignment { cost, seed: seed_index, to_centre };
                }
            }
        }
    }
}

/// Moves each seed to the mean of its texels.
fn recentre_seeds(seeds: &mut [Seed], assignments: &Grid<Assignment>, response: &Grid<f32>) {
    #[derive(Clone, Copy, Default)]
    struct Sum {
        to_centre: Vec2,
        response: f32,
        count: f32,
    }

    let mut sums = vec![Sum::default(); seeds.len()];
    for (assignment, &response) in assignments.values.iter().zip(&response.values) {
        let sum = &mut sums[assignment.seed];
        sum.to_centre += assignment.to_centre;
        sum.response += response;
        sum.count += 1.0;
    }
    for (seed, sum) in seeds.iter_mut().zip(sums) {
        if sum.count > 0.0 {
            seed.centre -= sum.to_centre / sum.count;
            seed.response = sum.response / sum.count;
        }
    }
}

/// Gives each dab a random rank, and each texel its height. Dabs are about `width` texels wide.
fn to_dabs(assignments: &Grid<Assignment>, width: f32) -> Grid<Dab> {
    let ranks = assignments.map(|assignment| random(assignment.seed as u32, RANK_STREAM));
    let smooth_ranks = ranks.blurred(RANK_SIGMA, Border::Wrap);

    let is_on_rim = |texel: [usize; 2]| {
        let differs =
            |right, down| assignments.neighbour(texel, right, down, Border::Wrap).seed != assignments[texel].seed;
        differs(1, 0) || differs(0, 1)
    };
    let rims = Grid::from_fn([SIDE; 2], |texel| f32::from(is_on_rim(texel)));
    let rim_nearness = rims.blurred(RIM_SIGMA_WIDTHS * width, Border::Wrap);

    Grid::from_fn([SIDE; 2], |texel| {
        let height = RANK_HEIGHT * smooth_ranks[texel] + RIM_HEIGHT * smoothstep(0.5, 0.0, rim_nearness[texel]);
        Dab {
            to_middle: assignments[texel].to_centre.map(|offset| offset.round() as i8).into(),
            rank: (ranks[texel] * 255.0) as u8,
            height: (height * 255.0) as u8,
        }
    })
}
