//! The values that numeric options may have. The command's parser and the library's checks share them.

#![allow(missing_docs, reason = "each range is named after its option, which is documented")]

use std::fmt::Display;
use std::ops::RangeInclusive;

use impasto_bake::MEMORY_MIN;

use crate::error::{Error, Result};

pub const POINTS: RangeInclusive<i64> = 1..=100_000_000;
pub const OKLAB_DISTANCE: RangeInclusive<f64> = 0.0..=1.0;
pub const J_NEIGHBOURS: RangeInclusive<i64> = 4..=128;
pub const DEPTH_SCALE: RangeInclusive<f64> = 0.0..=4.0;
pub const MEMORY_BYTES: RangeInclusive<u64> = MEMORY_MIN..=u64::MAX;
pub const THREADS: RangeInclusive<i64> = 1..=1024;

pub const DIRECTION_DEGREES: RangeInclusive<f64> = -360.0..=360.0;
pub const STROKE_WIDTH_PX: RangeInclusive<f64> = 1.0..=1000.0;

pub const FRAMES: RangeInclusive<u64> = 1..=1_000_000;
pub const SECONDS: RangeInclusive<f64> = 0.0..=1e6;
pub const FPS: RangeInclusive<f64> = 0.01..=1000.0;
pub const ORBIT_DEGREES: RangeInclusive<f64> = -1e6..=1e6;
pub const ZOOM: RangeInclusive<f64> = 0.01..=1e4;
pub const SUPERSAMPLE: RangeInclusive<i64> = 1..=4;
pub const DPI: RangeInclusive<f64> = 1.0..=10_000.0;

/// Refuses a `value` that is given and lies outside `range`, as NaN does.
pub(crate) fn check<T>(option: &'static str, value: Option<impl Into<T>>, range: RangeInclusive<T>) -> Result<()>
where
    T: PartialOrd + Display,
{
    if value.is_none_or(|value| range.contains(&value.into())) {
        return Ok(());
    }
    Err(Error::InvalidOption { option, remedy: format!("use a number from {} to {}", range.start(), range.end()) })
}
