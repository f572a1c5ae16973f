//! Vector types, and small functions that several stages share.
//!
//! A stroke's direction has no sign, so directions are kept as *double-angle* vectors: at twice their angle, where
//! d and −d are the same vector. Those can be averaged, and the mean's length says how well they agree.

use nalgebra::{Vector2, Vector3, Vector4};

pub type Vec2 = Vector2<f32>;
pub type Vec3 = Vector3<f32>;
/// In a picture: YUV, and a fourth channel that each stage names.
pub type Vec4 = Vector4<f32>;

/// The value that `share` of `values` lie under, or 0 if there are no values. The rank is rounded down.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    let rank = (last as f32 * share) as usize;
    let (_, value, _) = values.select_nth_unstable_by(rank, f32::total_cmp);
    *value
}

pub fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    quantile(values, 0.5)
}

/// Rises smoothly from 0 at `from` to 1 at `to`, which may be the lower.
pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// A colour followed by its squared length. A mean of such moments gives the mean colour and [`variance_of`] it.
pub fn moments_of(color: Vec3) -> Vec4 {
    color.push(color.norm_squared())
}

/// The variance of the colours whose mean [`moments_of`] are given.
pub fn variance_of(moments: Vec4) -> f32 {
    (moments.w - moments.xyz().norm_squared()).max(0.0)
}
