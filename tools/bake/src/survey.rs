//! The points on which visibility, curvature, stroke directions and regions are measured.
//!
//! Those four vary slowly from point to point, so a large model is surveyed on a regular subset of its points.

use impasto_formats::color::oklab_from_srgb;
use impasto_segment::jseg::{Feature, Surface};
use impasto_segment::spatial::{KnnGraph, PointBvh};
use rayon::prelude::*;

use crate::cloud::Cloud;
use crate::math::{Vec3, percentile, subsample};

/// About how many discs the median spacing is taken from.
const SPACING_SAMPLE_DISCS: usize = 50_000;

/// Surveyed points, with the one neighbour graph that all measurements share.
/// Each vector has one value for each point.
pub struct Survey {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// Oklab.
    pub colors: Vec<Vec3>,
    pub areas: Vec<f32>,
    pub radii: Vec<f32>,
    pub graph: KnnGraph,
    /// The typical distance between neighbouring points.
    pub spacing: f32,
    pub has_color: bool,
    pub is_scan: bool,
}

impl Survey {
    /// `bvh` must hold the cloud's positions.
    pub fn new(cloud: Cloud, bvh: &PointBvh) -> Self {
        Self::with_neighbours(cloud, bvh, KnnGraph::SURFACE_DEGREE_MIN)
    }

    /// Like [`Self::new`], with at least `neighbour_count` neighbours for each point in the graph.
    pub fn with_neighbours(cloud: Cloud, bvh: &PointBvh, neighbour_count: usize) -> Self {
        let sampled_sizes = subsample(&cloud.discs, SPACING_SAMPLE_DISCS).map(|disc| disc.size);
        Self {
            normals: cloud.discs.iter().map(|disc| disc.normal).collect(),
            colors: cloud.colors.par_iter().map(|&color| oklab_from_srgb(color).into()).collect(),
            areas: cloud.discs.iter().map(|disc| disc.size * disc.size).collect(),
            radii: cloud.discs.iter().map(|disc| disc.radius).collect(),
            graph: KnnGraph::from_bvh(bvh, neighbour_count.max(KnnGraph::SURFACE_DEGREE_MIN)),
            spacing: percentile(sampled_sizes, 0.5),
            positions: cloud.positions,
            has_color: cloud.has_color,
            is_scan: cloud.is_scan,
        }
    }

    pub fn point_count(&self) -> usize {
        self.positions.len()
    }

    /// The points as the segmentation takes them, with one of `features` for each point.
    pub fn surface<'a>(&'a self, features: &'a [Feature]) -> Surface<'a> {
        Surface { positions: &self.positions, areas: &self.areas, features, graph: &self.graph }
    }
}
