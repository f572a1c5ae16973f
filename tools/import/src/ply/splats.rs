//! Gaussian splats, taken as coloured points: plain ones, and those that PlayCanvas's SuperSplat compresses.

use super::body::Body;
use super::header::Element;
use crate::error::Problem;
use crate::points::RawPoint;

/// The properties that hold a plain splat's colour, and those that hold a compressed splat.
pub const HARMONICS: [&str; 3] = ["f_dc_0", "f_dc_1", "f_dc_2"];
pub const PACKED: [&str; 2] = ["packed_position", "packed_color"];

/// The constant spherical harmonic, 1 / (2√π), which turns a splat's `f_dc` into colour.
const HARMONIC_0: f64 = 0.282_094_791_773_878_14;
/// A splat that is less opaque than this is haze rather than surface.
const OPACITY_MIN: f64 = 0.18;
/// This many consecutive compressed splats share their ranges of position and colour.
const CHUNK_SPLATS: usize = 256;

/// Some bits of a 32-bit word, which hold a fraction from 0 to 1.
#[derive(Clone, Copy)]
struct BitField {
    shift: u32,
    bits: u32,
}

const POSITION_FIELDS: [BitField; 3] =
    [BitField { shift: 21, bits: 11 }, BitField { shift: 11, bits: 10 }, BitField { shift: 0, bits: 11 }];
const COLOR_FIELDS: [BitField; 3] =
    [BitField { shift: 24, bits: 8 }, BitField { shift: 16, bits: 8 }, BitField { shift: 8, bits: 8 }];
const OPACITY_FIELD: BitField = BitField { shift: 0, bits: 8 };

impl BitField {
    fn fraction(self, word: u32) -> f64 {
        let max = (1 << self.bits) - 1;
        f64::from((word >> self.shift) & max) / f64::from(max)
    }
}

/// The result runs from 0 to 255.
pub fn color_from_harmonics(harmonics: [f64; 3]) -> [f32; 3] {
    harmonics.map(|value| (255.0 * (0.5 + HARMONIC_0 * value).clamp(0.0, 1.0)) as f32)
}

/// A plain splat stores its opacity as a logit.
pub fn is_faint(opacity_logit: f64) -> bool {
    let opacity = 1.0 / (1.0 + (-opacity_logit).exp());
    opacity < OPACITY_MIN
}

/// The range of a position or a colour within a chunk.
struct Range3 {
    min: [f64; 3],
    max: [f64; 3],
}

impl Range3 {
    const UNIT: Self = Self { min: [0.0; 3], max: [1.0; 3] };

    fn from_min_and_max([min_0, min_1, min_2, max_0, max_1, max_2]: [f64; 6]) -> Self {
        Self { min: [min_0, min_1, min_2], max: [max_0, max_1, max_2] }
    }

    fn unpack(&self, word: u32, fields: [BitField; 3]) -> [f64; 3] {
        [0, 1, 2].map(|i| self.min[i] + (self.max[i] - self.min[i]) * fields[i].fraction(word))
    }
}

struct Chunk {
    position: Range3,
    color: Range3,
}

/// The chunks of a compressed file.
pub struct Chunks(Vec<Chunk>);

impl Chunks {
    /// Reads the chunks for `splat_count` splats. They are the file's first `element`, at which `body` must stand.
    pub fn read(body: &mut Body, element: Option<&Element>, splat_count: usize) -> Result<Self, Problem> {
        let too_few = || Problem::malformed("it has too few chunks for its splats");
        let element = element.ok_or_else(too_few)?;
        let position = element.find_all(&[["min_x", "min_y", "min_z", "max_x", "max_y", "max_z"]]);
        let position = position.ok_or_else(|| Problem::malformed("its chunks of splats have no bounds"))?;
        // The first version of the format has no ranges of colour.
        let color = element.find_all(&[["min_r", "min_g", "min_b", "max_r", "max_g", "max_b"]]);
        let mut chunks = Vec::new();
        body.for_each_row(element, element.row_count, |row| {
            chunks.push(Chunk {
                position: Range3::from_min_and_max(row.scalars(position)),
                color: color.map_or(Range3::UNIT, |color| Range3::from_min_and_max(row.scalars(color))),
            });
        })?;
        if chunks.len() < splat_count.div_ceil(CHUNK_SPLATS) {
            return Err(too_few());
        }
        Ok(Self(chunks))
    }

    /// `packed` is the values of the [`PACKED`] properties of the splat at `index`.
    pub fn unpack(&self, index: usize, packed: [f64; 2]) -> RawPoint {
        let chunk = &self.0[index / CHUNK_SPLATS];
        let [position_word, color_word] = packed.map(|word| word as i64 as u32);
        let color = chunk.color.unpack(color_word, COLOR_FIELDS);
        RawPoint {
            position: chunk.position.unpack(position_word, POSITION_FIELDS),
            color: Some(color.map(|channel| 255.0 * channel.clamp(0.0, 1.0) as f32)),
            intensity: None,
            is_faint: Some(OPACITY_FIELD.fraction(color_word) < OPACITY_MIN),
        }
    }
}
