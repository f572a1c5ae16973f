//! Points with the one neighbour graph that curvature, visibility, directions and regions share.
//!
//! Those vary over many leaves, so on a large model they are measured on a regular subset.

use impasto_formats::color::oklab_from_srgb;
use rayon::prelude::*;

use crate::cloud::Cloud;
use crate::math::{V3, percentile, sparse};
use crate::neighbours::{Graph, Index};
use crate::visibility::Sides;

const DEGREE_MIN: usize = 16;

pub struct Survey {
    pub positions: Vec<V3>,
    pub normals: Vec<V3>,
    /// Oklab.
    pub colors: Vec<V3>,
    pub areas: Vec<f32>,
    pub radii: Vec<f32>,
    pub graph: Graph,
    /// The typical distance between its points.
    pub spacing: f32,
    pub has_color: bool,
    pub is_scan: bool,
}

impl Survey {
    /// `index` holds the cloud's positions.
    pub fn new(cloud: Cloud, index: &Index, degree: usize) -> Self {
        Self {
            normals: cloud.discs.iter().map(|disc| disc.normal).collect(),
            colors: cloud.colors.par_iter().map(|&color| oklab_from_srgb(color).into()).collect(),
            areas: cloud.discs.iter().map(|disc| disc.size * disc.size).collect(),
            radii: cloud.discs.iter().map(|disc| disc.radius).collect(),
            graph: Graph::over(index, degree.max(DEGREE_MIN)),
            spacing: percentile(sparse(&cloud.discs, 50_000).map(|disc| disc.size), 0.5),
            positions: cloud.positions,
            has_color: cloud.has_color,
            is_scan: cloud.is_scan,
        }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// Turns each normal of a scan to the side that sees more sky, or upwards where both see as much.
    pub fn face_the_open(&mut self, sides: &[Sides]) {
        for (normal, sides) in self.normals.iter_mut().zip(sides) {
            if self.is_scan && sides.back > sides.front + 0.15 * normal.y {
                *normal = -*normal;
            }
        }
    }
}
