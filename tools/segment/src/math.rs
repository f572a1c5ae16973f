//! Vector types, and statistics over large sets.

use nalgebra::Vector3;

pub type Vec3 = Vector3<f32>;
/// For positions that may be too far from the origin for `f32`.
pub type DVec3 = Vector3<f64>;

/// The value that `share` of `values` lie under, or 0 if there are no values.
pub fn percentile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    let rank = (last as f64 * f64::from(share)).round() as usize;
    let (_, value, _) = values.select_nth_unstable_by(rank, f32::total_cmp);
    *value
}

/// Every nth of `values`, for statistics: from `count` to twice as many, or all where there are fewer.
pub fn subsample<T>(values: &[T], count: usize) -> impl Iterator<Item = &T> + Clone {
    let stride = (values.len() / count).max(1);
    values.iter().step_by(stride)
}

/// The `index`th of `count` directions of a Fibonacci spiral, which covers the sphere evenly from +Y down.
#[inline]
pub fn fibonacci_direction(index: usize, count: usize) -> Vec3 {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let y = 1.0 - (2 * index + 1) as f32 / count as f32;
    let (sin, cos) = (index as f32 * GOLDEN_ANGLE).sin_cos();
    let ring_radius = (1.0 - y * y).sqrt();
    Vec3::new(ring_radius * cos, y, ring_radius * sin)
}
