//! The coherence search space: Yan et al. 2008, §4.2.
//!
//! The paper links every pixel of one sample to all the pixels of another that are alike within a threshold, which
//! is quadratic. But only the positions of the guiding map's patches are ever looked up. So we link only those,
//! each to its nearest few patches.

use nalgebra::DVector;

use crate::grid::Grid;
use crate::math::{Vec2, Vec4};

/// The weight of hue against the edge response. The hues of different passages have less in common.
const HUE_WEIGHT: f32 = 0.35;
/// How many rows of a patch are described. Little changes along a stroke, so finer levels need no more.
const DESCRIBED_ROWS: usize = 20;
/// Added to a vector's length before it is normalised. A print has no hues, and their noise must not count.
const NOISE_LENGTH: f32 = 0.02;

/// F and H of eq. 1 and 2, scaled so that the squared distance between two descriptors is S_css.
pub struct Descriptor(DVector<f32>);

impl Descriptor {
    /// `texels` are differences from their mean. `hue_axis` is the unit step in UV that changes hue alone.
    pub fn new(texels: &Grid<Vec4>, hue_axis: Vec2) -> Self {
        let described = || texels.values.chunks(texels.width).step_by(texels.height / DESCRIBED_ROWS).flatten();
        let edges = described().map(|texel| texel.w).collect();
        let hues = described().map(|texel| texel.y * hue_axis.x + texel.z * hue_axis.y).collect();
        let values = normalised(edges, 1.0).chain(normalised(hues, HUE_WEIGHT));
        Self(DVector::from_vec(values.collect()))
    }

    /// S_css, less the two squared lengths, which hardly vary: −2 for a perfect match, and 0 for chance.
    pub fn distance(&self, other: &Self) -> f32 {
        -2.0 * self.0.dot(&other.0)
    }
}

/// `values` less their mean, scaled to a length of about `weight`.
fn normalised(values: Vec<f32>, weight: f32) -> impl Iterator<Item = f32> {
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    let length = values.iter().map(|value| (value - mean).powi(2)).sum::<f32>().sqrt();
    values.into_iter().map(move |value| (value - mean) * weight / (length + NOISE_LENGTH))
}

/// M of eq. 3: the indices of the `count` candidates that are nearest to `target`, nearest first.
pub fn nearest(target: &Descriptor, candidates: &[Descriptor], count: usize) -> Vec<usize> {
    let distances: Vec<f32> = candidates.iter().map(|candidate| target.distance(candidate)).collect();
    let mut indices: Vec<usize> = (0..candidates.len()).collect();
    indices.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
    indices.truncate(count);
    indices
}
