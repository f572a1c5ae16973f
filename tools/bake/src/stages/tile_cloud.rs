//! Turns the stored points of a tile into a cloud of discs.

use impasto_segment::spatial::{MortonOrder, PointBvh};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::cloud::{Cloud, Disc};
use crate::discs;
use crate::disk::Gathered;
use crate::math::Vec3;
use crate::space::ModelSpace;
use crate::stages::stored_point::StoredPoint;

/// Relaxed samples of a mesh leave no gap that a disc of this radius, in sizes, does not cover.
const MESH_RADIUS_SIZES: f32 = 0.85;
/// A subset of the samples is less even than the whole, so its discs grow more than its spacing does.
const MESH_SUBSET_RADIUS_SIZES: f32 = 1.1;

/// How the discs of a whole model get their sizes. The sizes here are for the model at its full density.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum DiscSizing {
    /// Every sample of a mesh has the same size.
    Mesh { size: f32 },
    /// A scan's discs are fitted to their neighbours. Without a `size_max`, the points at hand set the limit.
    Scan { size_max: Option<f32> },
}

/// The distinct points of a tile and of its margin, in Morton order. Each vector has one value for each point.
pub struct TileCloud {
    pub cloud: Cloud,
    pub bvh: PointBvh,
    pub points: Vec<StoredPoint>,
    /// Whether each point belongs to the tile, rather than to its margin.
    pub is_owned: Vec<bool>,
}

impl TileCloud {
    /// `gathered` holds one of the model's points in every `stride`. The cloud's positions are in `space`.
    pub fn new(
        gathered: Gathered<StoredPoint>,
        space: &ModelSpace,
        sizing: DiscSizing,
        stride: usize,
        has_color: bool,
    ) -> Self {
        let Gathered { records, owned_count } = gathered;
        let unsorted_positions: Vec<Vec3> = records.par_iter().map(|point| space.to_model(&point.position)).collect();
        // Owned points come first, so they are the ones kept where rounding makes two points equal.
        let order = MortonOrder::new(&unsorted_positions).deduplicated();
        let points = order.gather(&records);
        let positions = order.gather(&unsorted_positions);
        drop(records);
        drop(unsorted_positions);
        let is_owned = order.indices.iter().map(|&index| (index as usize) < owned_count).collect();
        let bvh = PointBvh::from_sorted(&positions, order);

        // Each point of a subset stands for `stride` times the area.
        let size_scale = (stride as f32).sqrt();
        let discs = match sizing {
            DiscSizing::Scan { size_max } => discs::fit(&positions, &bvh, size_max.map(|size| size * size_scale)),
            DiscSizing::Mesh { size } => {
                let size = size * size_scale;
                let radius_sizes = if stride == 1 { MESH_RADIUS_SIZES } else { MESH_SUBSET_RADIUS_SIZES };
                let radius = size * radius_sizes;
                points.par_iter().map(|point| Disc { normal: point.normal(), cone: 0.0, size, radius }).collect()
            }
        };
        let colors = points.iter().map(|point| point.color).collect();
        let is_scan = matches!(sizing, DiscSizing::Scan { .. });
        Self { cloud: Cloud { positions, discs, colors, has_color, is_scan }, bvh, points, is_owned }
    }
}

/// The indices of the points that a tile owns.
pub fn owned_points(is_owned: &[bool]) -> impl Iterator<Item = usize> {
    (0..is_owned.len()).filter(|&point| is_owned[point])
}
