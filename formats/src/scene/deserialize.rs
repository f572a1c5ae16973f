//! Functions for `#[serde(deserialize_with)]`. They check each value as it is read, so that an error has the value's
//! line.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::de::{Deserialize, Deserializer, Error};
use toml::Table;

use super::limits::{FORMAT_VERSION, SIDE_MAX};
use super::settings::value_text;

/// Far more than any scene needs, and little enough that its square fits an `f32`.
const MAGNITUDE_MAX: f64 = 1e12;
const FINITE: RangeInclusive<f64> = -MAGNITUDE_MAX..=MAGNITUDE_MAX;
const POSITIVE: RangeInclusive<f64> = 1.0 / MAGNITUDE_MAX..=MAGNITUDE_MAX;
const SECONDS: RangeInclusive<f64> = 0.0..=1e6;
const LAMP_STRENGTH: RangeInclusive<f64> = 0.0..=100.0;
const PITCH_DEGREES: RangeInclusive<f64> = -90.0..=90.0;
const ZOOM: RangeInclusive<f64> = 0.01..=1e4;

fn check_range<E: Error>(number: f64, range: RangeInclusive<f64>) -> Result<f64, E> {
    if range.contains(&number) {
        return Ok(number);
    }
    let low = format_limit(*range.start());
    let high = format_limit(*range.end());
    Err(E::custom(format!("{number} is out of range; make it a number from {low} to {high}")))
}

/// Uses an exponent where there would be too many zeros to count.
fn format_limit(limit: f64) -> String {
    if limit == 0.0 || (1e-3..=1e6).contains(&limit.abs()) { limit.to_string() } else { format!("{limit:e}") }
}

/// Exactly `N` finite numbers. Deserialising an array directly would ignore any numbers after the first `N`.
fn finite_array<const N: usize, E: Error>(numbers: Vec<f64>) -> Result<[f64; N], E> {
    for &number in &numbers {
        check_range(number, FINITE)?;
    }
    let count = numbers.len();
    numbers.try_into().map_err(|_| E::custom(format!("there are {count} numbers; give {N}")))
}

fn optional_number<'de, D: Deserializer<'de>>(from: D, range: RangeInclusive<f64>) -> Result<Option<f64>, D::Error> {
    check_range(f64::deserialize(from)?, range).map(Some)
}

pub fn optional_finite<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    optional_number(from, FINITE)
}

pub fn optional_positive<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    optional_number(from, POSITIVE)
}

pub fn optional_seconds<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    optional_number(from, SECONDS)
}

pub fn optional_strength<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    optional_number(from, LAMP_STRENGTH)
}

pub fn optional_pitch<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    optional_number(from, PITCH_DEGREES)
}

pub fn optional_zoom<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    optional_number(from, ZOOM)
}

pub fn optional_vector<'de, D: Deserializer<'de>>(from: D) -> Result<Option<[f64; 3]>, D::Error> {
    vector(from).map(Some)
}

pub fn optional_size<'de, D: Deserializer<'de>>(from: D) -> Result<Option<[u32; 2]>, D::Error> {
    let sides: Vec<u32> = Vec::deserialize(from)?;
    let sides: [f64; 2] = finite_array(sides.into_iter().map(f64::from).collect())?;
    for side in sides {
        check_range(side, 1.0..=SIDE_MAX.into())?;
    }
    Ok(Some(sides.map(|side| side as u32)))
}

pub fn vector<'de, D: Deserializer<'de>>(from: D) -> Result<[f64; 3], D::Error> {
    finite_array(Vec::deserialize(from)?)
}

pub fn seconds<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    check_range(f64::deserialize(from)?, SECONDS)
}

/// The edits that a user has brushed on a model. Each is `N` numbers, which start with a point and a positive radius.
pub fn brush_edits<'de, D: Deserializer<'de>, const N: usize>(from: D) -> Result<Vec<[f32; N]>, D::Error> {
    let mut edits = Vec::new();
    for numbers in Vec::<Vec<f64>>::deserialize(from)? {
        let edit: [f64; N] = finite_array(numbers)?;
        let radius = edit[3];
        check_range(radius, POSITIVE)?;
        edits.push(edit.map(|number| number as f32));
    }
    Ok(edits)
}

/// Keeps each option's value as text, whatever its type in TOML.
pub fn bake_options<'de, D: Deserializer<'de>>(from: D) -> Result<BTreeMap<String, String>, D::Error> {
    let table = Table::deserialize(from)?;
    Ok(table.into_iter().map(|(name, value)| (name, value_text(&value))).collect())
}

/// Checks the version, and returns 0. A scene that was made in memory has 0 too, so the two compare equal.
pub fn version<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    let version = u32::deserialize(from)?;
    if version != FORMAT_VERSION {
        let message =
            format!("the scene has format {version}, but this program reads {FORMAT_VERSION}; update Impasto");
        return Err(D::Error::custom(message));
    }
    Ok(0)
}
