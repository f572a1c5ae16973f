//! Takes out of a key map what would show as a grid when the map is tiled, and what is not brushwork.

use crate::grid::{Border, Grid, pixel_centre};
use crate::math::{Vec4, moments_of, smoothstep, variance_of};

/// Changes are broad if they span this many strokes. That is a σ, within these bounds in texels.
const BROAD_SIGMA_STROKES: f32 = 1.7;
const BROAD_SIGMA_MIN: f32 = 12.0;
const BROAD_SIGMA_MAX: f32 = 22.0;
/// Broad changes are measured at this many times less than the map's size.
const BROAD_DOWNSAMPLING: usize = 4;
/// How far the contrast is evened out. An exponent of 0.5 would make it the same everywhere.
const EVENING_EXPONENT: f32 = 0.3;
const CONTRAST_GAIN_MAX: f32 = 2.0;
/// Added to each variance, so that a flat part of the map has a gain.
const VARIANCE_FLOOR: f32 = 1e-7;

/// Texels this far apart along a stroke show how much the stroke itself changes.
const FAR_TEXELS: isize = 4;
/// The ratio of the change over one texel to that over [`FAR_TEXELS`], in a clean map and in a grainy one.
const CLEAN_CHANGE_RATIO: f32 = 0.45;
const GRAINY_CHANGE_RATIO: f32 = 0.7;
/// The blur along the strokes that removes grain: the weights of a texel, and of those one and two away.
const GRAIN_KERNEL: [f32; 3] = [0.36, 0.24, 0.08];

/// Takes the grain out of `map`, levels its broad changes of colour and of contrast, and adds `mean`.
pub fn finish(map: &Grid<Vec4>, mean: Vec4, stroke_texels: f32) -> Grid<Vec4> {
    let map = without_grain(map);
    let downsampling = BROAD_DOWNSAMPLING as f32;
    let sigma = (BROAD_SIGMA_STROKES * stroke_texels).clamp(BROAD_SIGMA_MIN, BROAD_SIGMA_MAX);
    let moments = Grid::downsampled_from_fn(map.size(), BROAD_DOWNSAMPLING, |texel| moments_of(map[texel].xyz()))
        .blurred(sigma / downsampling, Border::Wrap);
    let variance = |moments: Vec4| variance_of(moments) + VARIANCE_FLOOR;
    let mean_variance = moments.map(variance).mean();

    // The local mean colour, and the gain of the contrast. A border of one texel lets the bilinear filter wrap.
    let corrections = Grid::from_fn([moments.width + 2; 2], |padded| {
        let local = moments.neighbour(padded, -1, -1, Border::Wrap);
        let gain = (mean_variance / variance(local)).powf(EVENING_EXPONENT).min(CONTRAST_GAIN_MAX);
        local.xyz().push(gain)
    });
    Grid::from_fn(map.size(), |texel| {
        let correction = corrections.sample_bilinear((pixel_centre(texel) / downsampling).add_scalar(1.0));
        let local_mean = correction.xyz().push(0.0);
        let gain = correction.w;
        (map[texel] - local_mean) * gain + mean
    })
}

/// A stroke changes little along its length. Where texels differ as much from the next as from those farther on,
/// that is the photograph's noise or sharpening, and a blur along the strokes removes it.
fn without_grain(map: &Grid<Vec4>) -> Grid<Vec4> {
    let below = |texel: [usize; 2], distance: isize| map.neighbour(texel, 0, distance, Border::Wrap);
    let luma_change =
        |distance: isize| Grid::from_fn(map.size(), |texel| (below(texel, distance).x - map[texel].x).abs()).mean();
    let change_ratio = luma_change(1) / (luma_change(FAR_TEXELS) + 1e-6);
    let graininess = smoothstep(CLEAN_CHANGE_RATIO, GRAINY_CHANGE_RATIO, change_ratio);

    Grid::from_fn(map.size(), |texel| {
        let both_sides = |distance: isize| below(texel, distance) + below(texel, -distance);
        let blurred = map[texel] * GRAIN_KERNEL[0] + both_sides(1) * GRAIN_KERNEL[1] + both_sides(2) * GRAIN_KERNEL[2];
        map[texel].lerp(&blurred, graininess)
    })
}
