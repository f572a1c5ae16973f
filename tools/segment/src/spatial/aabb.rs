//! Axis-aligned bounding boxes.

use std::borrow::Borrow;

use nalgebra::{RealField, Vector3};
use serde::{Deserialize, Serialize};

use crate::math::{Vec3, percentile, subsample};

/// About how many points a trimmed box is estimated from.
const TRIM_SAMPLE_POINTS: usize = 50_000;
/// The share of points on each side that may be outliers.
const OUTLIER_SHARE: f32 = 0.01;

/// An axis-aligned box that includes its faces.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aabb<T: RealField = f32> {
    pub min: Vector3<T>,
    pub max: Vector3<T>,
}

/// A plain comparison is one instruction, whereas `f32::min` must also look for NaN.
#[inline(always)]
fn component_min<T: RealField + Copy>(a: &Vector3<T>, b: &Vector3<T>) -> Vector3<T> {
    a.zip_map(b, |a, b| if b < a { b } else { a })
}

#[inline(always)]
fn component_max<T: RealField + Copy>(a: &Vector3<T>, b: &Vector3<T>) -> Vector3<T> {
    a.zip_map(b, |a, b| if b > a { b } else { a })
}

impl<T: RealField + Copy> Aabb<T> {
    /// The box that holds nothing. Its extent is −∞.
    pub fn empty() -> Self {
        let infinity = Vector3::repeat(nalgebra::convert::<f64, T>(f64::INFINITY));
        Self { min: infinity, max: -infinity }
    }

    pub fn from_points(points: impl IntoIterator<Item = impl Borrow<Vector3<T>>>) -> Self {
        points.into_iter().fold(Self::empty(), |bounds, point| {
            let point = *point.borrow();
            bounds.union(Self { min: point, max: point })
        })
    }

    pub fn from_sphere(centre: Vector3<T>, radius: T) -> Self {
        Self { min: centre, max: centre }.expanded(radius)
    }

    /// The box with every face moved outwards by `margin`.
    pub fn expanded(self, margin: T) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: component_min(&self.min, &other.min), max: component_max(&self.max, &other.max) }
    }

    pub fn contains(&self, point: &Vector3<T>) -> bool {
        *point >= self.min && *point <= self.max
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.min <= other.max && other.min <= self.max
    }

    /// The squared distance from `point` to the box, which is 0 inside the box.
    #[inline(always)]
    pub fn squared_distance(&self, point: &Vector3<T>) -> T {
        let nearest = component_min(&component_max(point, &self.min), &self.max);
        (point - nearest).norm_squared()
    }

    pub fn centre(&self) -> Vector3<T> {
        (self.min + self.max) * nalgebra::convert::<f64, T>(0.5)
    }

    /// The lengths of the sides.
    pub fn extent(&self) -> Vector3<T> {
        self.max - self.min
    }
}

impl Aabb {
    /// The box that leaves out `share` of `points` beyond each face.
    pub fn trimmed(points: &[Vec3], share: f32) -> Self {
        let coordinates = |axis: usize| subsample(points, TRIM_SAMPLE_POINTS).map(move |point| point[axis]);
        let corner = |share: f32| Vec3::from_fn(|axis, _| percentile(coordinates(axis), share));
        Self { min: corner(share), max: corner(1.0 - share) }
    }

    /// The box around `points`, but reaching no farther past their middle 98% than `slack` times its width.
    pub fn without_outliers(points: &[Vec3], slack: f32) -> Self {
        let all = Self::from_points(points);
        let middle = Self::trimmed(points, OUTLIER_SHARE);
        let limit = middle.expanded(slack * middle.extent().max());
        Self { min: component_max(&all.min, &limit.min), max: component_min(&all.max, &limit.max) }
    }
}
