//! Chooses the side from which a model is first seen.
//!
//! A view scores by how much of what draws the eye it shows. Secord et al. 2011,
//! "Perceptual Models of Viewpoint Preference", weigh attributes of this kind.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::curvature::Curvature;
use crate::math::{Box3, V3};
use crate::survey::Survey;
use crate::visibility::DepthMap;

/// Three-quarter views show two sides at once, where a view along an axis flattens the form.
/// The first four are in front of a model that faces +Z.
const YAWS: [f32; 8] = [30.0, -30.0, 55.0, -55.0, 125.0, -125.0, 150.0, -150.0];
/// Most files put the front towards +Z, so views gain or lose up to this much by facing it.
const FRONT_BIAS: f32 = 0.13;
/// Heads lean forwards, so the side that a model's top leans to gains up to this much.
const LEAN_BIAS: f32 = 0.1;

/// What is known of a model's front before looking at it.
#[derive(Clone, Copy, PartialEq)]
pub enum Front {
    Unknown,
    /// It faces +Z, by its format's rule.
    Z,
    /// It was captured from this one place, and has no other side.
    Sensor(V3),
}

/// The yaw and the pitch, in degrees.
pub fn choose(survey: &Survey, curvatures: &[Curvature], bounds: &Box3, front: Front) -> (f32, f32) {
    if let Front::Sensor(place) = front {
        let eye = place - bounds.centre();
        return (eye.x.atan2(eye.z).to_degrees(), eye.y.atan2(eye.xz().norm()).to_degrees());
    }
    // Land is seen from above, and a figure from a little over its middle.
    let tallness = bounds.extent().y / bounds.extent().xz().max().max(f32::MIN_POSITIVE);
    let pitch = 48.0 - 34.0 * ((tallness - 0.1) / 0.5).clamp(0.0, 1.0);

    let heights: Vec<f32> = survey
        .positions
        .iter()
        .map(|p| ((p.y - bounds.min.y) / bounds.extent().y.max(f32::MIN_POSITIVE)).clamp(0.0, 1.0))
        .collect();
    let (interests, lean) =
        (interests(survey, curvatures, &heights, bounds.extent().norm()), lean(survey, &heights, bounds));
    let score = |&yaw: &f32| {
        let level = V3::new(yaw.to_radians().sin(), 0.0, yaw.to_radians().cos());
        let eye = level * pitch.to_radians().cos() + V3::y() * pitch.to_radians().sin();
        let map = DepthMap::new(survey, bounds, eye);
        let shown = |(point, normal): (usize, &V3)| {
            let facing = normal.dot(&eye);
            if facing > 0.0 && map.cover(survey, point, *normal) <= 0.0 {
                f64::from(facing * interests[point])
            } else {
                0.0
            }
        };
        let shown = survey.normals.iter().enumerate().map(shown).sum::<f64>() as f32;
        let bias = 1.0 + FRONT_BIAS * level.z + LEAN_BIAS * tallness.min(1.0) * lean.dot(&level);
        shown * bias
    };
    let scores: Vec<f32> = YAWS[..if front == Front::Z { 4 } else { 8 }].par_iter().map(score).collect();
    (YAWS[(0..scores.len()).fold(0, |best, view| if scores[view] > scores[best] { view } else { best })], pitch)
}

/// Hollows, contrast and rare colours, the more so high on the model: in short, a face.
fn interests(survey: &Survey, curvatures: &[Curvature], heights: &[f32], scale: f32) -> Vec<f32> {
    let shade = |color: &V3| color.component_mul(&V3::new(5.0, 14.0, 14.0)).map(|v| v.round() as i8);
    let mut counts = HashMap::new();
    survey.colors.iter().for_each(|color| *counts.entry(shade(color)).or_insert(0usize) += 1);
    let interest = |point: usize| {
        let color = &survey.colors[point];
        let contrast =
            survey.graph.adjacent(point).map(|other| (survey.colors[other] - color).norm()).fold(0.0, f32::max);
        let surprise = (survey.len() as f32 / counts[&shade(color)] as f32).ln();
        let hollow = (-curvatures[point].major * scale / 60.0).clamp(0.0, 1.0);
        0.25 + (0.3 + 2.0 * heights[point].powi(2)) * (hollow + (contrast * 5.0).min(1.0) + 0.4 * surprise)
    };
    (0..survey.len()).into_par_iter().map(interest).collect()
}

/// The level direction from the model's middle to its upper part, at most 1 long.
fn lean(survey: &Survey, heights: &[f32], bounds: &Box3) -> V3 {
    let mean_above = |least: f32| {
        let points =
            survey.positions.iter().zip(heights).filter(|(point, height)| **height >= least && bounds.contains(point));
        points.clone().map(|(point, _)| point.cast::<f64>()).sum::<nalgebra::Vector3<f64>>()
            / points.count().max(1) as f64
    };
    let lean = (mean_above(0.6) - mean_above(0.0)).cast::<f32>().component_mul(&V3::new(1.0, 0.0, 1.0));
    lean / lean.norm().max(0.2 * bounds.extent().max()).max(f32::MIN_POSITIVE)
}
