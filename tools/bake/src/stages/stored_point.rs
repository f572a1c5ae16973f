//! A point as the scratch folder holds it.

use bytemuck::{Pod, Zeroable};
use impasto_import::Position;
use serde::{Deserialize, Serialize};

use crate::disk::Positioned;
use crate::math::{Vec3, normalise_or};

/// A normal is stored as its x and z on the unit octahedron, in this many bits each.
const NORMAL_CODE_BITS: u32 = 12;
/// The code of a coordinate of 0, which is also how many codes there are to a unit.
const NORMAL_CODE_ZERO: f32 = 2047.0;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable, Serialize, Deserialize)]
pub struct StoredPoint {
    /// In the source's coordinates.
    pub position: Position,
    /// sRGB.
    pub color: [u8; 3],
    /// A mesh's normal in the model's axes, little-endian. Bits 0 to 11: z. Bits 12 to 23: x.
    /// A scan's normals are fitted later, and this is 0.
    packed_normal: [u8; 3],
    /// The part of the asset that the point is on.
    pub part: u16,
}

impl Positioned for StoredPoint {
    fn position(&self) -> Position {
        self.position
    }
}

impl StoredPoint {
    pub fn from_scan(position: Position, color: [u8; 3]) -> Self {
        // Adding zero turns −0 into 0, so that equal points have equal bits.
        let position = position.map(|coordinate| coordinate + 0.0);
        Self { position, color, packed_normal: [0; 3], part: 0 }
    }

    pub fn from_mesh(position: Position, color: [u8; 3], normal: Vec3, part: u16) -> Self {
        let on_octahedron = normal / normal.abs().sum();
        // The half makes the cast round to the nearest code.
        let code_of = |coordinate: f32| (coordinate * NORMAL_CODE_ZERO + (NORMAL_CODE_ZERO + 0.5)) as u32;
        let [x, z] = fold_lower_half(on_octahedron).map(code_of);
        let [packed_normal @ .., _] = (x << NORMAL_CODE_BITS | z).to_le_bytes();
        Self { packed_normal, part, ..Self::from_scan(position, color) }
    }

    /// The normal of a point that came from a mesh.
    pub fn normal(&self) -> Vec3 {
        let [low, middle, high] = self.packed_normal;
        let bits = u32::from_le_bytes([low, middle, high, 0]);
        let coordinate_of = |code: u32| code as f32 / NORMAL_CODE_ZERO - 1.0;
        let folded_x = coordinate_of(bits >> NORMAL_CODE_BITS);
        let folded_z = coordinate_of(bits & ((1 << NORMAL_CODE_BITS) - 1));
        let y = 1.0 - folded_x.abs() - folded_z.abs();
        let [x, z] = fold_lower_half(Vec3::new(folded_x, y, folded_z));
        normalise_or(Vec3::new(x, y, z), Vec3::y())
    }

    /// A hash of the position, by which different tiles can refer to the same point.
    pub fn id(&self) -> u64 {
        // 2⁶⁴ over the golden ratio, as in Fibonacci hashing.
        const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
        let mut hash = 0u64;
        for coordinate in self.position {
            hash = (hash.rotate_left(29) ^ coordinate.to_bits()).wrapping_mul(MULTIPLIER);
        }
        hash
    }
}

/// The x and z of a point on the octahedron, with the lower half turned out into the corners of the square.
/// Folding a folded point gives it back.
fn fold_lower_half(point: Vec3) -> [f32; 2] {
    if point.y < 0.0 {
        [(1.0 - point.z.abs()).copysign(point.x), (1.0 - point.x.abs()).copysign(point.z)]
    } else {
        [point.x, point.z]
    }
}
