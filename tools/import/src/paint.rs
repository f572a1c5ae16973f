//! Where a file's colours come from, and their range. Both are decided once for the whole file.

use serde::{Deserialize, Serialize};

use crate::Position;

/// For a point with no colour among others that have one. MeshLab writes it on every vertex of a model with none.
pub const BLANK: [u8; 3] = [192; 3];

/// A point as its file has it.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub position: Position,
    pub color: Option<[f32; 3]>,
    pub intensity: Option<f32>,
    /// Whether it is haze rather than surface, or was struck out.
    pub is_faint: Option<bool>,
}

/// What stands for white. Writers put any of these in any type of field, which only the values reveal.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Depth {
    Unit,
    Byte,
    Word,
}

impl Depth {
    /// `None` if all is black, which says nothing. Only fields that can hold fractions may run to 1.
    pub fn of(colors: impl Iterator<Item = [f32; 3]>, has_fractions: bool) -> Option<Self> {
        let peaks: Vec<f32> = colors.map(|[r, g, b]| r.max(g).max(b)).filter(|&peak| peak > 0.0).collect();
        // A few values may have overflowed.
        let are_most_over = |limit: f32| peaks.iter().filter(|&&peak| peak > limit).count() * 10 > peaks.len();
        let depth = if are_most_over(255.0) {
            Self::Word
        } else if has_fractions && peaks.iter().filter(|&&peak| peak >= 2.0).count() * 100 <= peaks.len() {
            Self::Unit
        } else {
            Self::Byte
        };
        (!peaks.is_empty()).then_some(depth)
    }

    #[inline]
    pub fn srgb(self, color: [f32; 3]) -> [u8; 3] {
        let (scale, rounding) = match self {
            Self::Unit => (255.0, 0.5),
            Self::Byte => (1.0, 0.5),
            Self::Word => (1.0 / 256.0, 0.0),
        };
        color.map(|value| (value * scale + rounding) as u8)
    }
}

/// The channels of `0xRRGGBB`, from 0 to 255.
pub fn unpack_color(bits: u32) -> [f32; 3] {
    [16, 8, 0].map(|shift| f32::from((bits >> shift) as u8))
}

/// The linear colours of a mesh's vertices or faces, or none if it has none but black.
pub fn linear(colors: &[Option<[f32; 3]>], has_fractions: bool) -> Vec<[f32; 4]> {
    let Some(depth) = Depth::of(colors.iter().flatten().copied(), has_fractions) else { return Vec::new() };
    colors.iter().map(|color| crate::mesh::opaque(color.map_or(BLANK, |color| depth.srgb(color)))).collect()
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Paint {
    Color(Depth),
    /// Stretched between two of its percentiles.
    Intensity {
        low: f32,
        high: f32,
    },
    None,
}

impl Paint {
    pub fn of_intensities(mut intensities: Vec<f32>) -> Self {
        intensities.retain(|intensity| intensity.is_finite());
        intensities.sort_unstable_by(f32::total_cmp);
        let percentile = |share: usize| intensities.get(intensities.len() * share / 100).copied().unwrap_or(0.0);
        let (low, high) = (percentile(2), percentile(98));
        if high > low { Self::Intensity { low, high } } else { Self::None }
    }

    #[inline]
    pub fn srgb(self, sample: &Sample) -> Option<[u8; 3]> {
        match self {
            Self::Color(depth) => Some(sample.color.map_or(BLANK, |color| depth.srgb(color))),
            Self::Intensity { low, high } => {
                let grey =
                    |intensity: f32| [(90.0 + 145.0 * ((intensity - low) / (high - low)).clamp(0.0, 1.0)) as u8; 3];
                Some(sample.intensity.filter(|intensity| !intensity.is_nan()).map_or(BLANK, grey))
            }
            Self::None => None,
        }
    }
}

/// Replaces each range of intensity by their mean, weighted by the number of points beside it.
pub fn share_intensity(mut paints: Vec<(&mut Paint, u64)>) {
    paints.retain(|(paint, _)| matches!(paint, Paint::Intensity { .. }));
    let total = paints.iter().map(|(_, points)| *points as f32).sum::<f32>();
    let [mut low, mut high] = [0.0; 2];
    for (paint, points) in &paints {
        if let Paint::Intensity { low: own_low, high: own_high } = paint {
            (low, high) = (low + own_low * (*points as f32 / total), high + own_high * (*points as f32 / total));
        }
    }
    paints.into_iter().for_each(|(paint, _)| *paint = Paint::Intensity { low, high });
}
