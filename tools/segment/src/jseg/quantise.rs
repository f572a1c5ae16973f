//! Quantises features into a few classes: Lloyd's iteration, then merging of close classes, as in
//! Deng et al. 1999, "Peer Group Filtering and Perceptual Color Image Quantization".
//!
//! We seed the classes with farthest points rather than by splitting, so that a small patch of a rare
//! colour, such as an eye, gets a class to itself.

use rayon::prelude::*;

use crate::jseg::surface::Feature;
use crate::math::subsample;

pub const CLASSES_MAX: usize = 32;
const LLOYD_ITERATIONS: usize = 8;
/// About how many features the classes are fitted to.
const SAMPLE_FEATURES: usize = 20_000;

struct NearestClass {
    class: usize,
    /// `f32::MAX` where there are no classes.
    squared_distance: f32,
}

fn nearest_class(centres: &[Feature], feature: &Feature) -> NearestClass {
    let mut nearest = NearestClass { class: 0, squared_distance: f32::MAX };
    for (class, centre) in centres.iter().enumerate() {
        let squared_distance = (centre - feature).norm_squared();
        if squared_distance < nearest.squared_distance {
            nearest = NearestClass { class, squared_distance };
        }
    }
    nearest
}

/// The centres of the classes that `features` fall into. No two are closer than `distance_min`.
pub fn find_class_centres(features: &[Feature], distance_min: f32) -> Vec<Feature> {
    let sample: Vec<Feature> = subsample(features, SAMPLE_FEATURES).copied().collect();
    let mut centres = seed_with_farthest_points(&sample, distance_min);
    for _ in 0..LLOYD_ITERATIONS {
        centres = lloyd_step(&sample, &centres, distance_min);
    }
    centres
}

fn seed_with_farthest_points(sample: &[Feature], distance_min: f32) -> Vec<Feature> {
    let mut centres = vec![sample[0]];
    while centres.len() < CLASSES_MAX {
        let distances = sample.iter().map(|feature| (feature, nearest_class(&centres, feature).squared_distance));
        match distances.max_by(|(_, a), (_, b)| a.total_cmp(b)) {
            Some((farthest, squared_distance)) if squared_distance > distance_min * distance_min => {
                centres.push(*farthest);
            }
            _ => break,
        }
    }
    centres
}

/// Moves each centre to the mean of its class. Of two centres that drift together, the one with more points stays.
fn lloyd_step(sample: &[Feature], centres: &[Feature], distance_min: f32) -> Vec<Feature> {
    #[derive(Clone, Copy, Default)]
    struct ClassSum {
        features: Feature,
        count: f32,
    }

    let mut sums = vec![ClassSum::default(); centres.len()];
    for feature in sample {
        let sum = &mut sums[nearest_class(centres, feature).class];
        sum.features += feature;
        sum.count += 1.0;
    }
    sums.retain(|sum| sum.count > 0.0);
    sums.sort_by(|a, b| b.count.total_cmp(&a.count));

    let mut moved_centres = Vec::new();
    for sum in sums {
        let mean = sum.features / sum.count;
        if nearest_class(&moved_centres, &mean).squared_distance >= distance_min * distance_min {
            moved_centres.push(mean);
        }
    }
    moved_centres
}

/// The class of each feature.
pub fn classify(features: &[Feature], centres: &[Feature]) -> Vec<u8> {
    features.par_iter().map(|feature| nearest_class(centres, feature).class as u8).collect()
}
