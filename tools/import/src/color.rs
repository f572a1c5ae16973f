//! Converts the colours that files store, whose range only their values reveal.

use impasto_formats::color::linear_from_srgb;
use serde::{Deserialize, Serialize};

/// The sRGB colour of a point that has none, among points that do. MeshLab writes this grey on every vertex of a model
/// with no colours.
pub const DEFAULT_GREY: [u8; 3] = [192; 3];

/// The value that stands for white. Writers put any of these ranges in any type of field.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ColorRange {
    /// From 0 to 1.
    Unit,
    /// From 0 to 255.
    Bits8,
    /// From 0 to 65,535.
    Bits16,
}

impl ColorRange {
    /// Judges the range from a file's colours. `None` if they are all black, which says nothing.
    ///
    /// `can_be_fractions` says whether the field can hold fractions. If not, the range is never [`Self::Unit`].
    pub fn detect(colors: impl Iterator<Item = [f32; 3]>, can_be_fractions: bool) -> Option<Self> {
        let peaks: Vec<f32> =
            colors.map(|[red, green, blue]| red.max(green).max(blue)).filter(|&peak| peak > 0.0).collect();
        if peaks.is_empty() {
            return None;
        }
        // A few values may have overflowed, so a tenth may lie beyond 8 bits, and a hundredth beyond the unit range.
        let beyond_8_bits = peaks.iter().filter(|&&peak| peak > 255.0).count();
        let beyond_unit = peaks.iter().filter(|&&peak| peak >= 2.0).count();
        if beyond_8_bits * 10 > peaks.len() {
            Some(Self::Bits16)
        } else if can_be_fractions && beyond_unit * 100 <= peaks.len() {
            Some(Self::Unit)
        } else {
            Some(Self::Bits8)
        }
    }

    #[inline]
    pub fn to_srgb(self, color: [f32; 3]) -> [u8; 3] {
        let (scale, rounding) = match self {
            Self::Unit => (255.0, 0.5),
            Self::Bits8 => (1.0, 0.5),
            Self::Bits16 => (1.0 / 256.0, 0.0),
        };
        color.map(|value| (value * scale + rounding) as u8)
    }
}

/// The channels of `0xRRGGBB`, from 0 to 255.
pub fn unpack_color(bits: u32) -> [f32; 3] {
    let [_, red, green, blue] = bits.to_be_bytes();
    [red, green, blue].map(f32::from)
}

/// Linear colour with full opacity.
pub fn opaque_from_srgb(srgb: [u8; 3]) -> [f32; 4] {
    let [red, green, blue] = linear_from_srgb(srgb);
    [red, green, blue, 1.0]
}

/// Converts all the stored colours of a mesh's vertices or faces to linear light. The result is empty if there are no
/// colours but black.
pub fn linear_colors(colors: &[Option<[f32; 3]>], can_be_fractions: bool) -> Vec<[f32; 4]> {
    let Some(range) = ColorRange::detect(colors.iter().flatten().copied(), can_be_fractions) else {
        return Vec::new();
    };
    let srgb_colors = colors.iter().map(|color| color.map_or(DEFAULT_GREY, |color| range.to_srgb(color)));
    srgb_colors.map(opaque_from_srgb).collect()
}
