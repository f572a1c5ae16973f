//! Small geometry that several stages share.

use std::iter::Sum;
use std::ops::{Add, Mul};

use bytemuck::{Pod, Zeroable};
use nalgebra::Matrix3;
use serde::{Deserialize, Serialize};

pub use impasto_segment::math::{DVec3, Vec3, fibonacci_direction, percentile, subsample};

/// The direction of `vector`, or `fallback` where it has none.
pub fn normalise_or(vector: Vec3, fallback: Vec3) -> Vec3 {
    // Squaring in `f32` would underflow on very small models.
    let scale = vector.cast::<f64>().norm().recip() as f32;
    if scale.is_normal() { vector * scale } else { fallback }
}

/// `vector` or `-vector`, whichever points the same way as `reference`.
pub fn flip_towards(vector: Vec3, reference: &Vec3) -> Vec3 {
    // The sign is as likely one way as the other, so a branch would be slow.
    vector * 1f32.copysign(vector.dot(reference))
}

/// Two perpendicular unit tangents of `normal`. The first is horizontal, which is the calm default for strokes.
pub fn tangent_basis(normal: &Vec3) -> [Vec3; 2] {
    let is_far_from_poles = normal.y.abs() < 0.9;
    let horizontal = if is_far_from_poles { Vec3::y().cross(normal) } else { normal.cross(&Vec3::z()) };
    let tangent = horizontal.normalize();
    [tangent, normal.cross(&tangent)]
}

/// The cosine and the sine of half the angle of the vector (`x`, `y`).
pub fn half_angle(x: f32, y: f32) -> [f32; 2] {
    let cosine = normalise_or(Vec3::new(x, y, 0.0), Vec3::x()).x.clamp(-1.0, 1.0);
    let half_cosine = (0.5 + 0.5 * cosine).sqrt();
    let half_sine = (0.5 - 0.5 * cosine).sqrt().copysign(y);
    [half_cosine, half_sine]
}

/// The median on each axis of a subset of `positions`: an origin that no outlier can move.
pub fn median_position(positions: impl ExactSizeIterator<Item = [f64; 3]> + Clone) -> DVec3 {
    const SAMPLE_POSITIONS: usize = 4096;
    let stride = (positions.len() / SAMPLE_POSITIONS).max(1);
    DVec3::from_fn(|axis, _| {
        let coordinates = positions.clone().step_by(stride).map(|position| position[axis]);
        let mut finite: Vec<f64> = coordinates.filter(|coordinate| coordinate.is_finite()).collect();
        if finite.is_empty() {
            return 0.0;
        }
        let middle = finite.len() / 2;
        let (_, median, _) = finite.select_nth_unstable_by(middle, f64::total_cmp);
        *median
    })
}

/// A symmetric 3×3 matrix, built as a weighted sum of outer products v·vᵀ.
///
/// A tensor serves as a covariance, and as a sum of directions in which d and −d reinforce each other.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable, Serialize, Deserialize)]
pub struct Tensor {
    /// xx, yy and zz.
    diagonal: Vec3,
    /// yz, zx and xy.
    off_diagonal: Vec3,
}

impl Tensor {
    /// `weight` times the outer product of `vector` with itself.
    pub fn outer(vector: Vec3, weight: f32) -> Self {
        Self {
            diagonal: vector.component_mul(&vector) * weight,
            off_diagonal: Vec3::new(vector.y * vector.z, vector.z * vector.x, vector.x * vector.y) * weight,
        }
    }

    pub fn trace(&self) -> f32 {
        self.diagonal.sum()
    }

    fn matrix(&self) -> Matrix3<f32> {
        let [xx, yy, zz] = self.diagonal.into();
        let [yz, zx, xy] = self.off_diagonal.into();
        Matrix3::new(xx, xy, zx, xy, yy, yz, zx, yz, zz)
    }

    /// The matrix product of the tensor with itself.
    fn squared(&self) -> Self {
        let [xx, yy, zz] = self.diagonal.into();
        let [yz, zx, xy] = self.off_diagonal.into();
        Self {
            diagonal: Vec3::new(xx * xx + zx * zx + xy * xy, yy * yy + xy * xy + yz * yz, zz * zz + yz * yz + zx * zx),
            off_diagonal: Vec3::new(yz * (yy + zz) + zx * xy, zx * (zz + xx) + xy * yz, xy * (xx + yy) + yz * zx),
        }
    }

    /// The unit eigenvector of the largest eigenvalue.
    ///
    /// Every column of a high power of the matrix lies along that eigenvector. Repeated squaring finds
    /// such a power much faster than a full decomposition.
    pub fn major_axis(&self) -> Vec3 {
        const SQUARINGS: usize = 4;
        let mut power = *self * self.trace().recip();
        for _ in 0..SQUARINGS {
            power = power.squared();
        }
        let longest_column = power.diagonal.imax();
        normalise_or(power.matrix().column(longest_column).into(), Vec3::x())
    }

    /// The major axis of the tensor's projection onto the plane that is perpendicular to `normal`.
    pub fn major_tangent(&self, normal: &Vec3) -> Vec3 {
        let [u, v] = tangent_basis(normal);
        let matrix = self.matrix();
        let image_of_u = matrix * u;
        let image_of_v = matrix * v;
        let [cos, sin] = half_angle(image_of_u.dot(&u) - image_of_v.dot(&v), 2.0 * image_of_u.dot(&v));
        u * cos + v * sin
    }
}

impl Add for Tensor {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { diagonal: self.diagonal + other.diagonal, off_diagonal: self.off_diagonal + other.off_diagonal }
    }
}

impl Mul<f32> for Tensor {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self { diagonal: self.diagonal * factor, off_diagonal: self.off_diagonal * factor }
    }
}

impl Sum for Tensor {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opposite_directions_reinforce_each_other() {
        let direction = Vec3::new(0.6, 0.0, 0.8);
        let perpendicular = Vec3::new(0.8, 0.0, -0.6);
        let sum = Tensor::outer(direction, 1.0) + Tensor::outer(-direction, 1.0) + Tensor::outer(perpendicular, 1.0);
        assert!(sum.major_axis().dot(&direction).abs() > 0.9999);
        assert!(sum.major_tangent(&Vec3::y()).dot(&direction).abs() > 0.9999);
    }
}
