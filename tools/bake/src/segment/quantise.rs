//! Quantises features into a few classes: Lloyd's iteration, then merging of close classes, as in
//! Deng et al. 1999, "Peer Group Filtering and Perceptual Color Image Quantization".
//!
//! Classes start from farthest points rather than by splitting, so a small patch of a rare colour,
//! such as an eye, gets a class of its own.

use rayon::prelude::*;

use super::Feature;
use crate::math::sparse;

pub const CLASSES_MAX: usize = 32;
const ITERATIONS: usize = 8;

fn nearest(centres: &[Feature], feature: &Feature) -> (usize, f32) {
    let distances = centres.iter().map(|centre| (centre - feature).norm_squared()).enumerate();
    distances.fold((0, f32::MAX), |best, next| if next.1 < best.1 { next } else { best })
}

/// The centres of the classes. No two are closer than `threshold`.
pub fn palette(features: &[Feature], threshold: f32) -> Vec<Feature> {
    let sample: Vec<Feature> = sparse(features, 20_000).copied().collect();
    let mut centres = vec![sample[0]];
    while centres.len() < CLASSES_MAX {
        let gaps = sample.iter().map(|feature| (nearest(&centres, feature).1, feature));
        match gaps.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((gap, feature)) if gap > threshold * threshold => centres.push(*feature),
            _ => break,
        }
    }
    for _ in 0..ITERATIONS {
        let mut sums = vec![(Feature::zeros(), 0.0); centres.len()];
        for feature in &sample {
            let (sum, count) = &mut sums[nearest(&centres, feature).0];
            (*sum, *count) = (*sum + feature, *count + 1.0);
        }
        // Of two classes that have drifted together, the one with more points stays.
        sums.sort_by(|a, b| f32::total_cmp(&b.1, &a.1));
        centres.clear();
        for (sum, count) in sums.into_iter().filter(|(_, count)| *count > 0.0) {
            if nearest(&centres, &(sum / count)).1 >= threshold * threshold {
                centres.push(sum / count);
            }
        }
    }
    centres
}

/// The class of each feature.
pub fn classes(features: &[Feature], palette: &[Feature]) -> Vec<u8> {
    features.par_iter().map(|feature| nearest(palette, feature).0 as u8).collect()
}
