//! Divides the map into stroke-shaped cells, which all tones share.
//!
//! The paper blends wherever two things meet, and admits that this blurs. With dabs, two tones or two
//! splats meet along the edges of strokes instead. They are superpixels (Achanta et al. 2012, SLIC),
//! drawn out along the strokes, whose borders are pulled to the edges that the key maps have in common.

use impasto_formats::hash::random;
use impasto_formats::pam::{Dab, SIDE};

use crate::plane::{Edge, Plane, V2, V4, smoothstep};

const ROUNDS: usize = 3;
/// How hard the keys' shared edges pull a border, against the dab's own shape.
const EDGE_PULL: f32 = 0.45;

#[derive(Clone, Copy)]
struct Seed {
    middle: V2,
    /// The keys' shared response there.
    value: f32,
    /// Takes a step from the middle into units of the dab's size, and leans it a little.
    shape: nalgebra::Matrix2<f32>,
}

pub fn dabs(keys: &[Plane<V4>], stroke_texels: f32) -> Plane<Dab> {
    let deviations: Vec<f32> = keys.iter().map(|key| key.map(|texel| texel.w * texel.w).mean().sqrt() + 1e-6).collect();
    let shared =
        Plane::from_fn([SIDE; 2], |at| keys.iter().zip(&deviations).map(|(key, by)| key[at].w / by).sum::<f32>());
    let deviation = shared.map(|value| value * value).mean().sqrt() + 1e-6;
    let shared = shared.map(|value| value / deviation);

    let width = 1.15 * stroke_texels.max(5.0);
    let length = (width * elongation(&shared)).min(72.0);
    let [columns, rows] = [width, length].map(|side| (SIDE as f32 / side).round() as usize);
    let size = V2::new(SIDE as f32 / columns as f32, SIDE as f32 / rows as f32);
    let seed = |number: usize| {
        let (column, chance) = (number % columns, |stream| random(number as u32, stream) - 0.5);
        let cell = V2::new(
            column as f32 + 0.5 * chance(0),
            (number / columns) as f32 + random(column as u32, 7) + 0.6 * chance(1),
        );
        let scale = (1.0 + 0.5 * chance(2)) * size;
        let shape = nalgebra::Matrix2::new(1.0 / scale.x, 0.3 * chance(3) / scale.x, 0.0, 1.0 / scale.y);
        let middle = cell.component_mul(&size);
        Seed { middle, value: shared.get(middle.x as isize, middle.y as isize, Edge::Wrapped), shape }
    };
    let mut seeds: Vec<Seed> = (0..columns * rows).map(seed).collect();

    // The cost, the seed and the way to it, for each texel.
    let mut owners = Plane::filled([SIDE; 2], (f32::MAX, 0, V2::zeros()));
    for round in 0..ROUNDS {
        owners.values.iter_mut().for_each(|owner| owner.0 = f32::MAX);
        for (number, seed) in seeds.iter().enumerate() {
            let span = |axis: usize| {
                (seed.middle[axis] - 1.3 * size[axis]) as isize..=(seed.middle[axis] + 1.3 * size[axis]) as isize
            };
            for (x, y) in span(1).flat_map(|y| span(0).map(move |x| (x, y))) {
                let at = [x, y].map(|at| Edge::Wrapped.inside(at, SIDE));
                let to_middle = seed.middle - V2::new(x as f32 + 0.5, y as f32 + 0.5);
                let cost =
                    (seed.shape * to_middle).norm_squared() + (EDGE_PULL * (shared[at] - seed.value)).powi(2).min(0.8);
                if cost < owners[at].0 {
                    owners[at] = (cost, number, to_middle);
                }
            }
        }
        let mut sums = vec![V4::zeros(); seeds.len()];
        for (&(_, number, to_middle), &value) in owners.values.iter().zip(&shared.values) {
            sums[number] += V4::new(to_middle.x, to_middle.y, value, 1.0);
        }
        for (seed, sum) in seeds.iter_mut().zip(sums).filter(|(_, sum)| sum.w > 0.0 && round + 1 < ROUNDS) {
            (seed.middle, seed.value) = (seed.middle - sum.xy() / sum.w, sum.z / sum.w);
        }
    }

    let ranks = owners.map(|(_, number, _)| random(number as u32, 4));
    let is_border = |[x, y]: [usize; 2]| {
        [(1, 0), (0, 1)]
            .iter()
            .any(|(right, down)| owners.get(x as isize + right, y as isize + down, Edge::Wrapped).1 != owners[[x, y]].1)
    };
    let borders = Plane::from_fn([SIDE; 2], |at| f32::from(is_border(at))).blurred(0.14 * width, Edge::Wrapped);
    let steps = ranks.blurred(0.8, Edge::Wrapped);
    Plane::from_fn([SIDE; 2], |at| {
        // A dab stands on those of lower rank, and its paint thins towards its rim.
        let height = 0.6 * steps[at] + 0.4 * smoothstep(0.5, 0.0, borders[at]);
        let to_middle = owners[at].2.map(|texels| texels.round() as i8).into();
        Dab { to_middle, rank: (ranks[at] * 255.0) as u8, height: (height * 255.0) as u8 }
    })
}

/// How many times as long as wide the strokes are: near 1 for a pointillist, and more for a long line.
fn elongation(shared: &Plane<f32>) -> f32 {
    let change = |right: isize, down: isize| {
        let step =
            |[x, y]: [usize; 2]| shared.get(x as isize + right, y as isize + down, Edge::Wrapped) - shared[[x, y]];
        Plane::from_fn(shared.size(), |at| step(at).powi(2)).mean().sqrt()
    };
    (change(2, 0) / (change(0, 2) + 1e-6)).powf(1.5).clamp(1.4, 7.0)
}
