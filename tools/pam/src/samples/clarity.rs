//! Scores each cell's *clarity*: how far a patch there shows brushwork, and nothing else.

use crate::analysis::{Analysis, CONTRAST_MIN};
use crate::math::{Vec2, quantile, smoothstep};
use crate::regions::Regions;

/// The painting's usual contrast is the one that this share of its cells lie under.
const USUAL_CONTRAST_SHARE: f32 = 0.6;
/// Bolder strokes score more, and reach half their most at this many times the usual contrast.
const BOLD_CONTRAST: f32 = 1.5;
/// Far more contrast than the rest has is that of things, not of strokes. The score halves at this many times
/// the usual contrast.
const EXCESSIVE_CONTRAST: f32 = 2.4;
/// The weight of a border between regions, against the contrast of what is depicted.
const REGION_BORDER_WEIGHT: f32 = 0.8;
/// What is depicted is measured against the strokes' contrast, plus this many times the usual contrast.
const CONTRAST_ALLOWANCE: f32 = 0.3;
/// The score halves at this ratio of what is depicted to the strokes, and halves again at this unevenness.
const DEPICTED_RATIO_LIMIT: f32 = 0.75;
const UNEVENNESS_LIMIT: f32 = 0.3;
/// What strokes with no common direction score. Those that all agree score 1 more.
const UNDIRECTED_SCORE: f32 = 0.2;
/// Signatures and stamps gather in the lower corners, which lose this share of their score.
const SIGNATURE_PENALTY: f32 = 0.9;

/// The clarity of each cell, from 0 to 1. A cell that cannot be used has 0.
pub fn measure(analysis: &Analysis, regions: &Regions) -> Vec<f32> {
    let usual_contrast = quantile(analysis.usable_contrasts(), USUAL_CONTRAST_SHARE);
    let region_deviation = regions.color_deviation();
    let clarity_at = |cell: usize| {
        let stats = analysis.stats(cell);
        if !stats.is_usable || stats.contrast < CONTRAST_MIN {
            return 0.0;
        }
        let excess_divisor = 1.0 + (stats.contrast / (EXCESSIVE_CONTRAST * usual_contrast)).powi(4);
        let boldness = stats.contrast / (stats.contrast + BOLD_CONTRAST * usual_contrast) / excess_divisor;
        let agreement = UNDIRECTED_SCORE + stats.double_angle.norm();
        let unsigned_share = 1.0 - SIGNATURE_PENALTY * lower_corner_weight(analysis.uv_in_painting(cell));

        let depicted = stats.depicted_contrast.max(REGION_BORDER_WEIGHT * region_deviation.values[cell]);
        let depicted_ratio = depicted / (stats.contrast + CONTRAST_ALLOWANCE * usual_contrast);
        let depicted_divisor = 1.0 + (depicted_ratio / DEPICTED_RATIO_LIMIT).powi(3);
        let unevenness_divisor = 1.0 + (stats.unevenness / UNEVENNESS_LIMIT).powi(3);
        boldness * agreement * unsigned_share / (depicted_divisor * unevenness_divisor)
    };
    (0..analysis.cell_count()).map(clarity_at).collect()
}

/// 1 in the outer quarters of the painting's lowest tenth, and 0 a little way from them.
fn lower_corner_weight(uv: Vec2) -> f32 {
    let is_low = smoothstep(0.85, 0.9, uv.y);
    let is_at_side = smoothstep(0.22, 0.28, (uv.x - 0.5).abs());
    is_low * is_at_side
}
