//! Small geometry that several stages share.

use bytemuck::{Pod, Zeroable};
use nalgebra::{Matrix3, Vector3};
use serde::{Deserialize, Serialize};

pub use crate::bounds::Box3;

pub type V3 = Vector3<f32>;
/// A position that may be far from the origin.
pub type Place = Vector3<f64>;

/// The direction of `v`, or `fallback` where it has none.
pub fn unit_or(v: V3, fallback: V3) -> V3 {
    // Squaring in `f32` would underflow on very small models.
    let scale = v.cast::<f64>().norm().recip() as f32;
    if scale.is_normal() { v * scale } else { fallback }
}

/// `v` or `-v`, whichever agrees with `reference`.
pub fn aligned(v: V3, reference: &V3) -> V3 {
    // The sign is as likely one way as the other, so a branch would be slow.
    v * 1f32.copysign(v.dot(reference))
}

/// Two unit tangents of `normal`. The first is level, so that it is the calm default for strokes.
pub fn tangents(normal: &V3) -> [V3; 2] {
    let level = if normal.y.abs() < 0.9 { V3::y().cross(normal) } else { normal.cross(&V3::z()) }.normalize();
    [level, normal.cross(&level)]
}

/// The cosine and the sine of half the angle of (`x`, `y`).
pub fn half_angle(x: f32, y: f32) -> [f32; 2] {
    let cosine = unit_or(V3::new(x, y, 0.0), V3::x()).x.clamp(-1.0, 1.0);
    [(0.5 + 0.5 * cosine).sqrt(), (0.5 - 0.5 * cosine).sqrt().copysign(y)]
}

/// The `index`th of `count` directions spread evenly over the sphere, from the top down.
pub fn spiral_direction(index: usize, count: usize) -> V3 {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let y = 1.0 - (2 * index + 1) as f32 / count as f32;
    let (sin, cos) = (index as f32 * GOLDEN_ANGLE).sin_cos();
    let ring = (1.0 - y * y).sqrt();
    V3::new(ring * cos, y, ring * sin)
}

/// The value that `share` of `values` lie under, or 0 if there are none.
pub fn percentile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f64 * f64::from(share)).round() as usize, f32::total_cmp).1
}

/// The median of a few of `places` on each axis: an origin that no outlier can move.
pub fn middle(places: impl ExactSizeIterator<Item = [f64; 3]> + Clone) -> Place {
    let stride = (places.len() / 4096).max(1);
    Place::from_fn(|axis, _| {
        let mut values: Vec<f64> =
            places.clone().step_by(stride).map(|place| place[axis]).filter(|v| v.is_finite()).collect();
        let half = values.len() / 2;
        if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(half, f64::total_cmp).1 }
    })
}

/// An evenly spread subset of about `count` of `values`, for statistics.
pub fn sparse<T>(values: &[T], count: usize) -> impl Iterator<Item = &T> + Clone {
    values.iter().step_by((values.len() / count).max(1))
}

/// A weighted sum of outer products: a covariance, or a mean of lines in which d and −d agree.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable, Serialize, Deserialize)]
pub struct Tensor {
    squares: V3,
    /// yz, zx and xy.
    products: V3,
}

impl Tensor {
    pub fn line(v: V3, weight: f32) -> Self {
        Self { squares: v.component_mul(&v) * weight, products: V3::new(v.y * v.z, v.z * v.x, v.x * v.y) * weight }
    }

    pub fn trace(&self) -> f32 {
        self.squares.sum()
    }

    fn matrix(&self) -> Matrix3<f32> {
        let (s, p) = (self.squares, self.products);
        Matrix3::new(s.x, p.z, p.y, p.z, s.y, p.x, p.y, p.x, s.z)
    }

    /// The axis of most weight. Repeated squaring finds it much faster than a full decomposition.
    pub fn major_axis(&self) -> V3 {
        let mut power = *self * self.trace().recip();
        for _ in 0..4 {
            let ([a, b, c], [x, y, z]) = (power.squares.into(), power.products.into());
            power.squares = V3::new(a * a + y * y + z * z, b * b + z * z + x * x, c * c + x * x + y * y);
            power.products = V3::new(x * (b + c) + y * z, y * (c + a) + z * x, z * (a + b) + x * y);
        }
        unit_or(power.matrix().column(power.squares.imax()).into(), V3::x())
    }

    /// The unit line of most weight among the tangents of `normal`.
    pub fn major_tangent(&self, normal: &V3) -> V3 {
        let [u, v] = tangents(normal);
        let matrix = self.matrix();
        let (along_u, along_v) = (matrix * u, matrix * v);
        let [cos, sin] = half_angle(along_u.dot(&u) - along_v.dot(&v), 2.0 * along_u.dot(&v));
        u * cos + v * sin
    }
}

impl std::ops::Add for Tensor {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { squares: self.squares + other.squares, products: self.products + other.products }
    }
}

impl std::ops::Mul<f32> for Tensor {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self { squares: self.squares * factor, products: self.products * factor }
    }
}

impl std::iter::Sum for Tensor {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| sum + term)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opposite_lines_reinforce_each_other() {
        let line = V3::new(0.6, 0.0, 0.8);
        let sum = Tensor::line(line, 1.0) + Tensor::line(-line, 1.0) + Tensor::line(V3::new(0.8, 0.0, -0.6), 1.0);
        assert!(sum.major_axis().dot(&line).abs() > 0.9999);
        assert!(sum.major_tangent(&V3::y()).dot(&line).abs() > 0.9999);
    }
}
