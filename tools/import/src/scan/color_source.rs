//! Where a scan's colours come from, and their range. Both are decided once for the whole file, so that its pieces
//! agree.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::reader::PieceReader;
use crate::color::{ColorRange, DEFAULT_GREY};
use crate::contents::ScanIndex;
use crate::error::Problem;
use crate::notes::Notes;
use crate::points::{Piece, RawPoint};

/// Colours are judged from at most this many places in a file, and this many points in all.
const PROBES_MAX: usize = 16;
const PROBED_POINTS_MAX: u64 = 100_000;
/// The percentiles of intensity that become the darkest and the lightest grey. They leave out glints and dropouts.
const LOW_PERCENTILE: usize = 2;
const HIGH_PERCENTILE: usize = 98;
/// The 8-bit sRGB greys that stand for intensity. They stop short of black and white, which leaves room for shading.
const DARKEST_GREY: f32 = 90.0;
const LIGHTEST_GREY: f32 = 235.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum ColorSource {
    /// The file's own colours.
    Color(ColorRange),
    /// Intensity, as greys that are stretched from `low` to `high`.
    Intensity {
        low: f32,
        high: f32,
    },
    None,
}

impl ColorSource {
    /// Reads some of a scan's points, and prefers their colour to their intensity.
    pub fn detect(path: &Path, index: &ScanIndex<PieceReader>, notes: &mut Notes) -> Result<Self, Problem> {
        let mut colors = Vec::new();
        let mut intensities = Vec::new();
        for probe in probes(index) {
            index.reader.read(path, probe, |point| {
                colors.extend(point.color);
                intensities.extend(point.intensity);
            })?;
        }

        let has_color_field = !colors.is_empty();
        if has_color_field {
            if let Some(range) = ColorRange::detect(colors.drain(..), index.colors_can_be_fractions) {
                return Ok(Self::Color(range));
            }
            // The probes found only black, but a part of the file that they missed may have colour.
            for &piece in &index.pieces {
                index.reader.read(path, piece, |point| colors.extend(point.color))?;
                if let Some(range) = ColorRange::detect(colors.drain(..), index.colors_can_be_fractions) {
                    return Ok(Self::Color(range));
                }
            }
        }

        let source = Self::from_intensities(intensities);
        if matches!(source, Self::Intensity { .. }) {
            notes.warn("it has no colours, so its intensity is painted as light and dark");
        } else if has_color_field {
            notes.warn("its colours are all zero, so it is painted in the style's own, by its height and form");
        }
        Ok(source)
    }

    fn from_intensities(mut intensities: Vec<f32>) -> Self {
        intensities.retain(|intensity| intensity.is_finite());
        intensities.sort_unstable_by(f32::total_cmp);
        let percentile = |percent: usize| intensities.get(intensities.len() * percent / 100).copied().unwrap_or(0.0);
        let low = percentile(LOW_PERCENTILE);
        let high = percentile(HIGH_PERCENTILE);
        if high > low { Self::Intensity { low, high } } else { Self::None }
    }

    /// The sRGB colour of a point, unless the scan has no colours at all.
    #[inline]
    pub fn color_of(self, point: &RawPoint) -> Option<[u8; 3]> {
        match self {
            Self::Color(range) => Some(point.color.map_or(DEFAULT_GREY, |color| range.to_srgb(color))),
            Self::Intensity { low, high } => {
                let Some(intensity) = point.intensity.filter(|intensity| !intensity.is_nan()) else {
                    return Some(DEFAULT_GREY);
                };
                let fraction = ((intensity - low) / (high - low)).clamp(0.0, 1.0);
                let grey = DARKEST_GREY + (LIGHTEST_GREY - DARKEST_GREY) * fraction;
                Some([grey as u8; 3])
            }
            Self::None => None,
        }
    }
}

/// Short runs of points, spread evenly from the start of a file to its end.
fn probes(index: &ScanIndex<PieceReader>) -> impl Iterator<Item = Piece> {
    let candidates = if index.chunks.is_empty() { &index.pieces } else { &index.chunks };
    let probe_count = candidates.len().min(PROBES_MAX);
    (0..probe_count).map(move |probe| {
        let piece = candidates[probe * (candidates.len() - 1) / (probe_count - 1).max(1)];
        Piece { count: piece.count.min(PROBED_POINTS_MAX / probe_count as u64), ..piece }
    })
}
