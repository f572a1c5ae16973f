//! Measures how wide the strokes are. Yan et al. 2008 leave that to the user.
//!
//! Strokes of one width put a bump in the contrast at that scale. The median contrast is taken over the picture,
//! so the few strong edges of what is depicted do not count. Widths are shares of the painting's size, which
//! is the square root of its area.

use std::f32::consts::SQRT_2;

use crate::grid::{Border, Grid};
use crate::math::{Vec2, Vec4, median};

/// Scales are half an octave apart, from this σ in pixels.
const FIRST_SIGMA: f32 = 0.7;
const SCALE_COUNT: usize = 9;
/// Once the picture is blurred by this σ it loses nothing by being halved, down to this many pixels a side.
const HALVING_SIGMA: f32 = 1.9;
const HALVING_SIDE_MIN: usize = 8;
/// A difference of Gaussians answers most to stripes this many σ wide.
const WIDTH_PER_SIGMA: f32 = 2.65;
/// Added to each contrast, so that a flat picture has a logarithm.
const CONTRAST_FLOOR: f32 = 1e-4;

/// What is expected of a width before it is measured: a bell curve over octaves, which may be lopsided.
struct Prior {
    width: f32,
    finer_octaves: f32,
    broader_octaves: f32,
}

/// Where no scale stands out, as in smooth painting, strokes have about this width. They may well be much finer,
/// as etched lines are.
const WHOLE_PAINTING_PRIOR: Prior = Prior { width: 0.0095, finer_octaves: 2.2, broader_octaves: 1.1 };
/// The octaves by which one passage may well differ from the whole painting.
const PASSAGE_OCTAVES: f32 = 0.55;

/// The contrast at each scale and position.
pub struct ContrastSpectrum {
    /// The magnitude of a difference of Gaussians at each scale, finest first.
    bands: Vec<Grid<f32>>,
    /// In pixels of the finest band.
    painting_size: f32,
}

impl ContrastSpectrum {
    /// The painting's size is `painted_share` of the picture's.
    pub fn new(picture: &Grid<Vec4>, painted_share: f32) -> Self {
        let mut bands = Vec::new();
        let mut finer = picture.blurred(FIRST_SIGMA, Border::Clamp);
        let mut sigma = FIRST_SIGMA;
        for _ in 0..SCALE_COUNT {
            // Blurring by σ again gives √2 σ in all.
            let coarser = finer.blurred(sigma, Border::Clamp);
            bands.push(Grid::from_fn(finer.size(), |pixel| (finer[pixel] - coarser[pixel]).xyz().norm()));
            finer = coarser;
            sigma *= SQRT_2;
            if sigma > HALVING_SIGMA && finer.shorter_side() >= HALVING_SIDE_MIN {
                finer = finer.downsampled(2);
                sigma /= 2.0;
            }
        }
        Self { bands, painting_size: painted_share * (picture.values.len() as f32).sqrt() }
    }

    /// The width of the strokes at `uvs`, which are spread over the whole painting.
    pub fn painting_stroke_width(&self, uvs: &[Vec2]) -> f32 {
        self.likeliest_width(uvs, WHOLE_PAINTING_PRIOR)
    }

    /// The width of the strokes at `uvs`, which are in one passage of a painting.
    pub fn passage_stroke_width(&self, uvs: &[Vec2], painting_stroke_width: f32) -> f32 {
        let prior =
            Prior { width: painting_stroke_width, finer_octaves: PASSAGE_OCTAVES, broader_octaves: PASSAGE_OCTAVES };
        self.likeliest_width(uvs, prior)
    }

    fn width_at_scale(&self, scale: f32) -> f32 {
        WIDTH_PER_SIGMA * FIRST_SIGMA * (scale / 2.0).exp2() / self.painting_size
    }

    fn likeliest_width(&self, uvs: &[Vec2], prior: Prior) -> f32 {
        let score_at = |scale: usize| {
            let band = &self.bands[scale];
            let contrast = median(uvs.iter().map(|&uv| band.sample_nearest(band.position_of_uv(uv))));
            let octaves = (self.width_at_scale(scale as f32) / prior.width).log2();
            let spread = if octaves < 0.0 { prior.finer_octaves } else { prior.broader_octaves };
            (contrast + CONTRAST_FLOOR).ln() - 0.5 * (octaves / spread).powi(2)
        };
        let scores: Vec<f32> = (0..SCALE_COUNT).map(score_at).collect();
        let best = (0..SCALE_COUNT).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0);
        if best == 0 || best == SCALE_COUNT - 1 {
            return self.width_at_scale(best as f32);
        }
        // The peak of the parabola through the best score and its two neighbours.
        let before = scores[best - 1];
        let after = scores[best + 1];
        let sharpness = (2.0 * scores[best] - before - after).max(1e-6);
        self.width_at_scale(best as f32 + 0.5 * (after - before) / sharpness)
    }
}
