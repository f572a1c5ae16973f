//! Nearest neighbours through kiddo, and the graph that they form.

use std::num::NonZero;
use std::ops::{Add, Mul};

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;

use crate::math::V3;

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
        neighbours.par_chunks_mut(degree.max(1)).enumerate().for_each(|(point, row)| {
            let others = tree.nearest(&points[point], degree + 1).filter(|&(other, _)| other != point);
            row.iter_mut().zip(others).for_each(|(slot, (other, _))| *slot = other as u32);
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
    use super::*;

    #[test]
    fn neighbours_on_an_exact_plane_match_brute_force() {
        let points: Vec<V3> = (0..2500).map(|i| V3::new((i % 50) as f32, 0.0, (i / 50) as f32)).collect();
        let graph = Graph::new(&points, 12);
        for (index, point) in points.iter().enumerate() {
            let mut all: Vec<f32> = points.iter().map(|other| (other - point).norm()).collect();
            all.sort_by(f32::total_cmp);
            let found: Vec<f32> = graph.nearest(index, 12).map(|other| (points[other] - point).norm()).collect();
            assert_eq!(found, all[1..13]);
        }
    }
}
