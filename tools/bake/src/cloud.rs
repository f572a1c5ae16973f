//! The leaves of the hierarchy, as a resampled mesh and a cleaned scan both give them.

use crate::math::V3;

/// The colour of points whose source has none.
pub const BLANK: [u8; 3] = [225; 3];

/// Distinct points in Morton order. Every column has one value for each.
#[derive(Default)]
pub struct Cloud {
    pub positions: Vec<V3>,
    /// Unit length. Those of a scan have no meaningful sign.
    pub normals: Vec<V3>,
    /// sRGB.
    pub colors: Vec<[u8; 3]>,
    /// The square root of the area that each stands for.
    pub sizes: Vec<f32>,
    /// Discs this large leave no holes.
    pub radii: Vec<f32>,
    /// How unsure each normal is, in radians.
    pub cones: Vec<f32>,
    pub has_color: bool,
    pub is_scan: bool,
}

impl Cloud {
    pub fn len(&self) -> usize {
        self.positions.len()
    }
}
