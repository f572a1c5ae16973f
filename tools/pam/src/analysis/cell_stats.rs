//! What the painting is like around each cell: its colour, its contrast and the direction of its strokes.

use impasto_formats::color::{oklab_from_srgb, srgb_from_yuv};

use crate::grid::{Border, Grid};
use crate::math::{Vec2, Vec3, Vec4, moments_of, variance_of};

/// The painting is judged in square cells of this many texels.
pub const CELL_TEXELS: usize = 8;
/// Half a level of 255. Less contrast than this is not brushwork.
pub const CONTRAST_MIN: f32 = 0.002;

/// Statistics are taken over about the part of the painting that a patch covers. This is that window's σ, in cells.
const WINDOW_SIGMA: f32 = 2.7;
/// A patch is usable where this share of its window lies on the painting.
const USABLE_SHARE_MIN: f32 = 0.985;
/// Strokes are what lies between these two σ, in texels of the half size for each texel of a stroke's width.
const STROKE_FINE_SIGMA: f32 = 0.07;
const STROKE_BROAD_SIGMA: f32 = 0.45;
/// What is depicted is broader than this σ, in cells for each texel of a stroke's width. Strokes count as at
/// least so many texels wide, or the σ would be far under a cell.
const DEPICTED_SIGMA: f32 = 0.11;
const DEPICTED_STROKE_TEXELS_MIN: f32 = 7.0;
/// The strokes' contrast is smoothed by this σ in cells, so that one stroke does not count as unevenness.
const CONTRAST_SIGMA: f32 = 0.7;

/// The painting in a window around one cell.
#[derive(Clone, Copy, Default)]
pub struct CellStats {
    /// The mean, in Oklab.
    pub color: Vec3,
    /// The contrast at the scale of strokes.
    pub contrast: f32,
    /// The contrast at larger scales, which belongs to what is depicted.
    pub depicted_contrast: f32,
    /// How much the strokes' contrast varies from cell to cell, as it does at a contour or a signature.
    pub unevenness: f32,
    /// The strokes' mean double-angle direction. Its length, up to 1, says how well the strokes agree.
    pub double_angle: Vec2,
    /// Whether a patch here lies wholly on the painting.
    pub is_usable: bool,
}

/// The means of some measures of the strokes in each cell.
///
/// Channels x and y: the double-angle direction along the edges, times their strength. Channel z: that strength.
/// Channel w: the variance of the colour at the scale of strokes.
pub struct StrokeMeasures(Grid<Vec4>);

impl StrokeMeasures {
    /// `half_size` is the second level of the pyramid.
    pub fn new(half_size: &Grid<Vec4>, stroke_texels: f32) -> Self {
        let fine = half_size.blurred(STROKE_FINE_SIGMA * stroke_texels, Border::Clamp);
        let broad = half_size.blurred(STROKE_BROAD_SIGMA * stroke_texels, Border::Clamp);
        Self(Grid::downsampled_from_fn(half_size.size(), CELL_TEXELS / 2, |texel| {
            let [dx, dy] = scharr_gradient(&fine, texel);
            // The structure tensor of the three channels, as a double-angle vector across the gradient.
            let along_edge = Vec2::new(dy.dot(&dy) - dx.dot(&dx), -2.0 * dx.dot(&dy));
            let strength = (dx.dot(&dx) + dy.dot(&dy)).sqrt().max(1e-9);
            let variance = (fine[texel] - broad[texel]).xyz().norm_squared();
            Vec4::new(along_edge.x / strength, along_edge.y / strength, strength, variance)
        }))
    }

    /// The double-angle direction of each cell's edges, times their strength.
    pub fn edges(&self) -> Grid<Vec2> {
        self.0.map(|measures| measures.xy())
    }
}

/// The change of colour along x and along y. Scharr's weights make the angle of fine lines exact.
fn scharr_gradient(picture: &Grid<Vec4>, texel: [usize; 2]) -> [Vec3; 2] {
    const AXIS_WEIGHT: f32 = 10.0 / 16.0;
    const DIAGONAL_WEIGHT: f32 = 3.0 / 16.0;
    let color_at = |right: isize, down: isize| picture.neighbour(texel, right, down, Border::Clamp).xyz();
    let falling_diagonal = color_at(1, 1) - color_at(-1, -1);
    let rising_diagonal = color_at(1, -1) - color_at(-1, 1);
    let dx = (color_at(1, 0) - color_at(-1, 0)) * AXIS_WEIGHT + (falling_diagonal + rising_diagonal) * DIAGONAL_WEIGHT;
    let dy = (color_at(0, 1) - color_at(0, -1)) * AXIS_WEIGHT + (falling_diagonal - rising_diagonal) * DIAGONAL_WEIGHT;
    [dx, dy]
}

/// `cell_colors` are YUV. `painted_mask` is 1 on the cells that may be learned from, and 0 on the rest.
pub fn measure(
    strokes: &StrokeMeasures,
    cell_colors: &Grid<Vec4>,
    painted_mask: &Grid<f32>,
    stroke_texels: f32,
) -> Grid<CellStats> {
    let stroke_means = strokes.0.blurred(WINDOW_SIGMA, Border::Clamp);

    let depicted_sigma = DEPICTED_SIGMA * stroke_texels.max(DEPICTED_STROKE_TEXELS_MIN);
    let depicted = cell_colors.blurred(depicted_sigma, Border::Clamp);
    let color_moments = depicted.map(|color| moments_of(color.xyz())).blurred(WINDOW_SIGMA, Border::Clamp);

    let variances = strokes.0.map(|measures| measures.w).blurred(CONTRAST_SIGMA, Border::Clamp);
    let mean_contrasts = variances.map(f32::sqrt).blurred(WINDOW_SIGMA, Border::Clamp);
    let mean_variances = variances.blurred(WINDOW_SIGMA, Border::Clamp);

    let painted_shares = painted_mask.blurred(WINDOW_SIGMA, Border::Clamp);
    Grid::from_fn(cell_colors.size(), |cell| {
        let contrast = mean_contrasts[cell];
        let contrast_deviation = (mean_variances[cell] - contrast * contrast).max(0.0).sqrt();
        CellStats {
            color: oklab_from_srgb(srgb_from_yuv(color_moments[cell].xyz().into())).into(),
            contrast,
            depicted_contrast: variance_of(color_moments[cell]).sqrt(),
            unevenness: contrast_deviation / contrast.max(1e-6),
            double_angle: stroke_means[cell].xy() / stroke_means[cell].z,
            is_usable: painted_shares[cell] > USABLE_SHARE_MIN,
        }
    })
}
