//! The patches that one sample offers, without those that a viewer would notice when they repeat.

use impasto_formats::hash::derive;
use rayon::prelude::*;

use crate::analysis::Analysis;
use crate::grid::{Border, Grid};
use crate::math::{Vec2, Vec3, Vec4, quantile};
use crate::samples::Sample;
use crate::synthesis::links::Descriptor;
use crate::synthesis::patch::Patch;

/// How many patches are drawn from a sample when they are compared at quarter size. At half size they cost more,
/// and half as many are drawn.
const CANDIDATE_COUNT: usize = 2600;
/// Strokes narrower than this many texels vanish at quarter size.
const QUARTER_SIZE_STROKE_TEXELS_MIN: f32 = 7.0;
/// The share of the candidates that each kind of salience leaves.
const PLAIN_SHARE: f32 = 0.68;
/// The side of the squares in which a patch is searched for something salient, in texels of the full size.
const SALIENCE_SQUARE_TEXELS: usize = 16;
/// A sample's mean colour is taken over this σ around each of its cells, since its patches reach that far.
const MEAN_COLOR_SIGMA: f32 = 2.0;

pub struct PatchSet {
    /// Differs from sample to sample.
    pub seed: u32,
    /// The sample's mean YUV. The fourth channel is 0.
    pub mean: Vec4,
    /// The unit step in UV that changes the hue of `mean` alone.
    pub hue_axis: Vec2,
    /// The level of the pyramid on which synthesis starts.
    pub coarsest_level: usize,
    pub patches: Vec<Patch>,
    /// That of each patch, on the coarsest level.
    pub descriptors: Vec<Descriptor>,
}

struct Candidate {
    patch: Patch,
    descriptor: Descriptor,
    salience: Salience,
}

impl PatchSet {
    /// See [`Patch::on_cell`] for `scale` and `fixed_double_angle`.
    pub fn new(analysis: &Analysis, sample: &Sample, seed: u32, scale: f32, fixed_double_angle: Option<Vec2>) -> Self {
        let blurred_colors = analysis.cell_colors.blurred(MEAN_COLOR_SIGMA, Border::Clamp);
        let color_sum: Vec3 = sample.cells.iter().map(|&cell| blurred_colors.values[cell].xyz()).sum();
        let mean = (color_sum / sample.cells.len() as f32).push(0.0);
        let hue_axis = Vec2::new(-mean.z, mean.y) / (mean.yz().norm() + 1e-6);

        let has_fine_strokes = analysis.stroke_texels < QUARTER_SIZE_STROKE_TEXELS_MIN;
        let coarsest_level = if has_fine_strokes { 1 } else { 2 };
        let candidate_count = if has_fine_strokes { CANDIDATE_COUNT / 2 } else { CANDIDATE_COUNT };
        let draw_candidate = |index: usize| {
            let cell = sample.cells[index % sample.cells.len()];
            let patch = Patch::on_cell(analysis, cell, derive(seed, index as u32), scale, fixed_double_angle);
            let texels = patch.texels(analysis, coarsest_level);
            let salience = Salience::new(&texels, coarsest_level);
            Candidate { patch, descriptor: Descriptor::new(&texels, hue_axis), salience }
        };
        let mut candidates: Vec<Candidate> = (0..candidate_count).into_par_iter().map(draw_candidate).collect();

        let shape_max = quantile(candidates.iter().map(|candidate| candidate.salience.shape), PLAIN_SHARE);
        let mark_max = quantile(candidates.iter().map(|candidate| candidate.salience.cross_mark), PLAIN_SHARE);
        candidates
            .retain(|candidate| candidate.salience.shape <= shape_max && candidate.salience.cross_mark <= mark_max);
        let (patches, descriptors) = candidates.into_iter().map(|kept| (kept.patch, kept.descriptor)).unzip();
        Self { seed, mean, hue_axis, coarsest_level, patches, descriptors }
    }
}

/// How surely a patch would be known again.
struct Salience {
    /// The patch's boldest shape: the greatest squared difference of a square's mean colour from the patch's.
    shape: f32,
    /// The patch's boldest mark across the strokes: the greatest mean squared change from row to row in a square.
    cross_mark: f32,
}

impl Salience {
    /// `texels` are differences from their mean, on `level` of the pyramid.
    fn new(texels: &Grid<Vec4>, level: usize) -> Self {
        let square_side = SALIENCE_SQUARE_TEXELS >> level;
        let shapes = texels.downsampled(square_side).map(|mean| mean.xyz().norm_squared());
        let row_change = |[x, y]: [usize; 2]| (texels[[x, y]] - texels[[x, y.saturating_sub(1)]]).xyz().norm_squared();
        let cross_marks = Grid::downsampled_from_fn(texels.size(), square_side, row_change);
        let greatest = |squares: Grid<f32>| squares.values.into_iter().fold(0.0, f32::max);
        Self { shape: greatest(shapes), cross_mark: greatest(cross_marks) }
    }
}
