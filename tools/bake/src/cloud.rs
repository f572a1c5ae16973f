//! Points with their discs, as a resampled mesh and a fitted scan both give them.

use crate::math::V3;

/// The colour of points whose source has none.
pub const BLANK: [u8; 3] = [225; 3];

#[derive(Clone, Copy, Default)]
pub struct Disc {
    /// Unit length. That of a scan has no meaningful sign.
    pub normal: V3,
    /// How unsure the normal is, in radians.
    pub cone: f32,
    /// The square root of the area that it stands for.
    pub size: f32,
    /// A disc this large leaves no holes.
    pub radius: f32,
}

/// Distinct points in Morton order. Every column has one value for each.
pub struct Cloud {
    pub positions: Vec<V3>,
    pub discs: Vec<Disc>,
    /// sRGB.
    pub colors: Vec<[u8; 3]>,
    pub has_color: bool,
    pub is_scan: bool,
}
