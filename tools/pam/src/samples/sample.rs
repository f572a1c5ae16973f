//! One sample: a set of cells with the same colour and brushwork.

use nalgebra::Vector6;

use crate::analysis::Analysis;
use crate::grid::Border;
use crate::math::{Vec3, median, quantile};

/// About the most cells in a sample: enough for a map not to repeat itself, and few enough that all are good.
const CELLS_MAX: usize = 520;
/// The share of the best cells that are typical enough to keep.
const TYPICAL_SHARE: f32 = 0.75;
/// That share of this many cells is [`CELLS_MAX`].
const BEST_CELLS_MAX: usize = CELLS_MAX * 4 / 3;
/// A patch reaches about this many cells from its centre.
const PATCH_RADIUS_CELLS: isize = 4;

pub struct Sample {
    /// The cells that patches may be centred on.
    pub cells: Vec<usize>,
    /// The cells that the contact sheet shows as the sample. For a scribble, they are whole regions.
    pub extent: Vec<usize>,
    /// The mean, in Oklab.
    pub color: Vec3,
}

#[derive(Clone, Copy)]
pub struct ScoredCell {
    pub score: f32,
    pub cell: usize,
}

impl Sample {
    /// Keeps the best `share` of `candidates`, less any that are unlike the rest.
    pub fn from_best(analysis: &Analysis, mut candidates: Vec<ScoredCell>, share: f32) -> Self {
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        let best_count = ((candidates.len() as f32 * share).ceil() as usize).min(BEST_CELLS_MAX);
        let best: Vec<usize> = candidates.iter().take(best_count).map(|candidate| candidate.cell).collect();
        let cells = without_outliers(analysis, best);
        Self { extent: cells.clone(), color: analysis.mean_color(&cells), cells }
    }

    pub fn lightness(&self) -> f32 {
        self.color.x
    }
}

/// Drops those of `cells` whose extreme colours are least like the others': the cells that catch a star or an eye.
fn without_outliers(analysis: &Analysis, cells: Vec<usize>) -> Vec<usize> {
    let extremes: Vec<Vector6<f32>> = cells.iter().map(|&cell| extreme_colors(analysis, cell)).collect();
    let usual = Vector6::from_fn(|channel, _| median(extremes.iter().map(|extreme| extreme[channel])));
    let distances: Vec<f32> = extremes.iter().map(|extreme| (extreme - usual).norm()).collect();
    let distance_max = quantile(distances.iter().copied(), TYPICAL_SHARE);
    cells.into_iter().zip(distances).filter(|&(_, distance)| distance <= distance_max).map(|(cell, _)| cell).collect()
}

/// The least Y, U and V under a patch that is centred on `cell`, and then the greatest.
fn extreme_colors(analysis: &Analysis, cell: usize) -> Vector6<f32> {
    let centre = analysis.cell_colors.pixel_of_index(cell);
    let mut least = Vec3::repeat(f32::MAX);
    let mut greatest = Vec3::repeat(f32::MIN);
    for right in -PATCH_RADIUS_CELLS..=PATCH_RADIUS_CELLS {
        for down in -PATCH_RADIUS_CELLS..=PATCH_RADIUS_CELLS {
            let color = analysis.cell_colors.neighbour(centre, right, down, Border::Clamp).xyz();
            least = least.inf(&color);
            greatest = greatest.sup(&color);
        }
    }
    Vector6::from_iterator(least.iter().chain(&greatest).copied())
}
