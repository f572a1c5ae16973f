//! Nearest neighbours through kiddo, and the graph that they form.

use std::num::NonZero;
use std::ops::{Add, Mul};

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;

use crate::math::V3;

/// Points in one sweep. It is fixed, so that ties fall the same way on any number of threads.
pub const SWEEP_POINTS: usize = 4096;
const LANES: usize = 32;

pub struct Tree(ImmutableKdTree<f32, 3>);

impl Tree {
    pub fn new(points: &[V3]) -> Self {
        let points: Vec<[f32; 3]> = points.iter().map(|&point| point.into()).collect();
        Self(ImmutableKdTree::new_from_slice_parallel(&points).expect("a bake holds fewer points than a u32 counts"))
    }

    /// Up to `count` points with their squared distances, nearest first.
    pub fn nearest(&self, point: &V3, count: usize) -> impl Iterator<Item = (usize, f32)> + Clone + use<> {
        let count = NonZero::new(count).unwrap_or(NonZero::<usize>::MIN);
        let found = self.0.query(&(*point).into()).nearest_n::<SquaredEuclidean<f32>>(count).execute();
        found.into_iter().map(|found| (found.item as usize, found.distance))
    }
}

/// Finds the neighbours of points that come in Morton order.
///
/// Successive points share most of their neighbours. So the tree gives one ball of candidates, and
/// points are answered from it for as long as their whole neighbourhood provably lies inside.
pub struct Sweep<'a> {
    tree: &'a Tree,
    points: &'a [V3],
    count: usize,
    centre: V3,
    radius: f32,
    /// The distance to the last point's farthest neighbour.
    reach: f32,
    candidates: Vec<u32>,
    /// The candidates' x, y and z, apart so that their distances vectorise.
    blocks: Vec<[[f32; LANES]; 3]>,
    /// A squared distance, with a candidate's number in its lowest bits.
    keys: Vec<u32>,
    found: Vec<u32>,
}

impl<'a> Sweep<'a> {
    /// A ball is this many neighbourhoods wide. A larger one lasts longer, but is slower to search.
    const BALL: f32 = 3.0;
    const NUMBER_MASK: u32 = 0x1ff;

    /// `tree` must hold `points`.
    pub fn new(tree: &'a Tree, points: &'a [V3], count: usize) -> Self {
        let (candidates, blocks, keys, found) = Default::default();
        Self { tree, points, count, centre: V3::zeros(), radius: 0.0, reach: 0.0, candidates, blocks, keys, found }
    }

    /// The nearest points to `point`, nearest first. Distances within 0.01% count as equal.
    pub fn nearest(&mut self, point: &V3) -> &[u32] {
        if !self.search_ball(point) {
            self.found.clear();
            self.found.extend(self.tree.nearest(point, self.count).map(|(other, _)| other as u32));
            self.fill_ball(point);
        }
        &self.found
    }

    fn search_ball(&mut self, point: &V3) -> bool {
        let room = self.radius - (point - self.centre).norm();
        if room < 0.8 * self.reach {
            return false;
        }
        // Sorting is the cost, so first try only those that the last neighbourhood would suggest.
        let fits = [room.min(1.2 * self.reach), room].into_iter().any(|bound| self.keep_within(point, bound));
        if fits {
            self.keys.sort_unstable();
            self.reach = f32::from_bits(self.keys[self.count - 1]).sqrt();
            self.found.clear();
            self.found
                .extend(self.keys[..self.count].iter().map(|key| self.candidates[(key & Self::NUMBER_MASK) as usize]));
        }
        fits
    }

    /// Leaves the keys of the candidates within `bound`, and returns whether they are enough.
    fn keep_within(&mut self, point: &V3, bound: f32) -> bool {
        self.keys.clear();
        for (block, [xs, ys, zs]) in self.blocks.iter().enumerate() {
            let squared: [f32; LANES] = std::array::from_fn(|i| {
                (xs[i] - point.x).powi(2) + (ys[i] - point.y).powi(2) + (zs[i] - point.z).powi(2)
            });
            let mut within =
                (0..LANES).fold(0u32, |mask, lane| mask | u32::from(squared[lane] < bound * bound) << lane);
            while within != 0 {
                let lane = within.trailing_zeros() as usize % LANES;
                self.keys.push(squared[lane].to_bits() & !Self::NUMBER_MASK | (block * LANES + lane) as u32);
                within &= within - 1;
            }
        }
        self.keys.len() >= self.count
    }

    fn fill_ball(&mut self, point: &V3) {
        let reach = self.found.last().map_or(0.0, |&other| (self.points[other as usize] - point).norm());
        // A stray's ball could hold the whole scan.
        let is_ordinary = reach < 3.0 * self.reach;
        (self.centre, self.radius, self.reach) = (*point, Self::BALL * reach, reach);
        self.candidates.clear();
        if is_ordinary {
            let centre = (*point).into();
            let ball = self.tree.0.query(&centre).within::<SquaredEuclidean<f32>>(self.radius * self.radius);
            ball.unsorted().visit(|found| self.candidates.push(found.item));
        }
        if self.candidates.len() > Self::NUMBER_MASK as usize {
            self.candidates.clear();
            self.reach = 0.0;
        }
        let block = |members: &[u32]| {
            let mut block = [[f32::INFINITY; LANES]; 3];
            for (lane, &other) in members.iter().enumerate() {
                [block[0][lane], block[1][lane], block[2][lane]] = self.points[other as usize].into();
            }
            block
        };
        self.blocks.clear();
        self.blocks.extend(self.candidates.chunks(LANES).map(block));
    }
}

/// The nearest other points of each point, nearest first.
pub struct Graph {
    degree: usize,
    neighbours: Vec<u32>,
}

impl Graph {
    /// How many neighbours count as touching a point: the first ring, and a little more.
    const ADJACENT: usize = 8;

    pub fn new(points: &[V3], degree: usize) -> Self {
        let degree = degree.min(points.len() - 1);
        let tree = Tree::new(points);
        let mut neighbours = vec![0; points.len() * degree];
        neighbours.par_chunks_mut(degree.max(1) * SWEEP_POINTS).enumerate().for_each(|(chunk, rows)| {
            let mut sweep = Sweep::new(&tree, points, degree + 1);
            for (point, row) in (chunk * SWEEP_POINTS..).zip(rows.chunks_mut(degree)) {
                let others = sweep.nearest(&points[point]).iter().filter(|&&other| other as usize != point);
                row.iter_mut().zip(others).for_each(|(slot, other)| *slot = *other);
            }
        });
        Self { degree, neighbours }
    }

    /// The `count` nearest neighbours of `point`, or as many as the graph holds.
    pub fn nearest(&self, point: usize, count: usize) -> impl Iterator<Item = usize> + Clone {
        self.neighbours[point * self.degree..][..count.min(self.degree)].iter().map(|&other| other as usize)
    }

    pub fn adjacent(&self, point: usize) -> impl Iterator<Item = usize> + Clone {
        self.nearest(point, Self::ADJACENT)
    }

    /// Each value averaged with its neighbours'.
    pub fn blur<T>(&self, values: &[T]) -> Vec<T>
    where
        T: Copy + Send + Sync + Add<Output = T> + Mul<f32, Output = T>,
    {
        let share = 1.0 / (1 + Self::ADJACENT.min(self.degree)) as f32;
        let mean = |point: usize| self.adjacent(point).fold(values[point], |sum, other| sum + values[other]) * share;
        (0..values.len()).into_par_iter().map(mean).collect()
    }
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;

    use super::*;

    fn assert_matches_brute_force(points: &[V3]) {
        let points = crate::morton::pick(points, &crate::morton::order(points));
        let graph = Graph::new(&points, 12);
        for (index, point) in points.iter().enumerate() {
            let mut all: Vec<f32> = points.iter().map(|other| (other - point).norm()).collect();
            all.sort_by(f32::total_cmp);
            for (other, expected) in graph.nearest(index, 12).zip(&all[1..]) {
                assert!(((points[other] - point).norm() / expected - 1.0).abs() < 1e-4);
            }
        }
    }

    #[test]
    fn neighbours_on_an_exact_plane_match_brute_force() {
        assert_matches_brute_force(
            &(0..2500).map(|i| V3::new((i % 50) as f32, 0.0, (i / 50) as f32)).collect::<Vec<_>>(),
        );
    }

    #[test]
    fn neighbours_in_a_very_uneven_volume_match_brute_force() {
        let point = |i| V3::from_fn(|axis, _| random(i, axis as u32) - 0.5) * random(i, 3).powi(4);
        assert_matches_brute_force(&(0..3000).map(point).filter(|point| point.norm() > 1e-9).collect::<Vec<_>>());
    }
}
