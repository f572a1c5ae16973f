//! A point as the scratch folder holds it, and the way from a tile's points to its cloud.

use bytemuck::{Pod, Zeroable};
use impasto_import::Position;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::cloud::{Cloud, Disc};
use crate::discs;
use crate::disk::{Gathered, Located};
use crate::math::{V3, unit_or};
use crate::morton::Curve;
use crate::neighbours::Index;
use crate::space::Space;

/// Relaxed samples of a mesh leave no gap wider than this many sizes.
const COVER: f32 = 0.85;
/// A subset of them is less even than the whole, so its discs grow more than its spacing does.
const SUBSET_COVER: f32 = 1.1;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable, Serialize, Deserialize)]
pub struct Point {
    pub position: Position,
    pub color: [u8; 3],
    /// That of a mesh, in the model's axes: 13 bits to each. A scan's is found later.
    normal: [u8; 5],
}

impl Located for Point {
    fn position(&self) -> Position {
        self.position
    }
}

impl Point {
    pub fn of_scan(position: Position, color: [u8; 3]) -> Self {
        // Adding zero turns −0 into 0, so that equal points have equal bits.
        Self { position: position.map(|v| v + 0.0), color, normal: [0; 5] }
    }

    pub fn of_mesh(position: Position, color: [u8; 3], normal: V3) -> Self {
        let bits = normal.iter().fold(0, |bits, v| bits << 13 | (v * 4095.0 + 4095.5) as u64);
        Self { normal: std::array::from_fn(|byte| (bits >> (8 * byte)) as u8), ..Self::of_scan(position, color) }
    }

    fn normal(&self) -> V3 {
        let bits = self.normal.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        unit_or(V3::from_fn(|axis, _| (bits >> (26 - 13 * axis) & 0x1fff) as f32 - 4095.0), V3::y())
    }

    /// The same in every tile.
    pub fn name(&self) -> u64 {
        self.position
            .iter()
            .fold(0, |name: u64, v| (name.rotate_left(29) ^ v.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }
}

/// What gives the points of a whole model their discs.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Fitting {
    /// Every sample is this large.
    Mesh(f32),
    /// No point is larger than this. With `None`, the points at hand decide.
    Scan(Option<f32>),
}

/// The distinct points of a tile and its margin, in a space of the tile's own.
pub struct Local {
    pub cloud: Cloud,
    pub index: Index,
    pub points: Vec<Point>,
    pub is_own: Vec<bool>,
}

impl Local {
    /// One point in `stride` was gathered.
    pub fn new(gathered: Gathered<Point>, space: &Space, fitting: Fitting, stride: usize, has_color: bool) -> Self {
        let Gathered { records, own } = gathered;
        let positions: Vec<V3> = records.par_iter().map(|point| space.point(&point.position)).collect();
        // Own points come first, so that they are kept where rounding makes them equal to others.
        let curve = Curve::through(&positions).distinct();
        let (points, positions) = (curve.pick(&records), curve.pick(&positions));
        drop(records);
        let is_own = curve.order.iter().map(|&number| (number as usize) < own).collect();
        let (index, growth) = (Index::along(curve, &positions), (stride as f32).sqrt());
        let discs = match fitting {
            Fitting::Scan(size_max) => discs::fit(&positions, &index, size_max.map(|size| size * growth)),
            Fitting::Mesh(size) => {
                let (size, cover) = (size * growth, if stride == 1 { COVER } else { SUBSET_COVER });
                points
                    .par_iter()
                    .map(|point| Disc { normal: point.normal(), cone: 0.0, size, radius: size * cover })
                    .collect()
            }
        };
        let (colors, is_scan) = (points.iter().map(|point| point.color).collect(), matches!(fitting, Fitting::Scan(_)));
        Self { cloud: Cloud { positions, discs, colors, has_color, is_scan }, index, points, is_own }
    }
}
