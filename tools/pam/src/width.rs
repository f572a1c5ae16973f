//! How wide the strokes are, which the paper leaves to the user.
//!
//! Strokes of one width put a bump in the contrast at that scale. The median is taken over the picture,
//! so the few strong edges of what is depicted do not count.

use crate::plane::{Edge, Plane, V2, V4, quantile};

/// Scales are half an octave apart, from this σ in pixels.
const SIGMA_FIRST: f32 = 0.7;
const SCALES: usize = 9;
/// A difference of Gaussians answers most to stripes this many σ wide.
const WIDTH_PER_SIGMA: f32 = 2.65;
/// Where no scale stands out, as in smooth painting, strokes are about this share of the painting's size.
const USUAL_SHARE: f32 = 0.0095;
/// The octaves by which they may well be finer than that, as etched lines are, and broader.
const USUAL_SPREAD: [f32; 2] = [2.2, 1.1];
/// The octaves by which one passage may well differ from the whole.
const LOCAL_SPREAD: [f32; 2] = [0.55, 0.55];

/// The contrast at each scale and place.
pub struct Spectrum {
    bands: Vec<Plane<f32>>,
    size: f32,
}

impl Spectrum {
    /// The painting's side is `painted_share` of the picture's.
    pub fn new(picture: &Plane<V4>, painted_share: f32) -> Self {
        let (mut bands, mut finer, mut sigma) = (Vec::new(), picture.blurred(SIGMA_FIRST, Edge::Held), SIGMA_FIRST);
        for _ in 0..SCALES {
            let coarser = finer.blurred(sigma, Edge::Held);
            bands.push(Plane::from_fn(finer.size(), |at| (finer[at] - coarser[at]).xyz().norm()));
            (finer, sigma) = (coarser, sigma * std::f32::consts::SQRT_2);
            if sigma > 1.9 && finer.width.min(finer.height) >= 8 {
                (finer, sigma) = (finer.shrunk(2), sigma / 2.0);
            }
        }
        Self { bands, size: painted_share * (picture.values.len() as f32).sqrt() }
    }

    /// The median contrast of each scale at `places`, which are shares of the picture.
    fn contrasts(&self, places: &[V2]) -> Vec<f32> {
        let median = |band: &Plane<f32>| {
            let size = band.extent();
            quantile(places.iter().map(|place| band.nearest(place.component_mul(&size))), 0.5)
        };
        self.bands.iter().map(median).collect()
    }

    /// The width of the strokes at `places`, as a share of the painting's size.
    pub fn stroke_share(&self, places: &[V2]) -> f32 {
        self.peak(places, USUAL_SHARE, USUAL_SPREAD)
    }

    /// The same for one passage of a painting whose strokes have the share `whole`.
    pub fn local_stroke_share(&self, places: &[V2], whole: f32) -> f32 {
        self.peak(places, whole, LOCAL_SPREAD)
    }

    fn peak(&self, places: &[V2], expected: f32, [finer, broader]: [f32; 2]) -> f32 {
        let contrasts = self.contrasts(places);
        let share = |scale: f32| WIDTH_PER_SIGMA * SIGMA_FIRST * (scale / 2.0).exp2() / self.size;
        let score = |scale: usize| {
            let octaves = (share(scale as f32) / expected).log2();
            (contrasts[scale] + 1e-4).ln() - 0.5 * (octaves / if octaves < 0.0 { finer } else { broader }).powi(2)
        };
        let best = (0..SCALES).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0);
        if best == 0 || best == SCALES - 1 {
            return share(best as f32);
        }
        let [before, at, after] = [best - 1, best, best + 1].map(score);
        share(best as f32 + 0.5 * (after - before) / (2.0 * at - before - after).max(1e-6))
    }
}
