//! Chooses the side from which a model is first seen.
//!
//! A view scores by the saliency of the points that it shows: how much they draw the eye. Secord et al. 2011,
//! "Perceptual Models of Viewpoint Preference", weigh attributes of this kind.

use std::collections::HashMap;

use impasto_segment::spatial::Aabb;
use rayon::prelude::*;

use crate::curvature::Curvature;
use crate::math::{DVec3, Vec3};
use crate::survey::Survey;
use crate::visibility::DepthMap;

/// The yaws to try, in degrees. Three-quarter views show two sides at once, whereas a view along an axis
/// flattens the form.
const CANDIDATE_YAWS: [f32; 8] = [30.0, -30.0, 55.0, -55.0, 125.0, -125.0, 150.0, -150.0];
/// This many of the first candidates are in front of a model that faces +Z.
const FRONT_CANDIDATES: usize = 4;
/// Most files put the front towards +Z, so a view's score gains or loses up to this share by facing it.
const FRONT_BIAS: f32 = 0.13;
/// Heads lean forwards, so the side that a model's top leans towards gains up to this share.
const LEAN_BIAS: f32 = 0.1;

/// What is known of a model's front before looking at the model.
#[derive(Clone, Copy, PartialEq)]
pub enum Front {
    Unknown,
    /// The model faces +Z, by the rule of its format.
    PositiveZ,
    /// The model was captured from this one position, and has no other side.
    Sensor(Vec3),
}

pub struct ViewAngles {
    /// About Y, from +Z towards +X.
    pub yaw_degrees: f32,
    /// Above the horizon.
    pub pitch_degrees: f32,
}

/// The best view of the part of `survey` that is within `bounds`.
pub fn choose(survey: &Survey, curvatures: &[Curvature], bounds: &Aabb, front: Front) -> ViewAngles {
    if let Front::Sensor(sensor_position) = front {
        let to_eye = sensor_position - bounds.centre();
        return ViewAngles {
            yaw_degrees: to_eye.x.atan2(to_eye.z).to_degrees(),
            pitch_degrees: to_eye.y.atan2(to_eye.xz().norm()).to_degrees(),
        };
    }

    let extent = bounds.extent();
    let tallness = extent.y / extent.xz().max().max(f32::MIN_POSITIVE);
    let pitch_degrees = pitch_for(tallness);
    let relative_height =
        |position: &Vec3| ((position.y - bounds.min.y) / extent.y.max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
    let relative_heights: Vec<f32> = survey.positions.iter().map(relative_height).collect();
    let saliency = saliency(survey, curvatures, &relative_heights, extent.norm());
    let lean = lean_direction(survey, &relative_heights, bounds);

    let score_of = |yaw_degrees: &f32| {
        let yaw = yaw_degrees.to_radians();
        let pitch = pitch_degrees.to_radians();
        let heading = Vec3::new(yaw.sin(), 0.0, yaw.cos());
        let to_eye = heading * pitch.cos() + Vec3::y() * pitch.sin();
        let bias = 1.0 + FRONT_BIAS * heading.z + LEAN_BIAS * tallness.min(1.0) * lean.dot(&heading);
        visible_saliency(survey, &saliency, bounds, to_eye) * bias
    };
    let yaws = if front == Front::PositiveZ { &CANDIDATE_YAWS[..FRONT_CANDIDATES] } else { &CANDIDATE_YAWS };
    let scores: Vec<f32> = yaws.par_iter().map(score_of).collect();

    // The first of equal scores wins.
    let mut best = 0;
    for (candidate, &score) in scores.iter().enumerate() {
        if score > scores[best] {
            best = candidate;
        }
    }
    ViewAngles { yaw_degrees: yaws[best], pitch_degrees }
}

/// Land is seen from above, and a figure from a little over its middle. `tallness` is height over width.
fn pitch_for(tallness: f32) -> f32 {
    const LAND_PITCH_DEGREES: f32 = 48.0;
    const FIGURE_PITCH_DEGREES: f32 = 14.0;
    // A model is all land up to this tallness, and turns into a figure over this much more.
    const LAND_TALLNESS: f32 = 0.1;
    const TALLNESS_RAMP: f32 = 0.5;
    let figure_share = ((tallness - LAND_TALLNESS) / TALLNESS_RAMP).clamp(0.0, 1.0);
    LAND_PITCH_DEGREES - (LAND_PITCH_DEGREES - FIGURE_PITCH_DEGREES) * figure_share
}

/// The summed saliency of the points that are seen from the direction `to_eye`, each foreshortened.
fn visible_saliency(survey: &Survey, saliency: &[f32], bounds: &Aabb, to_eye: Vec3) -> f32 {
    let depth_map = DepthMap::new(survey, bounds, to_eye);
    let mut sum = 0.0;
    for (point, normal) in survey.normals.iter().enumerate() {
        let facing = normal.dot(&to_eye);
        if facing > 0.0 && depth_map.occluder_distance(survey, point, *normal) <= 0.0 {
            sum += f64::from(facing * saliency[point]);
        }
    }
    sum as f32
}

/// How much each point draws the eye. Hollows, contrast and rare colours do, and more so high on the model.
/// Together they tend to find a face.
fn saliency(survey: &Survey, curvatures: &[Curvature], relative_heights: &[f32], diagonal: f32) -> Vec<f32> {
    // What every point has, so that a view also scores by its area.
    const BASE_SALIENCY: f32 = 0.25;
    // Details count this much at the bottom of the model, and this much more at the top.
    const BOTTOM_WEIGHT: f32 = 0.3;
    const TOP_EXTRA_WEIGHT: f32 = 2.0;
    // A hollow counts fully when the model's diagonal is this many of its radii.
    const FULL_HOLLOW_RADII: f32 = 60.0;
    const CONTRAST_GAIN: f32 = 5.0;
    const RARITY_WEIGHT: f32 = 0.4;
    // The bins of the colour histogram in each unit of Oklab's L, a and b.
    const BINS_PER_UNIT: Vec3 = Vec3::new(5.0, 14.0, 14.0);

    let bin_of = |color: &Vec3| color.component_mul(&BINS_PER_UNIT).map(|channel| channel.round() as i8);
    let mut histogram = HashMap::new();
    for color in &survey.colors {
        *histogram.entry(bin_of(color)).or_insert(0usize) += 1;
    }

    let saliency_at = |point: usize| {
        let color = &survey.colors[point];
        let color_steps = survey.graph.adjacent(point).map(|neighbour| (survey.colors[neighbour] - color).norm());
        let contrast = (color_steps.fold(0.0, f32::max) * CONTRAST_GAIN).min(1.0);
        let rarity = (survey.point_count() as f32 / histogram[&bin_of(color)] as f32).ln();
        let hollowness = (-curvatures[point].major * diagonal / FULL_HOLLOW_RADII).clamp(0.0, 1.0);
        let height_weight = BOTTOM_WEIGHT + TOP_EXTRA_WEIGHT * relative_heights[point].powi(2);
        BASE_SALIENCY + height_weight * (hollowness + contrast + RARITY_WEIGHT * rarity)
    };
    (0..survey.point_count()).into_par_iter().map(saliency_at).collect()
}

/// The horizontal direction from the model's centroid to the centroid of its upper part. Its length is 1 for a
/// clear lean, and less for a slight one.
fn lean_direction(survey: &Survey, relative_heights: &[f32], bounds: &Aabb) -> Vec3 {
    const UPPER_PART_HEIGHT: f32 = 0.6;
    // A lean is clear from this share of the model's size.
    const CLEAR_LEAN_SHARE: f32 = 0.2;

    let centroid_above = |height_min: f32| {
        let mut sum = DVec3::zeros();
        let mut count = 0usize;
        for (position, &height) in survey.positions.iter().zip(relative_heights) {
            if height >= height_min && bounds.contains(position) {
                sum += position.cast::<f64>();
                count += 1;
            }
        }
        sum / count.max(1) as f64
    };
    let offset = (centroid_above(UPPER_PART_HEIGHT) - centroid_above(0.0)).cast::<f32>();
    let lean = Vec3::new(offset.x, 0.0, offset.z);
    lean / lean.norm().max(CLEAR_LEAN_SHARE * bounds.extent().max()).max(f32::MIN_POSITIVE)
}
