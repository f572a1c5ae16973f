//! The model's space: near the origin, so that `f32` serves, and with Y up.

use impasto_import::{Mesh, Position, Up};
use nalgebra::{Matrix3, Vector3};
use serde::{Deserialize, Serialize};

use crate::BakeError;
use crate::math::{Box3, Place, V3, middle, sparse};
use crate::upright::{is_depth_image, up_on_a_map};

#[derive(Clone, Serialize, Deserialize)]
pub struct Space {
    pub origin: Vector3<f64>,
    pub model_from_source: Matrix3<f64>,
    /// Where the depth camera stood, for a scan in such a camera's frame.
    pub sensor: Option<V3>,
}

impl Space {
    pub fn new(origin: Place, up: Up) -> Self {
        let (x, y, z) = (Vector3::x(), Vector3::y(), Vector3::z());
        let [right, up] = match up {
            Up::X => [-y, x],
            Up::Y => [x, y],
            Up::Z => [x, z],
            Up::NegativeX => [y, -x],
            Up::NegativeY => [x, -y],
            Up::NegativeZ => [x, -z],
        };
        let model_from_source = Matrix3::from_columns(&[right, up, right.cross(&up)]).transpose();
        Self { origin, model_from_source, sensor: None }
    }

    pub fn around(positions: &[Position], up: Up) -> Self {
        Self::new(middle(positions.iter().copied()), up)
    }

    pub fn around_mesh(mesh: &Mesh, up: Up) -> Self {
        let positions = mesh.parts.iter().flat_map(|part| sparse(&part.positions, 4096));
        Self::around(&positions.copied().collect::<Vec<_>>(), up)
    }

    /// With no `up`, the points decide, or else it is the `usual` one.
    pub fn around_scan(sample: &[Position], up: Option<Up>, usual: Option<Up>) -> Self {
        if up.is_some_and(|up| up != Up::NegativeY) || !is_depth_image(sample) {
            return Self::around(sample, up.or_else(|| up_on_a_map(sample)).or(usual).unwrap_or(Up::Y));
        }
        let space = Self::around(sample, Up::NegativeY);
        Self { sensor: Some(space.point(&[0.0; 3])), ..space }
    }

    /// The same axes about another `origin`, and where that is in this space. A tile works
    /// in such a space, so that `f32` serves however large the model is.
    pub fn moved_to(&self, origin: Place) -> (Self, Place) {
        (Self { origin, ..self.clone() }, self.model_from_source * (origin - self.origin))
    }

    /// The inverse of [`Self::point`].
    pub fn source(&self, point: &V3) -> Position {
        (self.model_from_source.tr_mul(&point.cast()) + self.origin).into()
    }

    pub fn point(&self, position: &Position) -> V3 {
        // Adding zero turns −0 into 0, so that equal points have equal bits.
        (self.model_from_source * (Vector3::from(*position) - self.origin)).cast().add_scalar(0.0)
    }

    pub fn vector(&self, vector: V3) -> V3 {
        self.model_from_source.cast() * vector
    }
}

/// Areas and second moments must fit `f32`. A single point has no size, and passes.
pub fn check_scale(bounds: Box3<f64>) -> Result<(), BakeError> {
    match bounds.extent().max() {
        f64::NEG_INFINITY => Err(BakeError::Empty),
        0.0 | 1e-9..1e12 => Ok(()),
        _ => Err(BakeError::Scale),
    }
}
