//! Where a copy of a model stands.

use nalgebra::{Quaternion, Similarity3, UnitQuaternion, Vector3};

/// Takes a model from its own space into the world: scaled, then turned, then moved. Y is up in both.
#[doc(alias = "Transform")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// Where the model's origin goes.
    pub position: [f64; 3],
    /// A quaternion, as x, y, z and w.
    pub rotation: [f64; 4],
    /// Above 0.
    pub scale: f64,
}

/// Leaves a model as it was baked.
impl Default for Placement {
    fn default() -> Self {
        Self { position: [0.0; 3], rotation: [0.0, 0.0, 0.0, 1.0], scale: 1.0 }
    }
}

pub type WorldFromModel = Similarity3<f64>;

impl Placement {
    /// `None` if the placement is degenerate or not finite, as when a simulation has blown up.
    pub(crate) fn resolved(&self) -> Option<WorldFromModel> {
        let is_finite = self.position.iter().chain(&self.rotation).chain([&self.scale]).all(|part| part.is_finite());
        if !is_finite || self.scale <= 0.0 {
            return None;
        }
        let rotation = UnitQuaternion::try_new(Quaternion::from(self.rotation), 1e-12)?;
        Some(Similarity3::from_parts(Vector3::from(self.position).into(), rotation, self.scale))
    }
}

/// A point of a model, in the world.
pub fn in_world(copy: &WorldFromModel, point: Vector3<f64>) -> Vector3<f64> {
    copy.transform_point(&point.into()).coords
}
