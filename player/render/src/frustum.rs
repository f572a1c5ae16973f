//! The camera's geometry for one frame, in `f64`, so that a scan far from the origin loses no precision.

use nalgebra::{Matrix3, Matrix4, Vector2, Vector3};

use crate::camera::Camera;

/// How far the G-buffer and the reference image reach past each edge of the picture, in picture heights. It is half
/// the longest stroke, so that strokes enter the picture whole.
pub const GUARD_BAND: f64 = 0.045;
/// The camera's distance from its target, over that of the near plane.
const TARGET_OVER_NEAR: f64 = 500.0;

/// View space has x right, y up and z ahead.
pub struct Frustum {
    pub eye: Vector3<f64>,
    /// The rotation alone.
    pub view_from_world: Matrix3<f64>,
    /// Picture heights per unit of x / z.
    pub focal: f64,
    pub near: f64,
    /// Half the size of the picture with its guard band, in picture heights.
    pub guard_extent: Vector2<f64>,
}

impl Frustum {
    pub fn new(camera: &Camera, [width, height]: [u32; 2]) -> Self {
        let picture_size = Vector2::new(f64::from(width) / f64::from(height), 1.0);
        Self {
            eye: camera.eye(),
            view_from_world: camera.view_from_world(),
            focal: camera.focal(),
            near: camera.distance / TARGET_OVER_NEAR,
            guard_extent: picture_size.map(|side| side / 2.0 + GUARD_BAND),
        }
    }

    /// A point of the world, in view space.
    pub fn in_view(&self, point: Vector3<f64>) -> Vector3<f64> {
        self.view_from_world * (point - self.eye)
    }

    /// The same transform as [`Self::in_view`].
    pub fn view_matrix(&self) -> Matrix4<f64> {
        self.view_from_world.to_homogeneous() * Matrix4::new_translation(&-self.eye)
    }

    /// Whether any of a ball in view space lies within the frustum and its guard band.
    pub fn sees(&self, centre: &Vector3<f64>, radius: f64) -> bool {
        let slopes = self.guard_extent / self.focal;
        let distance_outside = |offset: f64, slope: f64| (offset.abs() - slope * centre.z) / slope.hypot(1.0);
        let outside_sides = centre.xy().zip_map(&slopes, distance_outside).max();
        let outside_near = self.near - centre.z;
        outside_sides.max(outside_near) < radius
    }

    /// The size in the world of one picture height, at a depth.
    pub fn world_per_picture(&self, depth: f64) -> f64 {
        depth.max(self.near) / self.focal
    }
}
