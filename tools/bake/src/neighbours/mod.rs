//! Nearest neighbours: of one point through kiddo, of many in packets, and the graph that they form.

mod packets;

use std::num::NonZero;
use std::ops::{Add, Mul};

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;

use crate::math::V3;

pub use packets::{Index, Packet};

pub struct Tree(ImmutableKdTree<f32, 3>);

impl Tree {
    pub fn new(points: &[V3]) -> Self {
        let points: Vec<[f32; 3]> = points.iter().map(|&point| point.into()).collect();
        Self(ImmutableKdTree::new_from_slice(&points).expect("a bake holds fewer points than a u32 counts"))
    }

    /// Up to `count` points, nearest first.
    pub fn nearest(&self, point: &V3, count: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let count = NonZero::new(count).unwrap_or(NonZero::<usize>::MIN);
        let found = self.0.query(&(*point).into()).nearest_n::<SquaredEuclidean<f32>>(count).execute();
        found.into_iter().map(|found| found.item as usize)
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
        Self::over(&Index::new(points), degree)
    }

    pub fn over(index: &Index, degree: usize) -> Self {
        let degree = degree.min(index.len() - 1);
        let neighbours = index.map_nearest(index, degree + 1, degree, |packet, rows| {
            for (lane, row) in rows.chunks_mut(degree).enumerate() {
                let others =
                    packet.nearest.iter().map(|found| found[lane]).filter(|&other| other != packet.queries[lane]);
                row.iter_mut().zip(others).for_each(|(slot, other)| *slot = other);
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
        let graph = Graph::new(points, 12);
        for (index, point) in points.iter().enumerate() {
            let mut all: Vec<f32> = points.iter().map(|other| (other - point).norm()).collect();
            all.sort_by(f32::total_cmp);
            for (other, expected) in graph.nearest(index, 12).zip(&all[1..]) {
                assert!(((points[other] - point).norm() / expected - 1.0).abs() < 2e-4);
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
    fn neighbours_of_the_centre_of_a_shell_match_brute_force() {
        // The centre must look at every point, which is more than its keys can number.
        let shell = (0..9000).map(|i| crate::math::spiral_direction(i as usize, 9000) * (1.0 + 0.002 * random(i, 0)));
        assert_matches_brute_force(&shell.chain([V3::zeros()]).collect::<Vec<_>>());
    }

    #[test]
    fn neighbours_in_a_very_uneven_volume_match_brute_force() {
        let point = |i| V3::from_fn(|axis, _| random(i, axis as u32) - 0.5) * random(i, 3).powi(4);
        assert_matches_brute_force(&(0..3000).map(point).filter(|point| point.norm() > 1e-9).collect::<Vec<_>>());
    }
}
