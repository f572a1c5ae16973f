//! The k-nearest-neighbour graph of a set of points.

use std::ops::{Add, Mul};

use rayon::prelude::*;

use crate::math::Vec3;
use crate::spatial::bvh::PointBvh;

/// How many neighbours count as touching a point: the first ring, and a little more.
const ADJACENT_COUNT: usize = 8;

/// For each point, its nearest other points, nearest first.
pub struct KnnGraph {
    /// How many neighbours each point has.
    degree: usize,
    /// A row of `degree` indices for each point.
    neighbours: Vec<u32>,
}

impl KnnGraph {
    /// The least degree of a graph that regions are grown on, however small the window of the J map.
    pub const SURFACE_DEGREE_MIN: usize = 16;

    pub fn new(points: &[Vec3], degree: usize) -> Self {
        Self::from_bvh(&PointBvh::new(points), degree)
    }

    pub fn from_bvh(bvh: &PointBvh, degree: usize) -> Self {
        let degree = degree.min(bvh.point_count() - 1);
        // The search finds each point itself too, so it must find one more.
        let neighbours = bvh.map_nearest(bvh, degree + 1, degree, |packet, rows| {
            for (lane, row) in rows.chunks_mut(degree).enumerate() {
                let found = packet.neighbours.iter().map(|indices| indices[lane]);
                let others = found.filter(|&index| index != packet.query_indices[lane]);
                for (entry, other) in row.iter_mut().zip(others) {
                    *entry = other;
                }
            }
        });
        Self { degree, neighbours }
    }

    /// The `count` nearest neighbours of `point`, or as many as the graph holds.
    #[inline]
    pub fn nearest(&self, point: usize, count: usize) -> impl Iterator<Item = usize> + Clone {
        let row = &self.neighbours[point * self.degree..][..count.min(self.degree)];
        row.iter().map(|&neighbour| neighbour as usize)
    }

    /// Every neighbour of `point` that the graph holds.
    #[inline]
    pub fn all_neighbours(&self, point: usize) -> impl Iterator<Item = usize> + Clone {
        self.nearest(point, self.degree)
    }

    /// The neighbours that count as touching `point`.
    #[inline]
    pub fn adjacent(&self, point: usize) -> impl Iterator<Item = usize> + Clone {
        self.nearest(point, ADJACENT_COUNT)
    }

    /// Averages each point's value with the values of its adjacent points.
    pub fn blur<T>(&self, values: &[T]) -> Vec<T>
    where
        T: Copy + Send + Sync + Add<Output = T> + Mul<f32, Output = T>,
    {
        let weight = 1.0 / (1 + ADJACENT_COUNT.min(self.degree)) as f32;
        let mean_around = |point: usize| {
            let mut sum = values[point];
            for neighbour in self.adjacent(point) {
                sum = sum + values[neighbour];
            }
            sum * weight
        };
        (0..values.len()).into_par_iter().map(mean_around).collect()
    }
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;

    use super::*;
    use crate::math::fibonacci_direction;

    fn assert_matches_brute_force(points: &[Vec3]) {
        const DEGREE: usize = 12;
        let graph = KnnGraph::new(points, DEGREE);
        for (index, point) in points.iter().enumerate() {
            let mut distances: Vec<f32> = points.iter().map(|other| (other - point).norm()).collect();
            distances.sort_by(f32::total_cmp);
            assert_eq!(graph.all_neighbours(index).count(), DEGREE);
            // The first distance is the point's from itself.
            for (neighbour, expected) in graph.all_neighbours(index).zip(&distances[1..]) {
                let found = (points[neighbour] - point).norm();
                assert!((found / expected - 1.0).abs() < 2e-4);
            }
        }
    }

    #[test]
    fn neighbours_on_an_exact_plane_match_brute_force() {
        let grid: Vec<Vec3> = (0..2500).map(|index| Vec3::new((index % 50) as f32, 0.0, (index / 50) as f32)).collect();
        assert_matches_brute_force(&grid);
    }

    #[test]
    fn neighbours_of_the_centre_of_a_shell_match_brute_force() {
        // The centre must look at every point, and there are more points than a search has slots.
        let on_shell = |index: u32| fibonacci_direction(index as usize, 9000) * (1.0 + 0.002 * random(index, 0));
        let mut points: Vec<Vec3> = (0..9000).map(on_shell).collect();
        points.push(Vec3::zeros());
        assert_matches_brute_force(&points);
    }

    #[test]
    fn neighbours_in_a_very_uneven_volume_match_brute_force() {
        let crowded_at_origin = |index: u32| {
            let in_cube = Vec3::from_fn(|axis, _| random(index, axis as u32) - 0.5);
            in_cube * random(index, 3).powi(4)
        };
        let points: Vec<Vec3> = (0..3000).map(crowded_at_origin).filter(|point| point.norm() > 1e-9).collect();
        assert_matches_brute_force(&points);
    }
}
