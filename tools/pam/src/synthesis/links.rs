//! The coherence search space: Yan et al. 2008, §4.2.
//!
//! The paper links every pixel of one sample to all pixels of another under a threshold, which is
//! quadratic. Only the places of the guiding map's patches are ever looked up, so only those are linked,
//! each to its nearest few.

use nalgebra::DVector;

use crate::plane::{Plane, V4};

/// The weight of hue against the edge response. Hues of different passages have less in common.
const HUE_WEIGHT: f32 = 0.35;
/// Rows of a description. Along a stroke little changes, so finer levels need no more.
const ROWS: usize = 20;

/// F and H of eq. 1 and 2, scaled so that the squared distance between two is S_css.
pub struct Description(DVector<f32>);

impl Description {
    /// `texels` are differences from their mean. `across_hue` is the unit step in UV that changes hue alone.
    pub fn new(texels: &Plane<V4>, across_hue: [f32; 2]) -> Self {
        let rows = || texels.values.chunks(texels.width).step_by(texels.height / ROWS).flatten();
        let normalised = |values: Vec<f32>, weight: f32| {
            let mean = values.iter().sum::<f32>() / values.len() as f32;
            let length = values.iter().map(|value| (value - mean).powi(2)).sum::<f32>().sqrt();
            // A print has no hues, and their noise must not count.
            values.into_iter().map(move |value| (value - mean) * weight / (length + 0.02))
        };
        let edges = normalised(rows().map(|texel| texel.w).collect(), 1.0);
        let hues =
            normalised(rows().map(|texel| texel.y * across_hue[0] + texel.z * across_hue[1]).collect(), HUE_WEIGHT);
        Self(DVector::from_vec(edges.chain(hues).collect()))
    }

    /// S_css, less the two squared lengths, which hardly vary: −2 for a perfect match, and 0 for chance.
    pub fn distance(&self, other: &Self) -> f32 {
        -2.0 * self.0.dot(&other.0)
    }
}

/// The `count` of `candidates` that are nearest to `wanted`, nearest first: M of eq. 3.
pub fn nearest(wanted: &Description, candidates: &[Description], count: usize) -> Vec<usize> {
    let mut distances: Vec<(f32, usize)> = candidates.iter().map(|other| wanted.distance(other)).zip(0..).collect();
    distances.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    distances.into_iter().take(count).map(|(_, candidate)| candidate).collect()
}
