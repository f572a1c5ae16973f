//! Nearest neighbours of one point at a time, through kiddo.
//!
//! For many queries that lie close together, `PointBvh` is the faster search.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};

use crate::math::Vec3;

pub struct KdTree(ImmutableKdTree<f32, 3>);

impl KdTree {
    pub fn new(points: &[Vec3]) -> Self {
        let points: Vec<[f32; 3]> = points.iter().map(|&point| point.into()).collect();
        Self(ImmutableKdTree::new_from_slice(&points).expect("a bake holds fewer points than a u32 counts"))
    }

    /// The indices of up to `count` points near `position`, nearest first.
    pub fn nearest(&self, position: &Vec3, count: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let query: [f32; 3] = (*position).into();
        let count = NonZero::new(count).unwrap_or(NonZero::<usize>::MIN);
        let neighbours = self.0.query(&query).nearest_n::<SquaredEuclidean<f32>>(count).execute();
        neighbours.into_iter().map(|neighbour| neighbour.item as usize)
    }
}
