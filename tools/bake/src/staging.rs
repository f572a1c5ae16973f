//! Chooses how a model is first shown: its outline for framing, its floor and its best side.

use impasto_formats::asset::Staging;
use impasto_formats::color::srgb_from_oklab;
use rayon::prelude::*;

use crate::curvature::Curvature;
use crate::math::{Box3, V3, percentile, sparse, spiral_direction};
use crate::survey::Survey;
use crate::visibility::DepthMap;

const OUTLINE_POINTS: usize = 128;
/// The share of a scan that may fall outside the picture on each side.
const STRAY_SHARE: f32 = 0.004;
/// Three-quarter views show two sides at once, where a view along an axis flattens the form.
const YAWS: [f32; 8] = [30.0, -30.0, 55.0, -55.0, 125.0, -125.0, 150.0, -150.0];
/// Most files put the front towards +Z, so the first view wins a near tie.
const FRONT_BIAS: f32 = 0.04;

pub fn stage(survey: &Survey, curvatures: &[Curvature], faces_z: bool) -> Staging {
    let core = Box3::without_outliers(&survey.positions, if survey.is_scan { 0.25 } else { 8.0 });
    let mut points: Vec<V3> = sparse(&survey.positions, 60_000).filter(|point| core.contains(point)).copied().collect();
    if points.is_empty() {
        points.push(core.centre());
    }
    let strays = if survey.is_scan { (points.len() as f32 * STRAY_SHARE) as usize } else { 0 };
    let outline: Vec<V3> = (0..OUTLINE_POINTS)
        .into_par_iter()
        .map(|index| extreme(&points, spiral_direction(index, OUTLINE_POINTS), strays))
        .collect();
    let bounds = Box3::around(&outline);
    let floor = extreme(&points, -V3::y(), strays).y;

    // Land is seen from above, and a figure from a little over its middle.
    let tallness = bounds.extent().y / bounds.extent().xz().max().max(f32::MIN_POSITIVE);
    let pitch = 40.0 - 26.0 * ((tallness - 0.1) / 0.5).clamp(0.0, 1.0);
    let colors = sparse(&survey.colors, 50_000);
    Staging {
        outline: outline.into_iter().map(Into::into).collect(),
        yaw: best_yaw(survey, curvatures, &bounds, pitch, if faces_z { &YAWS[..2] } else { &YAWS }),
        pitch,
        floor,
        stands: survey.is_scan || stands(&points, &bounds, floor),
        mean_color: srgb_from_oklab((colors.clone().sum::<V3>() / colors.clone().count() as f32).into()),
        bright: percentile(colors.map(|color| color.x), 0.95),
    }
}

/// The point farthest along `direction`, after passing over `strays` of them.
fn extreme(points: &[V3], direction: V3, strays: usize) -> V3 {
    let mut reaches: Vec<(f32, usize)> = points.iter().map(|point| -point.dot(&direction)).zip(0..).collect();
    points[reaches.select_nth_unstable_by(strays, |a, b| a.0.total_cmp(&b.0)).1.1]
}

/// A model stands if its weight is over its lowest parts, give or take a stride.
fn stands(points: &[V3], bounds: &Box3, floor: f32) -> bool {
    let feet = Box3::around(points.iter().filter(|point| point.y <= floor + 0.06 * bounds.extent().y));
    let weight = points.iter().sum::<V3>() / points.len() as f32;
    let overhang = (feet.min - weight).sup(&(weight - feet.max));
    overhang.xz().max() <= 0.1 * bounds.extent().max()
}

/// The view that shows most of what draws the eye: contrast and bends, high on the model.
/// Secord et al. 2011, "Perceptual Models of Viewpoint Preference", weigh such attributes.
fn best_yaw(survey: &Survey, curvatures: &[Curvature], bounds: &Box3, pitch: f32, yaws: &[f32]) -> f32 {
    let scale = bounds.extent().norm();
    let contrast = |point: usize| {
        survey
            .graph
            .adjacent(point)
            .map(|other| (survey.colors[other] - survey.colors[point]).norm())
            .fold(0.0, f32::max)
    };
    let interest = |point: usize| {
        let height =
            ((survey.positions[point].y - bounds.min.y) / bounds.extent().y.max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        let hollow = (-curvatures[point].major * scale / 60.0).clamp(0.0, 1.0);
        0.25 + (0.3 + 2.0 * height * height) * (hollow + (contrast(point) * 10.0).min(3.0))
    };
    let interests: Vec<f32> = (0..survey.len()).into_par_iter().map(interest).collect();
    let score = |yaw: &f32| {
        let (yaw, pitch) = (yaw.to_radians(), pitch.to_radians());
        let eye = V3::new(yaw.sin() * pitch.cos(), pitch.sin(), yaw.cos() * pitch.cos());
        let map = DepthMap::new(survey, bounds, eye);
        let shown = |(point, normal): (usize, &V3)| {
            let facing = normal.dot(&eye);
            if facing > 0.0 && map.sees(survey, point, *normal) { f64::from(facing * interests[point]) } else { 0.0 }
        };
        survey.normals.iter().enumerate().map(shown).sum::<f64>() as f32
            * (1.0 + FRONT_BIAS * (yaw - YAWS[0].to_radians()).cos())
    };
    let scores: Vec<f32> = yaws.par_iter().map(score).collect();
    yaws[(0..yaws.len()).fold(0, |best, view| if scores[view] > scores[best] { view } else { best })]
}
