//! Gaussian splats, taken as coloured points: plain ones, and those that PlayCanvas's SuperSplat compresses.

use super::body::{Body, Element, Row};
use super::for_each_row;
use crate::Problem;
use crate::paint::Sample;

/// The constant spherical harmonic, which turns a splat's `f_dc` into colour.
const HARMONIC_0: f64 = 0.282_094_791_773_878_14;
/// A splat that is less opaque is haze rather than surface.
const FAINT: f64 = 0.18;
/// So many compressed splats in a row share their ranges.
const CHUNK: usize = 256;

pub const HARMONICS: [&str; 3] = ["f_dc_0", "f_dc_1", "f_dc_2"];
pub const PACKED: [&str; 2] = ["packed_position", "packed_color"];

/// From 0 to 255.
pub fn color(harmonics: [f64; 3]) -> [f32; 3] {
    harmonics.map(|value| (255.0 * (0.5 + HARMONIC_0 * value).clamp(0.0, 1.0)) as f32)
}

pub fn is_faint(logit: f64) -> bool {
    1.0 / (1.0 + (-logit).exp()) < FAINT
}

/// For each chunk, the least and the greatest position, and then colour.
pub struct Chunks(Vec<[[f64; 6]; 2]>);

impl Chunks {
    pub fn read(body: &mut Body, element: &Element) -> Result<Self, Problem> {
        let places = element.find_all(&[["min_x", "min_y", "min_z", "max_x", "max_y", "max_z"]]);
        let places = places.ok_or_else(|| Problem::malformed("its chunks of splats have no bounds"))?;
        // The first version has no ranges of colour.
        let (colors, mut ranges) =
            (element.find_all(&[["min_r", "min_g", "min_b", "max_r", "max_g", "max_b"]]), Vec::new());
        for_each_row(body, element, element.count, |row: &Row| {
            ranges.push([row.scalars(places), colors.map_or([0.0, 0.0, 0.0, 1.0, 1.0, 1.0], |own| row.scalars(own))]);
        })?;
        Ok(Self(ranges))
    }

    pub fn hold(&self, splats: usize) -> bool {
        self.0.len() >= splats.div_ceil(CHUNK)
    }

    pub fn unpack(&self, splat: usize, packed: [f64; 2]) -> Sample {
        let ([places, colors], [position, color]) = (&self.0[splat / CHUNK], packed.map(|word| word as i64 as u32));
        let share = |word: u32, (shift, bits): (u32, u32)| {
            f64::from(word >> shift & ((1 << bits) - 1)) / f64::from((1 << bits) - 1)
        };
        let within = |range: &[f64; 6], word, fields: [(u32, u32); 3]| {
            [0, 1, 2].map(|lane| range[lane] + (range[lane + 3] - range[lane]) * share(word, fields[lane]))
        };
        Sample {
            position: within(places, position, [(21, 11), (11, 10), (0, 11)]),
            color: Some(
                within(colors, color, [(24, 8), (16, 8), (8, 8)]).map(|own| 255.0 * own.clamp(0.0, 1.0) as f32),
            ),
            intensity: None,
            is_faint: Some(share(color, (0, 8)) < FAINT),
        }
    }
}
