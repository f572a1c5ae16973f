//! The input of the segmentation.

use nalgebra::Vector4;

use crate::math::Vec3;
use crate::spatial::KnnGraph;

/// The value by which points are told apart: an Oklab colour and a zero or, on a model without colour,
/// a scaled normal and curvature.
pub type Feature = Vector4<f32>;

/// Points on a surface. Each slice has one value for each point.
pub struct Surface<'a> {
    pub positions: &'a [Vec3],
    pub areas: &'a [f32],
    pub features: &'a [Feature],
    pub graph: &'a KnnGraph,
}

impl Surface<'_> {
    #[inline]
    pub fn point_count(&self) -> usize {
        self.positions.len()
    }
}
