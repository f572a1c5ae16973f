//! Chooses the samples of the sky, which is whatever lies behind the painting's subject.

use crate::analysis::Analysis;
use crate::math::{Vec2, median};
use crate::samples::automatic;
use crate::samples::sample::Sample;

/// What stands before a sky, as trees do, has more than this many times the sky's median contrast.
const BUSY_CONTRAST_RATIO: f32 = 1.5;
/// A sky's colour should differ from the subject's lit colours by this share of the subject's range, or by this
/// distance in Oklab if that is less.
const COLOR_GAP_SHARE: f32 = 0.18;
const COLOR_GAP_MAX: f32 = 0.07;
/// Such colours are used alone if more than one cell in this many has them.
const CELLS_PER_DISTINCT_CELL: usize = 3;

/// `subject` is darkest first, and is not empty.
pub fn choose(analysis: &Analysis, clarity: &[f32], subject: &[Sample]) -> Vec<Sample> {
    let is_candidate = |&cell: &usize| clarity[cell] > 0.0 && is_likely_sky(analysis.uv_in_painting(cell));
    let mut cells: Vec<usize> = (0..clarity.len()).filter(is_candidate).collect();
    let contrast_max = BUSY_CONTRAST_RATIO * median(cells.iter().map(|&cell| analysis.stats(cell).contrast));
    cells.retain(|&cell| analysis.stats(cell).contrast <= contrast_max);

    // A model would be lost against the colours of its lit side, so those are a last resort.
    let lit_samples = &subject[subject.len() / 2..];
    let subject_range = (subject[subject.len() - 1].color - subject[0].color).norm();
    let gap_min = (COLOR_GAP_SHARE * subject_range).min(COLOR_GAP_MAX);
    let is_distinct =
        |&cell: &usize| lit_samples.iter().all(|lit| (lit.color - analysis.stats(cell).color).norm() > gap_min);
    let distinct_cells: Vec<usize> = cells.iter().copied().filter(is_distinct).collect();
    if CELLS_PER_DISTINCT_CELL * distinct_cells.len() > cells.len() {
        cells = distinct_cells;
    }

    // The root narrows the differences in clarity, so that the colour of the sky counts for more.
    let mut sky_clarity = vec![0.0; clarity.len()];
    for cell in cells {
        sky_clarity[cell] = clarity[cell].sqrt();
    }
    automatic::choose(analysis, &sky_clarity, &automatic::SKY_GOAL)
}

/// Whatever a painting shows, its sky or its wall is most likely along the top and down the upper sides.
fn is_likely_sky(uv: Vec2) -> bool {
    const MARGIN: f32 = 0.02;
    // The lower limit is a parabola: a fifth of the way down in the middle, and half of the way at the sides.
    const MIDDLE_DEPTH: f32 = 0.2;
    const SIDE_DROP: f32 = 1.2;
    let is_within_margin = uv.min() > MARGIN && uv.x < 1.0 - MARGIN;
    is_within_margin && uv.y < MIDDLE_DEPTH + SIDE_DROP * (uv.x - 0.5).powi(2)
}
