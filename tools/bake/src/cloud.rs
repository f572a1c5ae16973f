//! A point cloud with a disc at each point. A resampled mesh and a fitted scan both take this form.

use crate::math::Vec3;

/// The sRGB colour of points whose source has no colour.
pub const DEFAULT_COLOR: [u8; 3] = [225; 3];

/// The small piece of surface that a point stands for.
#[derive(Clone, Copy, Default)]
pub struct Disc {
    /// Unit length. In a scan, the normal's sign means nothing.
    pub normal: Vec3,
    /// How uncertain the normal is, in radians.
    pub cone: f32,
    /// The square root of the area that the point stands for.
    pub size: f32,
    /// The radius at which the disc leaves no holes towards its neighbours.
    pub radius: f32,
}

/// Distinct points in Morton order. Each vector has one value for each point.
pub struct Cloud {
    pub positions: Vec<Vec3>,
    pub discs: Vec<Disc>,
    /// sRGB.
    pub colors: Vec<[u8; 3]>,
    pub has_color: bool,
    pub is_scan: bool,
}
