//! Axis-aligned boxes.

use std::borrow::Borrow;

use nalgebra::{RealField, Vector3};
use serde::{Deserialize, Serialize};

use crate::math::{V3, percentile, sparse};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Box3<T: RealField = f32> {
    pub min: Vector3<T>,
    pub max: Vector3<T>,
}

/// A plain comparison is one instruction, where `min` must also look for NaN.
#[inline(always)]
fn lower<T: RealField + Copy>(a: &Vector3<T>, b: &Vector3<T>) -> Vector3<T> {
    a.zip_map(b, |a, b| if b < a { b } else { a })
}

#[inline(always)]
fn higher<T: RealField + Copy>(a: &Vector3<T>, b: &Vector3<T>) -> Vector3<T> {
    a.zip_map(b, |a, b| if b > a { b } else { a })
}

impl<T: RealField + Copy> Box3<T> {
    pub fn empty() -> Self {
        let far = Vector3::repeat(nalgebra::convert::<f64, T>(f64::INFINITY));
        Self { min: far, max: -far }
    }

    pub fn around(points: impl IntoIterator<Item = impl Borrow<Vector3<T>>>) -> Self {
        let as_box = |point: &Vector3<T>| Self { min: *point, max: *point };
        points.into_iter().fold(Self::empty(), |bounds, point| bounds.union(as_box(point.borrow())))
    }

    pub fn ball(centre: Vector3<T>, radius: T) -> Self {
        Self { min: centre, max: centre }.widened(radius)
    }

    pub fn widened(self, margin: T) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: lower(&self.min, &other.min), max: higher(&self.max, &other.max) }
    }

    pub fn contains(&self, point: &Vector3<T>) -> bool {
        *point >= self.min && *point <= self.max
    }

    pub fn touches(&self, other: &Self) -> bool {
        self.min <= other.max && other.min <= self.max
    }

    #[inline(always)]
    pub fn squared_distance(&self, point: &Vector3<T>) -> T {
        (point - lower(&higher(point, &self.min), &self.max)).norm_squared()
    }

    pub fn centre(&self) -> Vector3<T> {
        (self.min + self.max) * nalgebra::convert::<f64, T>(0.5)
    }

    pub fn extent(&self) -> Vector3<T> {
        self.max - self.min
    }
}

impl Box3 {
    /// The box that leaves out `share` of `points` on each side.
    pub fn middle(points: &[V3], share: f32) -> Self {
        let corner = |share| V3::from_fn(|axis, _| percentile(sparse(points, 50_000).map(|p| p[axis]), share));
        Self { min: corner(share), max: corner(1.0 - share) }
    }

    /// The box around `points`, cut back to `slack` times the width of their middle 98% on each side.
    pub fn without_outliers(points: &[V3], slack: f32) -> Self {
        let (middle, all) = (Self::middle(points, 0.01), Self::around(points));
        let reach = middle.widened(slack * middle.extent().max());
        Self { min: higher(&all.min, &reach.min), max: lower(&all.max, &reach.max) }
    }
}
