//! The model's space. Its origin is near the points, so that `f32` is precise enough, and its Y axis is up.

use impasto_import::{Mesh, Position, Up};
use impasto_segment::spatial::Aabb;
use nalgebra::Matrix3;
use serde::{Deserialize, Serialize};

use crate::error::BakeError;
use crate::math::{DVec3, Vec3, median_position, subsample};
use crate::upright::{is_depth_image, up_from_map_coordinates};

/// The range of a model's longest side within which its areas and second moments fit `f32`.
const SIZE_MIN: f64 = 1e-9;
const SIZE_MAX: f64 = 1e12;
/// About how many vertices of each part of a mesh the origin is taken from.
const ORIGIN_SAMPLE_VERTICES: usize = 4096;

/// A rigid transform from the coordinates of the source files to those of the model, or of one of its tiles.
#[derive(Clone, Serialize, Deserialize)]
pub struct ModelSpace {
    /// In the source's coordinates.
    pub origin: DVec3,
    pub model_from_source: Matrix3<f64>,
    /// Where the depth camera stood, for a scan in such a camera's frame.
    pub sensor_position: Option<Vec3>,
}

impl ModelSpace {
    /// `up` is the source's axis that becomes Y.
    pub fn new(origin: DVec3, up: Up) -> Self {
        let [right, up] = match up {
            Up::X => [-DVec3::y(), DVec3::x()],
            Up::Y => [DVec3::x(), DVec3::y()],
            Up::Z => [DVec3::x(), DVec3::z()],
            Up::NegativeX => [DVec3::y(), -DVec3::x()],
            Up::NegativeY => [DVec3::x(), -DVec3::y()],
            Up::NegativeZ => [DVec3::x(), -DVec3::z()],
        };
        let source_from_model = Matrix3::from_columns(&[right, up, right.cross(&up)]);
        Self { origin, model_from_source: source_from_model.transpose(), sensor_position: None }
    }

    /// The space whose origin is the median of `positions`.
    pub fn around(positions: &[Position], up: Up) -> Self {
        Self::new(median_position(positions.iter().copied()), up)
    }

    pub fn around_mesh(mesh: &Mesh, up: Up) -> Self {
        let vertices = mesh.parts.iter().flat_map(|part| subsample(&part.positions, ORIGIN_SAMPLE_VERTICES));
        let positions: Vec<Position> = vertices.copied().collect();
        Self::around(&positions, up)
    }

    /// The space of a scan, from a `sample` of its points. The up axis is the first that is known of `up`,
    /// what the points show, `usual_up` and Y.
    pub fn around_scan(sample: &[Position], up: Option<Up>, usual_up: Option<Up>) -> Self {
        let may_be_depth_image = matches!(up, None | Some(Up::NegativeY));
        if may_be_depth_image && is_depth_image(sample) {
            let mut space = Self::around(sample, Up::NegativeY);
            space.sensor_position = Some(space.to_model(&[0.0; 3]));
            return space;
        }
        let up = up.or_else(|| up_from_map_coordinates(sample)).or(usual_up).unwrap_or(Up::Y);
        Self::around(sample, up)
    }

    /// The same axes about another `origin`, which is in the source's coordinates. Each tile works in such a
    /// space, so that `f32` is precise enough however large the model is.
    pub fn with_origin(&self, origin: DVec3) -> Self {
        Self { origin, ..self.clone() }
    }

    /// Takes a position from the source's coordinates into this space, at full precision.
    pub fn to_model_f64(&self, position: &DVec3) -> DVec3 {
        self.model_from_source * (position - self.origin)
    }

    /// Takes a position from the source's coordinates into this space.
    pub fn to_model(&self, position: &Position) -> Vec3 {
        // Adding zero turns −0 into 0, so that equal points have equal bits.
        self.to_model_f64(&DVec3::from(*position)).cast().add_scalar(0.0)
    }

    /// The inverse of [`Self::to_model`].
    pub fn to_source(&self, position: &Vec3) -> Position {
        (self.model_from_source.tr_mul(&position.cast()) + self.origin).into()
    }

    /// Rotates a direction from the source's axes to the model's.
    pub fn direction_to_model(&self, direction: Vec3) -> Vec3 {
        self.model_from_source.cast() * direction
    }
}

/// Refuses a model that is empty, or too small or too large for `f32`. A single point has no size, and passes.
pub fn check_scale(bounds: Aabb<f64>) -> Result<(), BakeError> {
    match bounds.extent().max() {
        f64::NEG_INFINITY => Err(BakeError::Empty),
        0.0 | SIZE_MIN..SIZE_MAX => Ok(()),
        _ => Err(BakeError::Scale),
    }
}
