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
    /// That of a mesh, in the model's axes: 12 bits to each of x and z on the octahedron. A scan's is found later.
    normal: [u8; 3],
    pub part: u16,
}

impl Located for Point {
    fn position(&self) -> Position {
        self.position
    }
}

impl Point {
    pub fn of_scan(position: Position, color: [u8; 3]) -> Self {
        // Adding zero turns −0 into 0, so that equal points have equal bits.
        Self { position: position.map(|v| v + 0.0), color, normal: [0; 3], part: 0 }
    }

    pub fn of_mesh(position: Position, color: [u8; 3], normal: V3, part: u16) -> Self {
        let [x, z] = folded(normal / normal.abs().sum()).map(|v| (v * 2047.0 + 2047.5) as u32);
        let [normal @ .., _] = (x << 12 | z).to_le_bytes();
        Self { normal, part, ..Self::of_scan(position, color) }
    }

    fn normal(&self) -> V3 {
        let bits = self.normal.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
        let [x, z] = [bits >> 12, bits & 0xfff].map(|code| code as f32 / 2047.0 - 1.0);
        let y = 1.0 - x.abs() - z.abs();
        let [x, z] = folded(V3::new(x, y, z));
        unit_or(V3::new(x, y, z), V3::y())
    }

    /// The same in every tile.
    pub fn name(&self) -> u64 {
        self.position
            .iter()
            .fold(0, |name: u64, v| (name.rotate_left(29) ^ v.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }
}

/// Turns the octahedron's lower half out into the corners of its square, or back.
fn folded(v: V3) -> [f32; 2] {
    if v.y < 0.0 { [(1.0 - v.z.abs()).copysign(v.x), (1.0 - v.x.abs()).copysign(v.z)] } else { [v.x, v.z] }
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
